"""What the search measures in an instance: its scales, and each node's candidate edges."""

from collections.abc import Callable

import numpy as np

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.core.rows import cheapest_in_rows
from pcstp_cli.ecs.neighbours import nearest_neighbours, surrounding_neighbours, with_dummies
from pcstp_cli.ecs.strong.potentials import Scales, approximate_duals
from pcstp_cli.ecs.strong.tuning import ProfileTuning, Tuning
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.standard_form import StandardForm


class InstanceProfile:
    """An instance with its measures. `check` is called between the long steps, and may raise."""

    def __init__(
        self,
        form: StandardForm,
        problem: Problem,
        spatial_order: Nodes,
        tuning: Tuning,
        check: Callable[[], None],
    ) -> None:
        self.form, self.problem, self.spatial_order = form, problem, spatial_order
        self.size, stops, instance, own = form.size, form.stops, form.instance, tuning.profile
        self.mean_prize = float(instance.prizes.mean()) or 1.0
        self.typical_penalty = float(np.sort(form.penalties)[self.size // 2])
        if instance.costs is None:
            around = surrounding_neighbours(instance, own.candidates, check)
            self.neighbours = with_dummies(form, around)
        else:
            self.neighbours = nearest_neighbours(form, problem, own.candidates)
        check()
        neighbours = self.neighbours[:stops]
        self.is_map = instance.costs is None or _has_locality(neighbours, own.least_locality)

        near = np.sort(instance.leg_costs(np.arange(stops)[:, None], neighbours), axis=1)
        self.unit = _unit(instance, near, own)
        near = np.minimum(near, problem.forbidden)
        self.multiplier: float | None = None  # of the minimum prize, if a relaxation gives it
        visit_costs = near[:, : own.visit_candidates].mean(axis=1)
        self.visit_costs = np.pad(visit_costs, (0, self.size - stops))
        largest = max(float(near.max()), form.travel_weight * float(form.penalties.max()))
        self.tolerance = max(own.noise_per_unit * self.unit, own.noise_per_term * largest)

        lengths = np.sort(visit_costs + instance.service)
        clipped = np.minimum(lengths, lengths[stops * own.spread_tenths // 10])
        self.visit_length = float(clipped.mean()) or self.unit  # what a stop adds to a tour
        # About how many nodes a tour has room for.
        self.room = min(self.size, max(own.least_room, problem.max_length / self.visit_length))
        self.scale = self._first_scale()
        # Luck evens out over a large instance, so there few long anneals beat many short ones.
        self.size_factor = min(max(1.0, self.room / own.large_size), own.most_size_factor)

        if self.is_map and form.symmetric:
            self.potentials, self.neighbourhood = np.zeros(self.size), own.symmetric_map
            return
        # It takes node potentials to steer long chains of moves.
        scales = Scales(self.unit, self.mean_prize, self.scale)
        duals = approximate_duals(form, problem, scales, tuning.potentials, check)
        self.potentials = duals.potentials
        if not self.is_map:  # on a map the relaxation falls apart into many subtours
            self.visit_costs, self.multiplier = duals.visit_costs, duals.multiplier
            self.scale = duals.scale
        noise = tuning.potentials.tie_noise * self.unit
        self.neighbours = cheapest_in_rows(problem, near.shape[1], self.potentials, noise)
        self.neighbourhood = own.asymmetric_map if self.is_map else own.matrix

    def _first_scale(self) -> float:
        """The evaluator's scale at which a middling node of those that fit just pays its way."""
        penalties = np.sort(self.form.penalties[self.form.penalties > 0])[::-1]
        if not (self.form.limited and len(penalties)):
            return 1.0
        scale = self.visit_length / float(penalties[: int(self.room)].mean())
        if not self.form.travel_weight:
            return scale
        return min(scale, 1.0) if self.room < self.size else 1.0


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
