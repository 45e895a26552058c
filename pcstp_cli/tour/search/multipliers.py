"""Moves the multipliers of the augmented Lagrangian, between the operators."""

from collections.abc import Sequence

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.tour.search.evaluator import Evaluator
from pcstp_cli.tour.search.profile import InstanceProfile
from pcstp_cli.tour.search.tuning import Tuning

SCALE_RANGE = 1e9  # keeps the scale from underflow while no tour meets the limit


def first_evaluator(profile: InstanceProfile, multiplier: float, tuning: Tuning) -> Evaluator:
    scales = profile.scales
    weights = scales.unit / scales.mean_prize**2, scales.unit / scales.visit_length**2
    evaluator = Evaluator(profile.problem, weights, _scale_range(profile), tuning.slack_share)
    evaluator.set(multiplier, scales.first_scale, tuning.low_weight / scales.span)
    return evaluator


def follow_anneals(evaluator: Evaluator, ends: Sequence[Evaluator]) -> None:
    """Take the medians of where some anneals ended, since one that is stuck ends far off."""
    middle = (len(ends) - 1) // 2
    multipliers, scales = sorted(end.multiplier for end in ends), sorted(end.scale for end in ends)
    evaluator.set(multipliers[middle], scales[middle], evaluator.weight)


def follow_population(evaluator: Evaluator, members: Sequence[Individual], share: float) -> None:
    """Move the multipliers by this share of the update that the members' mean totals ask for."""
    prize = sum(member.prize for member in members) / len(members)
    length = sum(member.length for member in members) / len(members)
    evaluator.update(prize, length, share)


def _scale_range(profile: InstanceProfile) -> tuple[float, float]:
    """From where no visit is worth any travel, to where each is worth all that the limit allows."""
    form, problem, unit = profile.form, profile.problem, profile.scales.unit
    penalties = form.penalties[form.penalties > 0]
    if not (form.limited and len(penalties)):
        return 1 / SCALE_RANGE, 1.0
    idle = min(unit / float(penalties.max()), 1.0)
    if form.travel_weight:
        return idle / SCALE_RANGE, 1.0
    longest = min(problem.max_length, problem.forbidden) + unit
    return idle / SCALE_RANGE, min(longest / float(penalties.min()), idle * SCALE_RANGE)
