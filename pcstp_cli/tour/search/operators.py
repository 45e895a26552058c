"""What is done to tours: founding, refining and merging them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.tour.search.evaluator import Evaluator
from pcstp_cli.tour.search.multipliers import follow_anneals
from pcstp_cli.tour.search.profile import InstanceProfile
from pcstp_cli.tour.search.tuning import Tuning
from pcstp_cli.tour.search.workers import Outcome, Start, Workers, cooling_of


@dataclass(frozen=True)
class Operators:
    """They judge tours by one evaluator. All steps are for each node of the span."""

    profile: InstanceProfile
    workers: Workers
    evaluator: Evaluator
    tuning: Tuning

    @property
    def is_strict(self) -> bool:
        """Whether the present population is bred at the high weight."""
        return self.evaluator.weight > self.tuning.middle_weight / self.profile.scales.span

    def set_strict(self, *, is_strict: bool) -> None:
        evaluator, tuning = self.evaluator, self.tuning
        weight = tuning.high_weight if is_strict else tuning.low_weight
        evaluator.set(evaluator.multiplier, evaluator.scale, weight / self.profile.scales.span)

    def found(self, starts: Sequence[Start]) -> list[Individual]:
        """An anneal of each rough start. The multipliers move to where those took them."""
        tuning, steps = self.tuning, self.profile.moves.founding_steps
        if self.is_strict:
            outcomes = self.polish(starts, steps)
        else:
            outcomes = self._anneal(starts, steps, tuning.low_weight, tuning.middle_weight)
        follow_anneals(self.evaluator, [outcome.evaluator for outcome in outcomes])
        return [outcome.best for outcome in outcomes]

    def polish(self, starts: Sequence[Start], steps: float) -> list[Outcome]:
        """An anneal of each start that ends on the constraints."""
        return self._anneal(starts, steps, self.tuning.middle_weight, self.tuning.high_weight)

    def refine(self, individual: Individual, steps: float) -> Individual:
        """The threads share the steps, and their anneals are merged with the tour they began from.

        An anneal gains in some places and loses in others, and the merge keeps only the gains.
        """
        cost, threads = self.evaluator.augmented_cost, self.workers.size
        outcomes = self.polish([partial(_same, individual)] * threads, steps / threads)
        best = min(individual, *(outcome.best for outcome in outcomes), key=cost)
        return self.merge(best, [*(outcome.last for outcome in outcomes), individual])

    def merge(self, base: Individual, donors: Iterable[Individual]) -> Individual:
        """The base with all that improves it taken from each donor."""
        evaluator, tuning = self.evaluator, self.tuning
        cost = evaluator.augmented_cost
        for donor in donors:
            if donor is not base:
                pairs = (base, donor), (donor, base)
                base = min(self.workers.cross(pairs, evaluator, e_set_share=1), key=cost)
        if cost(base) < cost(self.workers.incumbent.best or base):
            # A descent and the repairs offer the incumbent a feasible tour near it.
            self._anneal([partial(_same, base)], 0, tuning.high_weight, tuning.high_weight)
        return base

    def _anneal(self, starts: Sequence[Start], steps: float, *weights: float) -> list[Outcome]:
        cooling = cooling_of(self.profile, self.tuning, steps, *weights)
        # Stretches lead to the towns that pay at the multiplier, and strict tours seek others.
        if not self.is_strict:
            cooling = cooling._replace(stretch_share=self.profile.moves.stretch_share)
        return self.workers.anneal(starts, cooling, self.evaluator)


def _same(individual: Individual) -> Individual:
    return individual
