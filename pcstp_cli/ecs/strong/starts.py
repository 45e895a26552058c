"""First tours: random regions of the instance, and roundings of an LP solution."""

import numpy as np

from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.nearest_tour import nearest_tour
from pcstp_cli._ext.rng import Random
from pcstp_cli.arrays import Flags, Floats, Nodes
from pcstp_cli.ecs.strong.landscape import Landscape
from pcstp_cli.run import Run

NOISE = 0.05
MAX_ANCHORS = 4
LARGEST_PATCH = 0.3  # of all nodes
SHUNNED = 10  # the surcharge on a patch, in typical penalties


def random_start(run: Run, landscape: Landscape, seed: int) -> Individual:
    """A tour of the nodes that are the best value, leaning on a map toward random places."""
    instance, random = run.instance, Random(seed)
    costs = landscape.visit_costs - instance.penalties
    if landscape.is_map and not instance.required.all():
        costs += max(landscape.unit, landscape.typical_penalty) * _remoteness(run, random)
        if landscape.typical_penalty:
            costs += SHUNNED * landscape.typical_penalty * _random_patch(run, random)
    nodes = landscape.spatial_order[_with_enough_prize(run, costs)[landscape.spatial_order]]
    return nearest_tour(run.problem, nodes, landscape.neighbours, random.seed(), NOISE)


def rounded_start(
    run: Run, landscape: Landscape, visits: Floats, preferred: Nodes, seed: int
) -> Individual:
    """A tour of the nodes that an LP solution visits most, along its heaviest edges."""
    random = Random(seed)
    chosen = _with_enough_prize(run, 0.2 + 0.6 * random.uniform() - visits)
    nodes = landscape.spatial_order[chosen[landscape.spatial_order]]
    return nearest_tour(run.problem, nodes, preferred, random.seed(), 0)


def completed(run: Run, individual: Individual) -> Individual:
    """The tour with any required nodes that it lacks at its end, for the descent to place."""
    tour = individual.tour
    missing = np.setdiff1d(np.flatnonzero(run.instance.required), tour)
    return Individual(run.problem, np.append(tour, missing))


def first_multiplier(run: Run, landscape: Landscape) -> float:
    """A guess at the price of the prize: what a unit of it costs at a middling chosen node."""
    if landscape.multiplier is not None:
        return landscape.multiplier
    instance = run.instance
    costs = landscape.visit_costs - instance.penalties
    bought = _with_enough_prize(run, costs) & (costs > 0) & ~instance.required
    return float(costs[bought].mean()) / landscape.mean_prize if bought.any() else 0.0


def _remoteness(run: Run, random: Random) -> Floats:
    """The cost from the depot or a few random anchors, on a random scale."""
    instance = run.instance
    nodes = np.arange(instance.size)
    anchors = [random.below(instance.size) for _ in range(random.below(MAX_ANCHORS + 1))]
    costs = np.min([instance.leg_costs(each, nodes) for each in [instance.depot, *anchors]], axis=0)
    costs = np.minimum(costs, run.problem.forbidden)
    share = instance.min_prize / instance.total_prize if instance.min_prize else 0.5
    rank = min(int(share * instance.size), instance.size - 1)
    reach = float(np.partition(costs, rank)[rank]) or 1.0
    return np.asarray(costs / reach * (0.02 + 1.5 * random.uniform() ** 3))


def _random_patch(run: Run, random: Random) -> Flags:
    """The nodes around a random one, mostly few: a whole clump may not be worth the trip."""
    size = run.instance.size
    costs = run.instance.leg_costs(random.below(size), np.arange(size))
    rank = int(LARGEST_PATCH * size * random.uniform() ** 3)
    return np.asarray(costs < np.partition(costs, rank)[rank])


def _with_enough_prize(run: Run, costs: Floats) -> Flags:
    """The required nodes, those of negative cost, and then the cheapest for their prize."""
    prizes = run.instance.prizes
    chosen = run.instance.required | (costs < 0)
    missing = run.problem.min_prize - float(prizes[chosen].sum())
    if missing > 0:
        others = np.flatnonzero(~chosen & (prizes > 0))
        others = others[np.argsort(costs[others] / prizes[others], kind="stable")]
        chosen[others[: np.searchsorted(np.cumsum(prizes[others]), missing) + 1]] = True
    return chosen
