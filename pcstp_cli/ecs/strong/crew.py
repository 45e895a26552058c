"""Runs anneals and crossovers on one or more threads.

Each job carries its own seed, and results are taken in the order of the jobs, so the outcome
does not depend on which thread did what.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from pcstp_cli._ext.annealer import Annealer
from pcstp_cli._ext.candidates import Candidates
from pcstp_cli._ext.eax import Eax
from pcstp_cli._ext.edge_counts import EdgeCounts
from pcstp_cli._ext.individual import Individual
from pcstp_cli.arrays import Nodes
from pcstp_cli.ecs.strong.landscape import Landscape, Schedule
from pcstp_cli.run import Run

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

SECONDS_PER_STEP = 30e-9
SECONDS_PER_JOB = 30e-6
STEPS_PER_SLICE = 1_000_000  # between looks at the clock

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Worker:
    """One thread's kernels and their buffers."""

    annealer: Annealer
    eax: Eax

    @property
    def steps(self) -> int:
        return self.annealer.tour.steps + self.eax.steps


class Crew:
    """The threads of a run, and the price of the prize that their jobs share."""

    def __init__(self, run: Run, landscape: Landscape, multiplier: float) -> None:
        self._run, self._landscape, self.multiplier = run, landscape, multiplier
        self.size = run.options.threads
        self._pool: ThreadPoolExecutor | None = None
        if self.size > 1:
            from concurrent import futures

            # Its threads end when the crew is collected.
            self._pool = futures.ThreadPoolExecutor(self.size - 1)
        self.use_candidates(landscape.neighbours)

    def use_candidates(self, neighbours: Nodes) -> None:
        problem, settings = self._run.problem, self._landscape.settings
        candidates = Candidates(problem, neighbours, self._landscape.potentials)
        self._workers = [
            Worker(
                Annealer(problem, candidates, settings),
                Eax(problem, candidates, settings),
            )
            for _ in range(self.size)
        ]

    def anneal(
        self, starts: Sequence[Callable[[], Individual]], schedule: Schedule
    ) -> list[Individual]:
        """The best tour of an anneal from each start. They are offered to the run."""
        jobs = [(start, self._run.random.seed()) for start in starts]
        outcomes = self._map(partial(self._anneal, schedule), jobs)
        for individual, _ in outcomes:
            self._run.record(individual)
        self._run.check()
        self.multiplier = sum(multiplier for _, multiplier in outcomes) / len(outcomes)
        return [individual for individual, _ in outcomes]

    def cross(
        self,
        pairs: Iterable[tuple[Individual, Individual]],
        stiffness: float,
        trials: int,
        pace: float,
        counts: EdgeCounts | None = None,
    ) -> list[Individual]:
        """For each pair, a child that is better than the first parent, or that parent."""

        def cross_pair(worker: Worker, job: tuple[Individual, Individual, int]) -> Individual:
            a, b, seed = job
            return worker.eax.cross(a, b, self.multiplier, stiffness, trials, pace, counts, seed)

        children = self._map(cross_pair, [(a, b, self._run.random.seed()) for a, b in pairs])
        self._run.check()
        return children

    def _anneal(
        self, schedule: Schedule, worker: Worker, job: tuple[Callable[[], Individual], int]
    ) -> tuple[Individual, float]:
        annealer, (start, seed) = worker.annealer, job
        annealer.begin(start(), schedule, self.multiplier, seed)
        while not annealer.advance(STEPS_PER_SLICE) and self._run.deadline.remaining > 0:
            pass
        return annealer.best(), annealer.multiplier

    def _map(self, work: Callable[[Worker, Job], Outcome], jobs: list[Job]) -> list[Outcome]:
        """Do the jobs, or those that there is time for: the caller must then `check` the run."""
        run, waiting = self._run, iter(list(enumerate(jobs)))
        outcomes: dict[int, Outcome] = {}

        def serve(worker: Worker) -> int:
            before = worker.steps
            for index, job in waiting:
                outcomes[index] = work(worker, job)
                if run.deadline.remaining <= 0:
                    break
            return worker.steps - before

        others = self._workers[1 : len(jobs)]
        pending = [self._pool.submit(serve, worker) for worker in others] if self._pool else []
        steps = serve(self._workers[0]) + sum(future.result() for future in pending)
        run.work += steps * SECONDS_PER_STEP + len(jobs) * SECONDS_PER_JOB
        return [outcomes[index] for index in sorted(outcomes)]
