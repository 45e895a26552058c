"""What the search measures in an instance: its scales, and each node's candidate edges."""

from collections.abc import Callable

import numpy as np

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.core.rows import cheapest_in_rows
from pcstp_cli.ecs.neighbours import nearest_neighbours, surrounding_neighbours
from pcstp_cli.ecs.strong.potentials import approximate_duals
from pcstp_cli.ecs.strong.tuning import ProfileTuning, Tuning
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.model.instance import Instance


class InstanceProfile:
    """An instance with its measures. `check` is called between the long steps, and may raise."""

    def __init__(
        self,
        instance: Instance,
        problem: Problem,
        spatial_order: Nodes,
        tuning: Tuning,
        check: Callable[[], None],
    ) -> None:
        self.instance, self.problem, self.spatial_order = instance, problem, spatial_order
        self.size, own = instance.size, tuning.profile
        # Luck evens out over a large instance, so there few long anneals beat many short ones.
        self.size_factor = min(max(1.0, self.size / own.large_size), own.most_size_factor)
        self.mean_prize = float(instance.prizes.mean()) or 1.0
        self.typical_penalty = float(np.sort(instance.penalties)[self.size // 2])
        if instance.costs is None:
            self.neighbours = surrounding_neighbours(instance, own.candidates, check)
        else:
            self.neighbours = nearest_neighbours(instance, problem, own.candidates)
        check()
        self.is_map = instance.costs is None or _has_locality(self.neighbours, own.least_locality)

        near = np.sort(instance.leg_costs(np.arange(self.size)[:, None], self.neighbours), axis=1)
        self.unit = _unit(instance, near, own)
        near = np.minimum(near, problem.forbidden)
        self.multiplier: float | None = None  # of the minimum prize, if a relaxation gives it
        self.visit_costs = near[:, : own.visit_candidates].mean(axis=1)
        largest = max(float(near.max()), float(instance.penalties.max()))
        self.tolerance = max(own.noise_per_unit * self.unit, own.noise_per_term * largest)

        if self.is_map and instance.symmetric:
            self.potentials, self.neighbourhood = np.zeros(self.size), own.symmetric_map
            return
        # It takes node potentials to steer long chains of moves.
        duals = approximate_duals(
            instance, problem, self.unit, self.mean_prize, tuning.potentials, check
        )
        self.potentials = duals.potentials
        if not self.is_map:  # on a map the relaxation falls apart into many subtours
            self.visit_costs, self.multiplier = duals.visit_costs, duals.multiplier
        noise = tuning.potentials.tie_noise * self.unit
        self.neighbours = cheapest_in_rows(problem, near.shape[1], self.potentials, noise)
        self.neighbourhood = own.asymmetric_map if self.is_map else own.matrix

    def penalty_weight(self, width: float) -> float:
        """The weight at which a prize short by `width` nodes costs one unit more a node."""
        return self.unit / self.mean_prize / self.mean_prize / width


def _unit(instance: Instance, near: Floats, tuning: ProfileTuning) -> float:
    """A typical difference between two good edges. A floor under all costs does not change it."""
    near = near[:, : tuning.spread_candidates]
    spreads = near.max(axis=1, where=near < np.inf, initial=0) - near[:, 0]
    spreads = np.sort(spreads[spreads > 0])
    if len(spreads):
        clipped = np.minimum(spreads, spreads[len(spreads) * tuning.spread_tenths // 10])
        return tuning.unit_per_spread * float(clipped.mean())
    # Every list is one long tie, so look at legs in general.
    nodes = np.arange(instance.size)
    legs = np.append(instance.leg_costs(nodes, np.roll(nodes, 1)), instance.penalties)
    legs = legs[(legs > 0) & (legs < np.inf)]
    return tuning.unit_per_leg * float(legs.min()) if len(legs) else 1.0


def _has_locality(neighbours: Nodes, least: float) -> bool:
    """Whether a node's neighbours are each other's neighbours far more often than by chance."""
    size, width = neighbours.shape
    shared = (neighbours[:, :, None] == neighbours[neighbours[:, 0]][:, None, :]).sum()
    chance = width / size
    return bool(shared / neighbours.size - chance > least * (1 - chance))
