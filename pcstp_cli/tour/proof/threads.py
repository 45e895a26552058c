"""The proof's turns on other threads. Once it branches, each thread has a prover of its own."""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from threading import Lock
from typing import Any

from pcstp_cli.ecs.stopping import Halt
from pcstp_cli.ecs.threads import Threads
from pcstp_cli.tour.proof.proof import Proof
from pcstp_cli.tour.proof.scheduler import Stage
from pcstp_cli.tour.run import TourRun


class ProofThreads:
    """The provers hear of each other only between turns, so their speeds change nothing."""

    def __init__(self, run: TourRun, proof: Proof, threads: Threads[Any]) -> None:
        self._run, self._first, self._threads = run, proof, threads
        self._helpers: list[Proof] = []
        self.turns: list[tuple[Proof, float, Future[None]]] = []  # that are under way
        # Only pivots run side by side. NumPy would pass the GIL to and fro too often to gain.
        self._lock = Lock()
        proof.model.pivoting = self._unlocked

    def begin(self, seconds: float) -> None:
        """Give each prover that has something to do a turn of so much work."""
        first, helpers = self._first, self._helpers
        proofs, count = [first], min(self._run.options.threads, first.model.tuning.most_provers)
        if first.stage is Stage.TREE:
            helpers += [first.helper() for _ in range(count - 1 - len(helpers))]
            first.prover.frontier.share_with([helper.prover.frontier for helper in helpers])
            proofs = [proof for proof in [first, *helpers] if not proof.is_idle]
        self.turns = [
            (proof, seconds, self._threads.submit(partial(self._prove, proof), seconds))
            for proof in proofs
        ]

    def finish(self) -> None:
        """Do the turns that no thread has begun, wait for the others, and pool what they found."""
        turns, self.turns = self.turns, []
        try:
            for proof, seconds, future in reversed(turns):
                if future.cancel():
                    self._prove(proof, seconds)
                else:
                    future.result()
        finally:
            # The second pass tells the earlier ones what the later ones found.
            for proof in 2 * [self._first, *self._helpers]:
                proof.exchange(self._run.incumbent)
        for helper in self._helpers:
            self._run.work.proof += helper.work.proof
            self._first.alive &= helper.alive
            helper.work.proof = 0

    def _prove(self, proof: Proof, seconds: float) -> None:
        end = proof.work.proof + seconds
        # Whatever stops a prover also stops the run, once they have met.
        with self._lock, suppress(Halt):
            while proof.alive and not proof.is_idle and proof.work.proof < end:
                proof.advance()

    @contextmanager
    def _unlocked(self) -> Iterator[None]:
        self._lock.release()
        try:
            yield
        finally:
            self._lock.acquire()
