"""The operators of the strong method, run on one or more threads under a shared price.

Each job carries its own seed, so the outcome does not depend on which thread did what.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from pcstp_cli._ext.annealer import Annealer
from pcstp_cli._ext.candidates import Candidates
from pcstp_cli._ext.eax import Eax
from pcstp_cli._ext.edge_counts import EdgeCounts
from pcstp_cli._ext.individual import Individual
from pcstp_cli.arrays import Nodes
from pcstp_cli.ecs.strong.landscape import LONGEST_ANNEAL, Landscape, Schedule
from pcstp_cli.ecs.strong.starts import first_multiplier
from pcstp_cli.ecs.strong.threads import Threads
from pcstp_cli.run import Run

SECONDS_PER_STEP = 30e-9
SECONDS_PER_JOB = 30e-6
STEPS_PER_SLICE = 1_000_000  # between looks at the clock
TRIALS = 16  # E-sets tried in one crossover, at least

Start = Callable[[], Individual]


class Worker(NamedTuple):
    """One thread's kernels and their buffers."""

    annealer: Annealer
    eax: Eax


class Outcome(NamedTuple):
    """What an anneal found, and where it ended."""

    best: Individual
    last: Individual
    multiplier: float


class Crew:
    """Anneals and crossovers. `multiplier` and `stiffness` are the μ and ρ of the price."""

    def __init__(self, run: Run, landscape: Landscape) -> None:
        self._run, self._landscape = run, landscape
        self.size = run.options.threads
        self.multiplier = first_multiplier(run, landscape)
        self.stiffness = landscape.merging_stiffness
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
        outcomes = self.anneal(starts, self._landscape.exploring(steps))
        self.multiplier = sum(outcome.multiplier for outcome in outcomes) / len(outcomes)
        return [outcome.best for outcome in outcomes]

    def refine(self, individual: Individual, steps: float) -> Individual:
        """Rounds of one anneal a thread, each merged with the tour that it began from.

        An anneal gains in some places and loses in others, and the merge keeps only the gains.
        """
        rounds = math.ceil(steps / (self.size * LONGEST_ANNEAL * self._landscape.size))
        schedule = self._landscape.refining(steps / (self.size * rounds))
        for _ in range(rounds):
            outcomes = self.anneal([partial(_same, individual)] * self.size, schedule)
            best = min(individual, *(outcome.best for outcome in outcomes), key=self.value)
            individual = self.merge(best, [*(outcome.last for outcome in outcomes), individual])
        return individual

    def merge(self, base: Individual, donors: Iterable[Individual]) -> Individual:
        """The base with all that improves it taken from each donor."""
        stiffness, self.stiffness = self.stiffness, self._landscape.merging_stiffness
        for donor in donors:
            if donor is not base:
                base = min(self.cross([(base, donor), (donor, base)], pace=1), key=self.value)
        if self.value(base) < self.value(self._run.best or base):
            self.anneal([partial(_same, base)], self._landscape.landing())
        self.stiffness = stiffness
        return base

    def anneal(self, starts: Sequence[Start], schedule: Schedule) -> list[Outcome]:
        """An anneal from each start. The best tours are offered to the run."""
        jobs = [(start, self._run.random.seed()) for start in starts]
        outcomes = self._threads.map(partial(self._anneal, schedule), jobs)
        self._finish([outcome.best for outcome in outcomes])
        return outcomes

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
        self._finish(children)
        return children

    def _anneal(self, schedule: Schedule, worker: Worker, job: tuple[Start, int]) -> Outcome:
        run, annealer, (start, seed) = self._run, worker.annealer, job
        annealer.begin(start(), schedule, self.multiplier, seed)
        while not annealer.advance(STEPS_PER_SLICE) and run.deadline.remaining > 0:
            # With several threads, the order of such early reports would not repeat.
            if self.size == 1 and annealer.best_objective < run.objective:
                run.offer(annealer.best())
        return Outcome(annealer.best(), annealer.tour.current(), annealer.multiplier)

    def _finish(self, tours: list[Individual]) -> None:
        """Count the work of the jobs that made these tours, and offer the tours."""
        run = self._run
        steps = sum(each.annealer.tour.steps + each.eax.steps for each in self._threads.workers)
        run.work += (steps - self._steps) * SECONDS_PER_STEP + len(tours) * SECONDS_PER_JOB
        self._steps = steps
        for tour in tours:
            run.record(tour)
        run.check()


def _same(individual: Individual) -> Individual:
    return individual
