"""The operators of `ecs`, anneals and crossovers, run on one or more threads.

Each job carries its own seed, so the outcome does not depend on which thread did what.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.search.annealer import Annealer
from pcstp_cli._ext.search.candidates import Candidates
from pcstp_cli._ext.search.eax import Eax
from pcstp_cli._ext.search.edge_counts import EdgeCounts
from pcstp_cli._ext.search.evaluator import Evaluator
from pcstp_cli.ecs.strong.penalties import PenaltyManager
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.schedules import Schedule, Schedules
from pcstp_cli.ecs.strong.threads import Threads
from pcstp_cli.ecs.strong.tuning import Tuning
from pcstp_cli.model.arrays import Nodes
from pcstp_cli.runtime.clock import Work
from pcstp_cli.runtime.incumbent import Incumbent
from pcstp_cli.runtime.stopping import StoppingRule

Start = Callable[[], Individual]


class Worker(NamedTuple):
    """One thread's kernels and their buffers."""

    annealer: Annealer
    eax: Eax


class Outcome(NamedTuple):
    """What an anneal found, and where it ended."""

    best: Individual  # the last, if none was feasible
    last: Individual
    evaluator: Evaluator


class OperatorPool:
    """Every tour that an operator makes is offered to the incumbent, and its work is counted."""

    def __init__(
        self,
        profile: InstanceProfile,
        penalties: PenaltyManager,
        tuning: Tuning,
        *,
        threads: int,
        random: Random,
        incumbent: Incumbent,
        stop: StoppingRule,
        work: Work,
    ) -> None:
        self._profile, self._penalties, self._tuning = profile, penalties, tuning
        self._random, self._incumbent, self._stop, self._work = random, incumbent, stop, work
        self.size = threads
        self.schedules = Schedules(profile, tuning.annealing)
        self.use_candidates(profile.neighbours)

    def use_candidates(self, neighbours: Nodes) -> None:
        profile, problem, tuning = self._profile, self._profile.problem, self._tuning
        candidates = Candidates(problem, neighbours, profile.potentials)
        moves = profile.neighbourhood, tuning.kicks, tuning.annealing
        workers = [
            Worker(
                Annealer(problem, candidates, *moves, profile.tolerance),
                Eax(problem, candidates, tuning.crossover, profile.tolerance),
            )
            for _ in range(self.size)
        ]
        self._threads, self._steps = Threads(workers, self._stop.deadline), 0

    def explore(self, starts: Sequence[Start], steps: float) -> list[Individual]:
        """A hot anneal from each start. The multipliers move to where they took them."""
        outcomes = self.anneal(starts, self.schedules.exploring(steps))
        self._penalties.learn([outcome.evaluator for outcome in outcomes])
        return [outcome.best for outcome in outcomes]

    def refine(self, individual: Individual, steps: float) -> Individual:
        """Rounds of one anneal a thread, each merged with the tour that it began from.

        An anneal gains in some places and loses in others, and the merge keeps only the gains.
        """
        cost = self._penalties.penalised_cost
        rounds = math.ceil(
            steps / (self.size * self._tuning.annealing.longest * self._profile.size)
        )
        schedule = self.schedules.refining(steps / (self.size * rounds))
        for _ in range(rounds):
            outcomes = self.anneal([partial(_same, individual)] * self.size, schedule)
            best = min(individual, *(outcome.best for outcome in outcomes), key=cost)
            individual = self.merge(best, [*(outcome.last for outcome in outcomes), individual])
        return individual

    def merge(self, base: Individual, donors: Iterable[Individual]) -> Individual:
        """The base with all that improves it taken from each donor."""
        cost = self._penalties.penalised_cost
        with self._penalties.merging():
            for donor in donors:
                if donor is not base:
                    base = min(self.cross([(base, donor), (donor, base)], e_set_share=1), key=cost)
            if cost(base) < cost(self._incumbent.best or base):
                self.anneal([partial(_same, base)], self.schedules.quench())
        return base

    def anneal(self, starts: Sequence[Start], schedule: Schedule) -> list[Outcome]:
        """An anneal from each start."""
        jobs = [(start, self._random.seed()) for start in starts]
        outcomes = self._threads.map(partial(self._anneal, schedule), jobs)
        self._finish([outcome.best for outcome in outcomes])
        return outcomes

    def cross(
        self,
        pairs: Iterable[tuple[Individual, Individual]],
        e_set_share: float,
        counts: EdgeCounts | None = None,
    ) -> list[Individual]:
        """For each pair, a child that is better than the first parent, or that parent."""

        def cross(worker: Worker, job: tuple[Individual, Individual, int]) -> Individual:
            a, b, seed = job
            return worker.eax.cross(a, b, self._penalties.evaluator, e_set_share, counts, seed)

        children = self._threads.map(cross, [(a, b, self._random.seed()) for a, b in pairs])
        self._finish(children)
        return children

    def _anneal(self, schedule: Schedule, worker: Worker, job: tuple[Start, int]) -> Outcome:
        annealer, (start, seed) = worker.annealer, job
        evaluator = self._penalties.evaluator.copy()
        annealer.begin(start(), schedule, evaluator, seed)
        steps = self._tuning.annealing.steps_per_slice
        while not annealer.advance(steps) and self._stop.deadline.remaining > 0:
            # With several threads, the order of such early reports would not repeat.
            if self.size == 1 and annealer.best_objective < self._incumbent.objective:
                self._incumbent.record(annealer.best())
                self._stop.check()
        last = annealer.tour.current()
        return Outcome(
            annealer.best() if annealer.best_objective < math.inf else last, last, evaluator
        )

    def _finish(self, tours: list[Individual]) -> None:
        """Count the work of the jobs that made these tours, and offer the tours."""
        steps = sum(each.annealer.tour.steps + each.eax.steps for each in self._threads.workers)
        per_step, per_job = self._tuning.seconds_per_step, self._tuning.seconds_per_job
        self._work.search += (steps - self._steps) * per_step + len(tours) * per_job
        self._steps = steps
        for tour in tours:
            self._incumbent.record(tour)
        self._stop.check()


def _same(individual: Individual) -> Individual:
    return individual
