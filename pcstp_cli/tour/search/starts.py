"""The tours that anneals start from, apart from those of coarse maps."""

from functools import cached_property

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.tour.search.nearest_tour import nearest_tour
from pcstp_cli.model.arrays import Flags, Floats, Nodes
from pcstp_cli.tour.neighbours import spatial_order
from pcstp_cli.tour.search.profile import InstanceProfile
from pcstp_cli.tour.search.tuning import Tuning

WINDOW = 200  # nodes that the nearest-neighbour rule scans each way at a dead end


class Starts:
    """Each start chooses its nodes first, and then joins them by the nearest-neighbour rule."""

    def __init__(self, profile: InstanceProfile, tuning: Tuning) -> None:
        self._profile, self._tuning, self._scales = profile, tuning, profile.scales
        self._form, self._problem = profile.form, profile.problem
        self._order = spatial_order(self._form.instance)

    def plain(self, seed: int, *, is_compact: bool = False) -> Individual:
        """The nodes that cost least for their prize. On a map, each start sees other costs."""
        form, costs, tuning = self._form, self._scales.visit_costs, self._tuning
        if self._profile.is_map and not form.required.all():
            random = Random(seed)
            skew, power = (1, tuning.rim_power) if is_compact else (tuning.remoteness_skew, 1)
            charge = tuning.remoteness * random.uniform() ** skew * self._scales.unit
            # The best tour may have the depot at its rim, so a start gathers round another stop.
            centre = int(self._near_depot[random.below(len(self._near_depot))])
            costs = costs * self._patchy(random) + charge * self._remoteness(centre) ** power
        chosen = self._with_enough_prize(form.travel_weight * costs - form.penalties)
        tour = self._tour(chosen, seed)
        return self._fitted(tour, chosen, costs + form.service, seed) if form.limited else tour

    def rounded(self, visits: Floats, preferred: Nodes, seed: int) -> Individual:
        """A tour of the nodes that an LP solution visits most, along its heaviest edges."""
        chosen = self._with_enough_prize(Random(seed).uniform() - visits)
        return self._along(preferred, chosen, seed, greed=1)

    def completed(self, individual: Individual) -> Individual:
        """The tour with any required nodes that it lacks at its end, for the descent to place."""
        tour = individual.tour
        stops = np.append(tour, np.setdiff1d(np.flatnonzero(self._form.required), tour))
        return Individual(self._problem, self._form.tour_of(stops[stops < self._form.stops]))

    def multiplier(self) -> float:
        """A first guess at it: what a unit of prize costs at a middling chosen node."""
        form, scales = self._form, self._scales
        costs = scales.visit_costs - scales.first_scale * form.penalties
        bought = self._with_enough_prize(costs) & (costs > 0) & ~form.required
        return float(costs[bought].mean()) / scales.mean_prize if bought.any() else 0.0

    def _tour(self, chosen: Flags, seed: int) -> Individual:
        return self._along(self._profile.neighbours, chosen, seed, self._profile.moves.greed)

    def _along(self, preferred: Nodes, chosen: Flags, seed: int, greed: float) -> Individual:
        form, nodes = self._form, self._order[chosen[self._order]]
        tour = nearest_tour(self._problem, nodes, preferred, WINDOW, seed, greed=greed)
        has_dummies = form.size > form.stops
        return Individual(self._problem, form.tour_of(tour.tour)) if has_dummies else tour

    def _fitted(self, tour: Individual, chosen: Flags, lengths: Floats, seed: int) -> Individual:
        """A tour of as many of the chosen nodes as fit the limit: the shortest for their worth."""
        form, limit = self._form, self._problem.max_length
        length = tour.length - (1 - self._tuning.shortening) * tour.travel
        if length <= limit:
            return tour
        optional, kept = np.flatnonzero(chosen & ~form.required), form.required.copy()
        worth = (form.penalties if form.penalties.any() else form.prizes)[optional]
        order = np.argsort(-worth / lengths[optional].clip(self._scales.tolerance), kind="stable")
        kept[optional[order[: int(len(optional) * limit / length)]]] = True
        return self._tour(kept, seed)

    def _patchy(self, random: Random) -> Floats:
        """A factor for each node, which near nodes share. So founders try different districts."""
        size = 1 + random.below(self._tuning.patch)
        draws = random.permutation(count := len(self._order) // size + 2) / (count - 1)
        draws = draws.repeat(size)[random.below(size) :][: len(self._order)]
        factors = np.ones(self._form.size)
        factors[self._order] += self._tuning.patch_noise * (2 * draws - 1)
        return factors

    @cached_property
    def _near_depot(self) -> Nodes:
        return self._order[self._remoteness(self._form.depot)[self._order] <= 1]

    def _remoteness(self, centre: int) -> Floats:
        """Each node's cost from the centre, where 1 is about as far as a tour goes."""
        form = self._form
        costs = np.minimum(
            form.instance.times(centre, np.arange(form.stops)), self._problem.forbidden
        )
        rank = int(min(self._scales.span, form.stops) / self._tuning.tour_margin)
        reach = float(np.partition(costs, rank)[rank]) or 1.0
        return np.pad(costs / reach, (0, form.size - form.stops))

    def _with_enough_prize(self, costs: Floats) -> Flags:
        """The required nodes, those of negative cost, and then the cheapest for their prize."""
        prizes = self._form.prizes
        chosen = self._form.required | (costs < 0)
        missing = self._problem.min_prize - float(prizes[chosen].sum())
        if missing > 0:
            others = np.flatnonzero(~chosen & (prizes > 0))
            others = others[np.argsort(costs[others] / prizes[others], kind="stable")]
            chosen[others[: np.searchsorted(np.cumsum(prizes[others]), missing) + 1]] = True
        return chosen
