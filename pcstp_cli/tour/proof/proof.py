"""The proof for one tour, as the search sees it: slices, and guidance now and then."""

import math
from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING

from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.stopping import StoppingRule
from pcstp_cli.tour.proof.errors import SolverError
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.scheduler import Stage
from pcstp_cli.tour.run import TourIncumbent, TourRun

if TYPE_CHECKING:
    from pcstp_cli.tour.proof.guidance import Guidance
    from pcstp_cli.tour.proof.prover import Prover


class Proof:
    """The prover, one slice at a time. If it fails, the bound that it had still holds."""

    def __init__(self, run: TourRun, model: Model, work: Work) -> None:
        self._run, self.model, self.work, self._tuning = run, model, work, model.tuning
        self._stop = StoppingRule(run.options, model.incumbent, run.clock.deadline)
        self._slices, self._next_guide = self._prove(), self._tuning.first_guide
        self.alive, self.stage = True, Stage.FIRST_ORDER

    @property
    def is_idle(self) -> bool:
        """Whether all that is left to do is with other provers."""
        if self.stage is not Stage.TREE:
            return False
        frontier = self.prover.frontier
        return not (frontier or frontier.active) and frontier.elsewhere < math.inf

    def advance(self) -> None:
        try:
            self.alive = next(self._slices, None) is not None
        except (SolverError, MemoryError) as error:
            cause, self.alive = str(error) or "out of memory", False
            self._run.warn(f"the LP solver failed ({cause}): going on with no proof", failed=True)

    def helper(self) -> "Proof":
        """One for another thread, which has no subproblems until it is given some."""
        model = copy(self.model)
        model.incumbent = model.incumbent.twin()
        helper = Proof(self._run, model, Work())
        helper.prover, helper.stage = helper._new_prover(), Stage.TREE
        helper._slices = helper.prover.frontier_slices()
        return helper

    def exchange(self, other: TourIncumbent) -> None:
        """If the model's incumbent is not that of the run, bring each up to date with the other."""
        other.learn_from(self.model.incumbent)
        self.model.incumbent.learn_from(other)

    def guidance(self) -> "Guidance | None":
        """For the search, whenever the work has grown enough, and at the end of each stage."""
        # An unfinished first-order root is too rough to be worth the tours made from it.
        if not self.alive or self.stage is Stage.FIRST_ORDER or self.work.proof < self._next_guide:
            return None
        self._next_guide = self._tuning.guide_growth * self.work.proof
        return self.prover.guidance()

    def _new_prover(self) -> "Prover":
        # Imported here because a short run on a large instance never gets this far.
        from pcstp_cli.tour.proof.prover import Prover

        return Prover(self.model, self._stop, self.work)

    def _prove(self) -> Iterator[Stage]:
        while True:
            self.prover, self.stage = self._new_prover(), Stage.FIRST_ORDER
            for done, stage in enumerate(self.prover.slices()):
                if stage > self.stage:
                    self.stage = stage
                    if done:  # a stage has ended, so the search hears of it at once
                        self._next_guide = 0
                yield stage
                if self.prover.is_outdated:
                    break
            else:
                return
