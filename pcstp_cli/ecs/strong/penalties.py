"""The augmented Lagrangian that stands in for the minimum prize, between the operators' calls."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.tuning import Tuning


class PenaltyManager:
    """Holds the multiplier μ and the penalty weight ρ, and tunes them to the population."""

    def __init__(self, profile: InstanceProfile, multiplier: float, tuning: Tuning) -> None:
        self._profile, self._tuning = profile, tuning.population
        annealing = tuning.annealing
        self._merging_weight = profile.penalty_weight(
            max(annealing.least_merging_width, annealing.merging_width * profile.size)
        )
        self.multiplier, self.weight = multiplier, self._merging_weight

    def penalised_cost(self, individual: Individual) -> float:
        """The objective plus h(P)."""
        shortfall = self._profile.problem.min_prize - individual.prize
        marginal = max(0.0, self.multiplier + self.weight * shortfall)
        return individual.objective + marginal / self.weight * marginal / 2

    def learn(self, multipliers: Sequence[float]) -> None:
        """Take the mean of the multipliers at which some anneals ended."""
        self.multiplier = sum(multipliers) / len(multipliers)

    def update(self, members: Sequence[Individual], distance: float) -> None:
        """Raise ρ as the mean distance between members falls, and move μ by their shortfall."""
        profile, tuning = self._profile, self._tuning
        self.weight = profile.penalty_weight(max(1.0, tuning.width_per_distance * distance))
        prize = sum(member.prize for member in members) / len(members)
        # A converged population cannot answer the multiplier, so there it must move slowly.
        slowest = profile.penalty_weight(profile.size / tuning.slowest_width_divisor)
        rate = min(tuning.multiplier_rate * self.weight, slowest)
        self.multiplier = max(0.0, self.multiplier + rate * (profile.problem.min_prize - prize))

    @contextmanager
    def merging(self) -> Iterator[None]:
        """A weight low enough to let a merge take gains that shift the prize a little."""
        weight, self.weight = self.weight, self._merging_weight
        yield
        self.weight = weight
