"""What the search measures in an instance: its scales, and each node's candidate edges."""

from collections.abc import Callable

import numpy as np

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.core.rows import cheapest_in_rows, sorted_costs
from pcstp_cli._ext.search.annealer import Annealer
from pcstp_cli._ext.search.candidates import Candidates
from pcstp_cli.ecs.neighbours import (
    nearest_neighbours,
    spatial_order,
    surrounding_neighbours,
    with_dummies,
    with_second_neighbours,
)
from pcstp_cli.ecs.strong.alpha import alpha_nearest
from pcstp_cli.ecs.strong.potentials import Scales, approximate_duals
from pcstp_cli.ecs.strong.regions import Regions
from pcstp_cli.ecs.strong.tuning import ProfileTuning, Tuning
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.standard_form import StandardForm


class InstanceProfile:
    """An instance with its measures. `check` is called between the long steps, and may raise."""

    def __init__(
        self, form: StandardForm, problem: Problem, tuning: Tuning, check: Callable[[], None]
    ) -> None:
        self.form, self.problem, self.size, self._tuning = form, problem, form.size, tuning
        instance, own = form.instance, tuning.profile
        self.spatial_order = spatial_order(instance)
        if instance.costs is None:
            self.neighbours = with_dummies(
                form, surrounding_neighbours(instance, own.candidates, check)
            )
        else:
            self.neighbours = nearest_neighbours(form, problem, own.candidates)
        check()
        neighbours = self.neighbours[: form.stops]
        near = sorted_costs(problem, neighbours)
        self._measure_costs(near)
        self._measure_tours()
        check()

        self.is_map = instance.costs is None or _has_locality(neighbours, own.least_locality)
        # Where most legs are closed, the costs say nothing of how far apart two stops are.
        sparse = instance.costs is not None and np.isinf(near[:, -1]).mean() > own.sparse_share
        has_regions = self.is_map and not sparse and own.least_map <= form.stops
        has_regions &= form.stops <= own.largest_map
        self.regions = Regions(problem, self.unit, tuning.regions) if has_regions else None
        check()
        self.potentials = np.zeros(self.size)
        self.multiplier: float | None = None  # of the minimum prize, if a relaxation gives it
        if not (self.is_map and form.symmetric):
            self.neighbourhood = own.asymmetric_map if self.is_map else own.matrix
            self._steer_by_duals(check)
        elif sparse:
            self.neighbourhood = own.sparse_map
            self.neighbours[: form.stops] = with_second_neighbours(neighbours, np.isinf(near))
        elif self.regions and form.required.all() and form.stops >= tuning.alpha.least_size:
            self.neighbourhood, order = own.whole_map, self.regions.hierarchy.order
            units = (
                own.unit_per_spread * _spreads(near, own)[neighbours].mean(axis=1) + self.tolerance
            )
            best, potentials = alpha_nearest(
                instance, neighbours, order, units, tuning.alpha, check
            )
            self.neighbours, self.potentials[: form.stops] = with_dummies(form, best), potentials
        else:
            self.neighbourhood = own.symmetric_map

    def candidates(self) -> Candidates:
        return Candidates(self.problem, self.neighbours, self.potentials)

    def annealer(self, candidates: Candidates) -> Annealer:
        tuning, regions = self._tuning, self.regions
        moves = self.neighbourhood, tuning.kicks, tuning.annealing
        annealer = Annealer(self.problem, candidates, *moves, self.tolerance)
        if regions:
            largest = min(tuning.regions.largest, tuning.regions.largest_share * self.room)
            annealer.use_regions(regions.hierarchy, regions.lottery(largest), tuning.regions)
        return annealer

    def _measure_costs(self, near: Floats) -> None:
        """`near` has the costs of each stop's candidates, in order. Its stand-ins become inf."""
        form, own = self.form, self._tuning.profile
        dearest_term = form.travel_weight * float(form.penalties.max())
        dearest_term = max(min(float(near.max()), self.problem.forbidden), dearest_term)
        dearest = dearest_genuine(near, own.stand_in_ratio)
        self.stand_in = float(near.min(initial=self.problem.forbidden, where=near > dearest))
        near[near > dearest] = np.inf
        self.unit = _unit(form.instance, near, own)
        self.tolerance = max(own.noise_per_unit * self.unit, own.noise_per_term * dearest_term)
        visit_costs = np.minimum(near[:, : own.visit_candidates], dearest).mean(axis=1)
        self.visit_costs = np.pad(visit_costs, (0, self.size - form.stops))
        self.mean_prize = float(form.instance.prizes.mean()) or 1.0
        median = float(np.partition(form.penalties, self.size // 2)[self.size // 2])
        self.typical_penalty = min(median, dearest_genuine(form.penalties, own.stand_in_ratio))

    def _measure_tours(self) -> None:
        form, instance, own = self.form, self.form.instance, self._tuning.profile
        lengths = np.sort(self.visit_costs[: form.stops] + instance.service)
        clipped = np.minimum(lengths, lengths[form.stops * own.spread_tenths // 10])
        self.visit_length = float(clipped.mean()) or self.unit  # what a stop adds to a tour
        # About how many nodes a tour has room for.
        self.room = min(self.size, max(own.least_room, self.problem.max_length / self.visit_length))
        self.scale = self._first_scale()
        expected = self.room
        if form.travel_weight:
            paying = (form.required | (form.penalties > self.visit_costs)).sum()
            needed = self.size * instance.min_prize / (instance.total_prize or 1)
            expected = min(expected, max(paying, needed, own.least_room))
        # The nodes that an anneal has to do with: those of a tour, and of its surroundings.
        self.span = int(min(self.size, own.tour_margin * expected))
        self.room = min(self.room, self.span)
        # Luck evens out over a large instance, so there few long anneals beat many short ones.
        self.size_factor = min(max(1.0, self.room / own.large_size), own.most_size_factor)

    def _steer_by_duals(self, check: Callable[[], None]) -> None:
        """It takes node potentials to steer long chains of moves."""
        tuning, scales = self._tuning.potentials, Scales(self.unit, self.mean_prize, self.scale)
        duals = approximate_duals(self.form, self.problem, scales, tuning, check)
        self.potentials = duals.potentials
        if not self.is_map:  # on a map the relaxation falls apart into many subtours
            self.visit_costs, self.multiplier = duals.visit_costs, duals.multiplier
            self.scale = duals.scale
        width, noise = self.neighbours.shape[1], tuning.tie_noise * self.unit
        self.neighbours = cheapest_in_rows(self.problem, width, self.potentials, noise)

    def _first_scale(self) -> float:
        """The evaluator's scale at which a middling node of those that fit just pays its way."""
        penalties = np.sort(self.form.penalties[self.form.penalties > 0])[::-1]
        if not (self.form.limited and len(penalties)):
            return 1.0
        scale = self.visit_length / float(penalties[: int(self.room)].mean())
        if not self.form.travel_weight:
            return scale
        return min(scale, 1.0) if self.room < self.size else 1.0


def dearest_genuine(values: Floats, ratio: float) -> float:
    """The greatest value that is no stand-in for "never": those lie far above all the rest."""
    values = values[(values > 0) & (values < np.inf)]
    top = float(values.max(initial=0))
    while 0 < (below := float(values.max(initial=0, where=values < top / 2))) < top / ratio:
        top = below
    return top


def _spreads(near: Floats, tuning: ProfileTuning) -> Floats:
    near = near[:, : tuning.spread_candidates]
    return np.asarray(near.max(axis=1, where=near < np.inf, initial=0) - near[:, 0]).clip(0)


def _unit(instance: Instance, near: Floats, tuning: ProfileTuning) -> float:
    """A typical difference between two good edges. A floor under all costs does not change it."""
    spreads = _spreads(near, tuning)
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
