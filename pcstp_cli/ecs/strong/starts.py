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
        self._instance, self._problem = profile.instance, profile.problem

    def random(self, seed: int) -> Individual:
        """The nodes that cost least for their prize; on a map, those near a few random nodes."""
        instance, profile, tuning, random = (
            self._instance,
            self._profile,
            self._tuning,
            Random(seed),
        )
        costs = profile.visit_costs - instance.penalties
        if profile.is_map and not instance.required.all():
            costs += max(profile.unit, profile.typical_penalty) * self._remoteness(random)
            if profile.typical_penalty:
                costs += tuning.patch_surcharge * profile.typical_penalty * self._patch(random)
        return self._tour(self._with_enough_prize(costs), profile.neighbours, random, tuning.noise)

    def rounded(self, visits: Floats, preferred: Nodes, seed: int) -> Individual:
        """A tour of the nodes that an LP solution visits most, along its heaviest edges."""
        random = Random(seed)
        threshold = self._tuning.least_visit + self._tuning.visit_range * random.uniform()
        return self._tour(self._with_enough_prize(threshold - visits), preferred, random, noise=0)

    def completed(self, individual: Individual) -> Individual:
        """The tour with any required nodes that it lacks at its end, for the descent to place."""
        tour = individual.tour
        missing = np.setdiff1d(np.flatnonzero(self._instance.required), tour)
        return Individual(self._problem, np.append(tour, missing))

    def multiplier(self) -> float:
        """A first guess at it: what a unit of prize costs at a middling chosen node."""
        instance, profile = self._instance, self._profile
        if profile.multiplier is not None:
            return profile.multiplier
        costs = profile.visit_costs - instance.penalties
        bought = self._with_enough_prize(costs) & (costs > 0) & ~instance.required
        return float(costs[bought].mean()) / profile.mean_prize if bought.any() else 0.0

    def _tour(self, chosen: Flags, preferred: Nodes, random: Random, noise: float) -> Individual:
        order, window = self._profile.spatial_order, self._tuning.window
        nodes = order[chosen[order]]
        return nearest_tour(self._problem, nodes, preferred, random.seed(), noise, window)

    def _remoteness(self, random: Random) -> Floats:
        """The cost from the depot or a few random anchors, on a random scale."""
        instance, tuning, size = self._instance, self._tuning, self._instance.size
        anchors = [random.below(size) for _ in range(random.below(tuning.most_anchors + 1))]
        rows = [instance.leg_costs(each, np.arange(size)) for each in [instance.depot, *anchors]]
        costs = np.minimum(np.min(rows, axis=0), self._problem.forbidden)
        share = tuning.usual_share
        if instance.min_prize:
            share = instance.min_prize / instance.total_prize
        rank = min(int(share * size), size - 1)
        reach = float(np.partition(costs, rank)[rank]) or 1.0
        pull = tuning.least_pull + tuning.random_pull * random.uniform() ** tuning.skew
        return np.asarray(costs / reach * pull)

    def _patch(self, random: Random) -> Flags:
        """The nodes around a random one, mostly few: a whole clump may not be worth the trip."""
        size, tuning = self._instance.size, self._tuning
        costs = self._instance.leg_costs(random.below(size), np.arange(size))
        rank = int(tuning.largest_patch * size * random.uniform() ** tuning.skew)
        return np.asarray(costs < np.partition(costs, rank)[rank])

    def _with_enough_prize(self, costs: Floats) -> Flags:
        """The required nodes, those of negative cost, and then the cheapest for their prize."""
        prizes = self._instance.prizes
        chosen = self._instance.required | (costs < 0)
        missing = self._problem.min_prize - float(prizes[chosen].sum())
        if missing > 0:
            others = np.flatnonzero(~chosen & (prizes > 0))
            others = others[np.argsort(costs[others] / prizes[others], kind="stable")]
            chosen[others[: np.searchsorted(np.cumsum(prizes[others]), missing) + 1]] = True
        return chosen
