"""The tours that anneals start from: random regions, and roundings of an LP solution."""

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.search.nearest_tour import nearest_tour
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.tuning import StartTuning
from pcstp_cli.model.arrays import Flags, Floats, Nodes


class Starts:
    """Each start chooses its nodes first, and then joins them by the nearest-neighbour rule."""

    def __init__(self, profile: InstanceProfile, tuning: StartTuning) -> None:
        self._profile, self._tuning = profile, tuning
        self._form, self._problem = profile.form, profile.problem
        costs = self._form.leg_costs(self._form.depot, np.arange(self._form.stops))
        reached = min(int(tuning.anchor_reach * profile.span), len(costs))
        self._near_depot = np.flatnonzero(costs <= np.partition(costs, reached - 1)[reached - 1])

    def random(self, seed: int) -> Individual:
        """The nodes that cost least for their prize; on a map, those near a few random nodes."""
        form, profile, tuning, random = self._form, self._profile, self._tuning, Random(seed)
        costs = profile.visit_costs.copy()
        if profile.is_map and not form.required.all():
            typical = 0 if form.limited else profile.typical_penalty
            costs += max(profile.unit, typical) * self._remoteness(random)
            if typical:
                costs += tuning.patch_surcharge * typical * self._patch(random)
        chosen = self._with_enough_prize(form.travel_weight * costs - form.penalties)
        tour = self._tour(chosen, profile.neighbours, random, tuning.noise)
        return self._fitted(tour, chosen, costs + form.service, random) if form.limited else tour

    def rounded(self, visits: Floats, preferred: Nodes, seed: int) -> Individual:
        """A tour of the nodes that an LP solution visits most, along its heaviest edges."""
        random = Random(seed)
        threshold = self._tuning.least_visit + self._tuning.visit_range * random.uniform()
        return self._tour(self._with_enough_prize(threshold - visits), preferred, random, noise=0)

    def reordered(self, individual: Individual, seed: int) -> Individual:
        """A fresh tour of the same nodes."""
        chosen = np.zeros(self._form.size, bool)
        chosen[individual.tour] = True
        return self._tour(chosen, self._profile.neighbours, Random(seed), self._tuning.noise)

    def completed(self, individual: Individual) -> Individual:
        """The tour with any required nodes that it lacks at its end, for the descent to place."""
        tour = individual.tour
        stops = np.append(tour, np.setdiff1d(np.flatnonzero(self._form.required), tour))
        return Individual(self._problem, self._form.tour_of(stops[stops < self._form.stops]))

    def multiplier(self) -> float:
        """A first guess at it: what a unit of prize costs at a middling chosen node."""
        form, profile = self._form, self._profile
        if profile.multiplier is not None:
            return profile.multiplier
        costs = profile.visit_costs - profile.scale * form.penalties
        bought = self._with_enough_prize(costs) & (costs > 0) & ~form.required
        return float(costs[bought].mean()) / profile.mean_prize if bought.any() else 0.0

    def _tour(self, chosen: Flags, preferred: Nodes, random: Random, noise: float) -> Individual:
        form, order, window = self._form, self._profile.spatial_order, self._tuning.window
        nodes = order[chosen[order]]
        tour = nearest_tour(self._problem, nodes, preferred, random.seed(), noise, window)
        return (
            tour if form.size == form.stops else Individual(self._problem, form.tour_of(tour.tour))
        )

    def _fitted(
        self, tour: Individual, chosen: Flags, lengths: Floats, random: Random
    ) -> Individual:
        """A tour of as many of the chosen nodes as fit the limit: the shortest for their worth."""
        form, tuning, limit = self._form, self._tuning, self._problem.max_length
        optional = np.flatnonzero(chosen & ~form.required)
        worth = (form.penalties if form.penalties.any() else form.prizes)[optional]
        lengths = lengths[optional].clip(self._profile.tolerance)
        optional = optional[np.argsort(-worth / lengths, kind="stable")]
        count = len(optional)
        for _ in range(tuning.fittings):
            length = tour.length - (1 - tuning.shortening) * tour.travel
            if count == len(optional) and length <= limit:
                break
            count = min(len(optional), int(count * limit / length) if length else count)
            kept = form.required.copy()
            kept[optional[:count]] = True
            tour = self._tour(kept, self._profile.neighbours, random, tuning.noise)
        return tour

    def _remoteness(self, random: Random) -> Floats:
        """The cost from the depot, the end or a few random anchors, on a random scale."""
        form, instance, tuning = self._form, self._form.instance, self._tuning
        nodes, limit = np.arange(form.stops), self._problem.max_length
        near = self._near_depot
        anchors = [
            near[random.below(len(near))] for _ in range(random.below(tuning.most_anchors + 1))
        ]
        anchors = [each for each in anchors if instance.length([form.depot, each]) <= limit]
        anchors += [form.depot] + ([] if instance.end is None else [instance.end])
        costs = np.min([instance.leg_costs(each, nodes) for each in anchors], axis=0)
        costs = np.minimum(costs, self._problem.forbidden)
        share = min(tuning.usual_share, self._profile.room / form.size)
        if instance.min_prize:
            share = instance.min_prize / instance.total_prize
        rank = min(int(share * form.stops), form.stops - 1)
        reach = float(np.partition(costs, rank)[rank]) or 1.0
        pull = tuning.least_pull + tuning.random_pull * random.uniform() ** tuning.skew
        return np.pad(costs / reach * pull, (0, form.size - form.stops))

    def _patch(self, random: Random) -> Flags:
        """The nodes around a random one, mostly few: a whole clump may not be worth the trip."""
        size, tuning = self._form.size, self._tuning
        costs = self._form.leg_costs(random.below(self._form.stops), np.arange(size))
        rank = int(tuning.largest_patch * size * random.uniform() ** tuning.skew)
        return np.asarray(costs < np.partition(costs, rank)[rank])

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
