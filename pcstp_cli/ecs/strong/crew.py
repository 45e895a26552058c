"""The operators of the strong method, run on one or more threads under a shared price.

Each job carries its own seed, so the outcome does not depend on which thread did what.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from pcstp_cli._ext.annealer import Annealer
from pcstp_cli._ext.candidates import Candidates
from pcstp_cli._ext.eax import Eax
from pcstp_cli._ext.edge_counts import EdgeCounts
from pcstp_cli._ext.individual import Individual
from pcstp_cli.arrays import Nodes
from pcstp_cli.ecs.strong.landscape import Landscape, Schedule
from pcstp_cli.ecs.strong.starts import first_multiplier
from pcstp_cli.ecs.strong.threads import Threads
from pcstp_cli.run import Run

SECONDS_PER_STEP = 30e-9
SECONDS_PER_JOB = 30e-6
STEPS_PER_SLICE = 1_000_000  # between looks at the clock
TRIALS = 16  # E-sets tried in one crossover, at least
MERGING_WIDTH = 3  # a merged tour should end within a few nodes of the minimum prize

Start = Callable[[], Individual]


@dataclass(frozen=True)
class Worker:
    """One thread's kernels and their buffers."""

    annealer: Annealer
    eax: Eax


class Crew:
    """Anneals and crossovers. `multiplier` and `stiffness` are the μ and ρ of the price."""

    def __init__(self, run: Run, landscape: Landscape) -> None:
        self._run, self._landscape = run, landscape
        self.size = run.options.threads
        self.multiplier = first_multiplier(run, landscape)
        self.stiffness = landscape.stiffness(MERGING_WIDTH)
        self.use_candidates(landscape.neighbours)

    def use_candidates(self, neighbours: Nodes) -> None:
        problem, settings = self._run.problem, self._landscape.settings
        candidates = Candidates(problem, neighbours, self._landscape.potentials)
        workers = [
            Worker(
                Annealer(problem, candidates, settings),
                Eax(problem, candidates, settings.tolerance),
            )
            for _ in range(self.size)
        ]
        self._threads, self._steps = Threads(workers, self._run.deadline), 0

    def value(self, individual: Individual) -> float:
        """The objective plus the price of the prize, h(P)."""
        shortfall = self._run.problem.min_prize - individual.prize
        marginal = max(0.0, self.multiplier + self.stiffness * shortfall)
        return individual.objective + marginal / self.stiffness * marginal / 2

    def explore(self, starts: Sequence[Start], steps: float) -> list[Individual]:
        """A hot anneal from each start. What they learn of the price is kept."""
        tours, self.multiplier = self.anneal(starts, self._landscape.exploring(steps))
        return tours

    def refine(self, individual: Individual, steps: float) -> Individual:
        """A cool anneal, or a shorter one on each thread, merged with the tour it began from.

        An anneal gains in some places and loses in others, and the merge keeps only the gains.
        """
        schedule = self._landscape.refining(steps / self.size)
        (first, *others), _ = self.anneal([lambda: individual] * self.size, schedule)
        return self.merge(first, [*others, individual])

    def merge(self, base: Individual, donors: Iterable[Individual]) -> Individual:
        """The base with all that improves it taken from each donor."""
        stiffness, self.stiffness = self.stiffness, self._landscape.stiffness(MERGING_WIDTH)
        for donor in donors:
            base = min(self.cross([(base, donor), (donor, base)], pace=1), key=self.value)
            self._run.offer(base)
        self.stiffness = stiffness
        return base

    def anneal(self, starts: Sequence[Start], schedule: Schedule) -> tuple[list[Individual], float]:
        """The best tour from each start, each offered to the run, and the mean last multiplier."""
        jobs = [(start, self._run.random.seed()) for start in starts]
        outcomes = self._threads.map(partial(self._anneal, schedule), jobs)
        tours, multipliers = zip(*outcomes, strict=True)
        self._count_work(len(jobs))
        for tour in tours:
            self._run.record(tour)
        self._run.check()
        return list(tours), sum(multipliers) / len(multipliers)

    def cross(
        self,
        pairs: Iterable[tuple[Individual, Individual]],
        pace: float,
        counts: EdgeCounts | None = None,
    ) -> list[Individual]:
        """For each pair, a child that is better than the first parent, or that parent."""

        def cross(worker: Worker, job: tuple[Individual, Individual, int]) -> Individual:
            a, b, seed = job
            return worker.eax.cross(
                a, b, self.multiplier, self.stiffness, TRIALS, pace, counts, seed
            )

        children = self._threads.map(cross, [(a, b, self._run.random.seed()) for a, b in pairs])
        self._count_work(len(children))
        for child in children:
            self._run.record(child)
        self._run.check()
        return children

    def _anneal(
        self, schedule: Schedule, worker: Worker, job: tuple[Start, int]
    ) -> tuple[Individual, float]:
        run, annealer, (start, seed) = self._run, worker.annealer, job
        annealer.begin(start(), schedule, self.multiplier, seed)
        while not annealer.advance(STEPS_PER_SLICE) and run.deadline.remaining > 0:
            # With several threads, the order of such early reports would not repeat.
            if self.size == 1 and annealer.best_objective < run.objective:
                run.offer(annealer.best())
        return annealer.best(), annealer.multiplier

    def _count_work(self, jobs: int) -> None:
        steps = sum(each.annealer.tour.steps + each.eax.steps for each in self._threads.workers)
        self._run.work += (steps - self._steps) * SECONDS_PER_STEP + jobs * SECONDS_PER_JOB
        self._steps = steps
