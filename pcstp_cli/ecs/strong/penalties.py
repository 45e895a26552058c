"""The augmented Lagrangian that stands in for the constraints, between the operators' calls."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.search.evaluator import Evaluator
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.tuning import Tuning


class PenaltyManager:
    """Holds the evaluator, and tunes its multipliers and penalty weights to the population."""

    def __init__(self, profile: InstanceProfile, multiplier: float, tuning: Tuning) -> None:
        self._room, self._tuning, own = profile.room, tuning.population, tuning.annealing
        self._merging_width = max(own.least_merging_width, own.merging_width * profile.room)
        unit, prize, length = profile.unit, profile.mean_prize, profile.visit_length
        weights = unit / prize / prize, unit / length / length
        scales = _scale_range(profile, own.scale_range)
        self.evaluator = Evaluator(
            profile.problem,
            weights,
            scales,
            own.slack_share,
            (own.least_credit * unit, own.credit_share),
            profile.stand_in,
        )
        self.evaluator.set(multiplier, profile.scale, self._merging_width)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.evaluator = self.evaluator.copy()
        return twin

    def penalised_cost(self, individual: Individual) -> float:
        return self.evaluator.penalised_cost(individual)

    def learn(self, others: Sequence[Evaluator]) -> None:
        """Take the mean of the multipliers at which some anneals ended."""
        multiplier = sum(other.multiplier for other in others) / len(others)
        # The scale moves by factors, so one anneal could outweigh all others in a mean.
        scale = sorted(other.scale for other in others)[(len(others) - 1) // 2]
        self.evaluator.set(multiplier, scale, self.evaluator.width)

    def update(self, members: Sequence[Individual], distance: float) -> None:
        """Narrow the width as the mean distance between members falls; move the multipliers."""
        tuning = self._tuning
        width = self._set_width(max(1.0, tuning.width_per_distance * distance))
        prize = sum(member.prize for member in members) / len(members)
        length = sum(member.length for member in members) / len(members)
        # A converged population cannot answer the multipliers, so there they must move slowly.
        slowest = width * tuning.slowest_width_divisor / self._room
        self.evaluator.update(prize, length, min(tuning.multiplier_rate, slowest))

    @contextmanager
    def merging(self) -> Iterator[None]:
        """Weights low enough to let a merge take gains that shift the totals a little."""
        width = self.evaluator.width
        self._set_width(self._merging_width)
        yield
        self._set_width(width)

    def _set_width(self, width: float) -> float:
        self.evaluator.set(self.evaluator.multiplier, self.evaluator.scale, width)
        return width


def _scale_range(profile: InstanceProfile, span: float) -> tuple[float, float]:
    """From where no visit is worth any travel, to where each is worth all that the limit allows."""
    form = profile.form
    penalties = form.penalties[form.penalties > 0]
    if not (form.limited and len(penalties)):
        return 1 / span, 1.0
    least = min(profile.unit / float(penalties.max()), 1.0) / span
    if form.travel_weight:
        return least, 1.0
    longest = min(profile.problem.max_length, profile.problem.forbidden) + profile.unit
    return least, min(longest / float(penalties.min()), least * span * span)
