"""The search and the proof work in turns on one thread, and side by side on several."""

from contextlib import suppress
from typing import TYPE_CHECKING

from pcstp_cli.ecs.stopping import Halt
from pcstp_cli.tour.proof.proof import Proof
from pcstp_cli.tour.proof.scheduler import Scheduler
from pcstp_cli.tour.run import TourRun

if TYPE_CHECKING:
    from collections.abc import Iterator
    from concurrent.futures import Future

    from pcstp_cli.tour.proof.guidance import Guidance
    from pcstp_cli.tour.search.method import StrongSearch


def settle_if_free(run: TourRun) -> bool:
    """Whether the incumbent is proven. No objective is negative, so 0 needs no LP."""
    if run.incumbent.objective == 0:
        run.incumbent.raise_bound(0)
        run.stop.check()
    return run.incumbent.proven


class Turns:
    """`generations` takes the search one generation further each time."""

    def __init__(
        self, run: TourRun, search: "StrongSearch", generations: "Iterator[None]", proof: Proof
    ) -> None:
        self._run, self._search, self._generations, self._proof = run, search, generations, proof
        self._scheduler = Scheduler(
            run.form.size,
            run.options,
            run.incumbent,
            run.work,
            proof.model.tuning,
            has_regions=search.profile.has_regions,
        )

    def take_one(self) -> bool:
        """False if a run with no limit has nothing more to give."""
        if self._is_spent():
            return False
        if not self._proof_is_due():
            self._run.work.search_share = 1 / (1 + self._ratio) if self._proof.alive else 1
            next(self._generations)
            return True
        self._proof.advance()
        self._scheduler.note_progress(self._proof.stage)
        if guidance := self._proof.guidance():
            self._search.guide(*guidance)
        return True

    def close(self) -> None:
        """Leave all that the proof has found with the run's incumbent."""

    @property
    def _ratio(self) -> float:
        return self._scheduler.ratio(search_stalled=self._search.stalled())

    def _is_spent(self) -> bool:
        is_idle = self._run.options.open_ended and self._search.stalled()
        return is_idle and not (self._proof.alive and self._scheduler.proof_is_likely)

    def _proof_is_due(self) -> bool:
        stalled = self._search.stalled()
        return self._proof.alive and self._scheduler.proof_is_due(search_stalled=stalled)


class SideBySide(Turns):
    """The proof takes its turns on one of the search's threads, and has an incumbent of its own.

    The two *meet* when each has done a set amount of work, and only then hear of each other.
    So the run does not depend on which of them is faster.
    """

    def __init__(
        self, run: TourRun, search: "StrongSearch", generations: "Iterator[None]", proof: Proof
    ) -> None:
        super().__init__(run, search, generations, proof)
        self._proving: Future[Guidance | None] | None = None
        self._guidance: Guidance | None = None
        self._next_meeting, self._spent = 0.0, False
        search.operators.workers.on_batch = self._meet

    def take_one(self) -> bool:
        self._meet()
        if self._spent:
            return False
        guidance, self._guidance = self._guidance, None
        if guidance:
            self._search.guide(*guidance)
        else:
            next(self._generations)
        return True

    def close(self) -> None:
        self._search.operators.workers.on_batch = lambda: None
        self._wait()

    def _wait(self) -> None:
        proving, self._proving = self._proving, None
        try:
            if proving is not None and (guidance := proving.result()) is not None:
                self._guidance = guidance
        finally:
            self._proof.exchange(self._run.incumbent)

    def _meet(self) -> None:
        """Wait for the proof's turn to end, and begin its next if that is due."""
        work, tuning = self._run.work, self._proof.model.tuning
        if self._proving and work.search < self._next_meeting:
            return
        self._wait()
        self._run.stop.check()
        self._scheduler.note_progress(self._proof.stage)
        self._spent = self._is_spent()
        if not (settle_if_free(self._run) or self._spent) and self._proof_is_due():
            seconds = tuning.least_turn + tuning.turn_share * work.proof
            self._next_meeting = work.search + seconds / max(1, self._ratio / tuning.beside_factor)
            threads = self._search.operators.workers.threads
            self._proving = threads.submit(self._prove_until, work.proof + seconds)

    def _prove_until(self, seconds: float) -> "Guidance | None":
        # Whatever stops the proof also stops the run, once they have met.
        with suppress(Halt):
            while self._proof.alive and self._run.work.proof < seconds:
                self._proof.advance()
            return self._proof.guidance()
        return None
