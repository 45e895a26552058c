"""The proof for one tour, as the search sees it: slices, and guidance now and then."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pcstp_cli.ecs.stopping import StoppingRule
from pcstp_cli.tour.proof.errors import SolverError
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.scheduler import Stage
from pcstp_cli.tour.run import TourIncumbent, TourRun

if TYPE_CHECKING:
    from pcstp_cli.tour.proof.guidance import Guidance


class Proof:
    """The prover, one slice at a time. If it fails, the bound that it had still holds."""

    def __init__(self, run: TourRun, model: Model) -> None:
        self._run, self.model, self._tuning = run, model, model.tuning
        self._stop = StoppingRule(run.options, model.incumbent, run.clock.deadline)
        self._slices, self._next_guide = self._prove(), self._tuning.first_guide
        self.alive, self.stage = True, Stage.FIRST_ORDER

    def advance(self) -> None:
        try:
            self.alive = next(self._slices, False)
        except (SolverError, MemoryError) as error:
            cause, self.alive = str(error) or "out of memory", False
            self._run.warn(f"the LP solver failed ({cause}): going on with no proof", failed=True)

    def exchange(self, other: TourIncumbent) -> None:
        """If the model's incumbent is not that of the run, bring each up to date with the other."""
        other.learn_from(self.model.incumbent)
        self.model.incumbent.learn_from(other)

    def guidance(self) -> "Guidance | None":
        """For the search, whenever the work has grown enough, and at the end of each stage."""
        work = self._run.work.proof
        # An unfinished first-order root is too rough to be worth the tours made from it.
        if not self.alive or self.stage is Stage.FIRST_ORDER or work < self._next_guide:
            return None
        self._next_guide = self._tuning.guide_growth * work
        return self._prover.guidance()

    def _prove(self) -> Iterator[bool]:
        # Imported here because a short run on a large instance never gets this far.
        from pcstp_cli.tour.proof.prover import Prover

        self._prover = Prover(self.model, self._stop, self._run.work)
        for done, stage in enumerate(self._prover.slices()):
            if stage > self.stage:
                self.stage = stage
                if done:  # a stage has ended, so the search hears of it at once
                    self._next_guide = 0
            yield True
