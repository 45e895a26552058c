"""Runs anneals and crossovers on one or more threads.

Each job carries its own seed, so the outcome does not depend on which thread did what.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.tour.search.annealer import Annealer
from pcstp_cli._ext.tour.search.candidates import Candidates
from pcstp_cli._ext.tour.search.eax import Eax
from pcstp_cli._ext.tour.search.edge_counts import EdgeCounts
from pcstp_cli._ext.tour.search.evaluator import Evaluator
from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.stopping import StoppingRule
from pcstp_cli.ecs.threads import Threads
from pcstp_cli.tour.run import TourIncumbent
from pcstp_cli.tour.search.profile import InstanceProfile
from pcstp_cli.tour.search.tuning import Tuning

Start = Callable[[], Individual]

SECONDS_PER_STEP, SECONDS_PER_JOB = 30e-9, 30e-6  # a job's are the Python around it
STEPS_PER_SLICE = 1_000_000  # between two looks at the deadline


class Cooling(NamedTuple):
    """One anneal: its length, and its first and last temperature and weight."""

    steps: int
    hot: float
    cold: float
    first_weight: float
    last_weight: float
    multiplier_rate: float  # share of the augmented Lagrangian's full update
    stretch_share: float = 0  # the chance that its descents use stretches


def cooling_of(
    profile: InstanceProfile, tuning: Tuning, steps: float, first_weight: float, last_weight: float
) -> Cooling:
    """From steps and weights that are relative to the span."""
    span, hot = profile.scales.span, profile.moves.heat * profile.scales.unit
    # A short anneal has few updates, so each must go further.
    rate = min(tuning.multiplier_steps / (steps * span + 1), 0.5)
    weights = first_weight / span, last_weight / span
    return Cooling(int(steps * span), hot, hot / tuning.heat_ratio, *weights, rate)


class Kernels(NamedTuple):
    """One thread's kernels and their buffers."""

    annealer: Annealer
    eax: Eax


class Outcome(NamedTuple):
    """What an anneal found, and where it ended."""

    best: Individual  # the last, if none was feasible
    last: Individual
    evaluator: Evaluator


class Workers:
    """Every tour that they make is offered to the incumbent, and their work is counted."""

    def __init__(
        self,
        profile: InstanceProfile,
        tuning: Tuning,
        *,
        threads: int,
        random: Random,
        incumbent: TourIncumbent,
        stop: StoppingRule,
        work: Work,
    ) -> None:
        self._random, self._stop, self._work = random, stop, work
        self.size, self.incumbent = threads, incumbent
        self._problem = problem = profile.problem
        tolerance = profile.scales.tolerance
        self.candidates = Candidates(problem, profile.neighbours, profile.potentials)
        kernels = [
            Kernels(
                Annealer(problem, self.candidates, profile.moves, tuning, tolerance),
                Eax(problem, self.candidates, tuning, tolerance),
            )
            for _ in range(threads)
        ]
        self.threads, self._steps = Threads(kernels, stop.deadline), 0
        self.on_batch: Callable[[], None] = lambda: None  # called whenever no job is running

    def anneal(
        self, starts: Sequence[Start], cooling: Cooling, evaluator: Evaluator
    ) -> list[Outcome]:
        """An anneal from each start, each with a copy of the evaluator."""
        jobs = [(start, evaluator.copy(), self._random.seed()) for start in starts]
        outcomes = self.threads.map(partial(self._anneal, cooling), jobs)
        self._finish([outcome.best for outcome in outcomes])
        return outcomes

    def cross(
        self,
        pairs: Iterable[tuple[Individual, Individual]],
        evaluator: Evaluator,
        e_set_share: float,
        counts: EdgeCounts | None = None,
    ) -> list[Individual]:
        """For each pair, a better child of the first parent; or that parent."""

        def cross(kernels: Kernels, job: tuple[Individual, Individual, int]) -> Individual:
            a, b, seed = job
            return kernels.eax.cross(a, b, evaluator, e_set_share, counts, seed)

        children = self.threads.map(cross, [(a, b, self._random.seed()) for a, b in pairs])
        # A child's totals are summed from changes. Those of an incumbent have no such rounding.
        best = self.incumbent.best
        children = [Individual(self._problem, x.tour) if x.beats(best) else x for x in children]
        self._finish(children)
        return children

    def _anneal(
        self, cooling: Cooling, kernels: Kernels, job: tuple[Start, Evaluator, int]
    ) -> Outcome:
        annealer, (start, evaluator, seed) = kernels.annealer, job
        annealer.begin(start(), cooling, evaluator, seed)
        while not annealer.advance(STEPS_PER_SLICE) and self._stop.deadline.remaining > 0:
            # With several threads, the order of such early reports would not repeat.
            if self.size == 1 and annealer.best_objective < self.incumbent.objective:
                self._count_work()
                self.incumbent.record(annealer.best())
                self._stop.check()
        last = annealer.tour.current()
        return Outcome(
            annealer.best() if annealer.best_objective < math.inf else last, last, evaluator
        )

    def _finish(self, tours: list[Individual]) -> None:
        """Count the work of the jobs that made these tours, and offer the tours."""
        self._count_work()
        self._work.search += len(tours) * SECONDS_PER_JOB
        for tour in tours:
            self.incumbent.record(tour)
        self._stop.check()
        self.on_batch()

    def _count_work(self) -> None:
        steps = sum(each.annealer.tour.steps + each.eax.steps for each in self.threads.workers)
        self._work.search += (steps - self._steps) * SECONDS_PER_STEP
        self._steps = steps
