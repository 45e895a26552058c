"""The operators of one population, which judge tours by its own multipliers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.strong.penalties import PenaltyManager
from pcstp_cli.ecs.strong.schedules import Schedule, Schedules
from pcstp_cli.ecs.strong.workers import Outcome, Start, Workers


@dataclass(frozen=True)
class Operators:
    workers: Workers
    schedules: Schedules
    penalties: PenaltyManager

    def anneal(self, starts: Sequence[Start], schedule: Schedule) -> list[Outcome]:
        return self.workers.anneal(starts, schedule, self.penalties.evaluator)

    def explore(self, starts: Sequence[Start], schedule: Schedule) -> list[Individual]:
        """An anneal from each start. The multipliers move to where they took them."""
        outcomes = self.anneal(starts, schedule)
        self.penalties.learn([outcome.evaluator for outcome in outcomes])
        return [outcome.best for outcome in outcomes]

    def refine(self, individual: Individual, steps: float) -> Individual:
        """Rounds of one anneal a thread, each merged with the tour that it began from.

        An anneal gains in some places and loses in others, and the merge keeps only the gains.
        """
        cost, threads = self.penalties.penalised_cost, self.workers.size
        rounds = math.ceil(steps / (threads * self.schedules.longest))
        schedule = self.schedules.refining(steps / (threads * rounds))
        for _ in range(rounds):
            outcomes = self.anneal([partial(same, individual)] * threads, schedule)
            best = min(individual, *(outcome.best for outcome in outcomes), key=cost)
            individual = self.merge(best, [*(outcome.last for outcome in outcomes), individual])
        return individual

    def merge(self, base: Individual, donors: Iterable[Individual]) -> Individual:
        """The base with all that improves it taken from each donor."""
        cost, evaluator = self.penalties.penalised_cost, self.penalties.evaluator
        with self.penalties.merging():
            for donor in donors:
                if donor is not base:
                    pairs = (base, donor), (donor, base)
                    base = min(self.workers.cross(pairs, evaluator, e_set_share=1), key=cost)
            if cost(base) < cost(self.workers.incumbent.best or base):
                self.anneal([partial(same, base)], self.schedules.quench())
        return base


def same(individual: Individual) -> Individual:
    return individual
