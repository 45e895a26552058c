"""Node potentials for a cost matrix: approximate duals of its degree constraints.

Adding a potential to every edge of a node changes no comparison between tours, but it makes
cost a much better guide to which edges good tours use. They come from a smoothed relaxation: an
edge or a node is used with a probability that is logistic in its reduced cost, and each potential
moves until its node has the right expected degree.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.core.rows import cheapest_in_rows
from pcstp_cli.ecs.strong.tuning import PotentialTuning
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.instance import Instance


class Duals(NamedTuple):
    potentials: Floats  # of arriving at each node
    visit_costs: Floats  # what the travel through each node is worth
    multiplier: float  # what a unit of prize is worth


def approximate_duals(
    instance: Instance,
    problem: Problem,
    unit: float,
    mean_prize: float,
    tuning: PotentialTuning,
    check: Callable[[], None],
) -> Duals:
    """`unit` is a typical difference between two good edges."""
    size, noise = instance.size, tuning.tie_noise * unit
    degree, multiplier = 2 if instance.symmetric else 1, 0.0
    nearest = cheapest_in_rows(problem, 1, np.zeros(size))[:, 0]
    leaving = -np.nan_to_num(instance.leg_costs(np.arange(size), nearest), posinf=0) / degree
    arriving = leaving if instance.symmetric else np.zeros(size)
    keys = np.empty(0, np.int64)
    for hot, cold in tuning.rounds:
        cheap = _cheap_edges(problem, leaving, arriving, tuning.edges, noise, check)
        keys = np.sort(np.append(keys, cheap))
        tails, heads = np.divmod(keys[np.diff(keys, prepend=-1) > 0], size)
        costs = instance.leg_costs(tails, heads)
        sides = [(leaving, tails)] if instance.symmetric else [(leaving, tails), (arriving, heads)]
        for smoothing in np.geomspace(hot * unit, cold * unit, tuning.iterations):
            check()
            for potentials, ends in sides:
                edges = _logistic(-(costs + leaving[tails] + arriving[heads]) / smoothing)
                worth = instance.penalties + multiplier * instance.prizes + leaving + arriving
                visits = np.where(instance.required, 1, _logistic(worth / smoothing))
                excess = np.bincount(ends, edges, size) / (degree * visits)
                excess = np.clip(excess, 1 / tuning.most_excess, tuning.most_excess)
                potentials += tuning.damping * smoothing * np.log(excess)
            if instance.min_prize:
                shortage = instance.min_prize / float((instance.prizes * visits).sum())
                multiplier = max(0.0, multiplier + smoothing / mean_prize * np.log(shortage))
    # Coarse steps keep the last bit of exp(), which varies between machines, out of the search.
    step = unit / tuning.resolution
    return Duals(
        np.round(arriving / step) * step,
        np.round(-(leaving + arriving) / step) * step,
        round(multiplier * mean_prize / step) * step / mean_prize,
    )


def _cheap_edges(
    problem: Problem,
    leaving: Floats,
    arriving: Floats,
    count: int,
    noise: float,
    check: Callable[[], None],
) -> NDArray[np.int64]:
    """The edges of least reduced cost out of and into each node, as tail * n + head."""
    size = problem.size
    nodes, width = np.arange(size)[:, None], min(count, size - 1)
    heads = tails = cheapest_in_rows(problem, width, arriving, noise).astype(np.int64)
    if not problem.symmetric:
        check()
        tails = cheapest_in_rows(problem, width, leaving, noise, columns=True).astype(np.int64)
    # A ring through all the nodes gives the degree constraints a solution, so nothing diverges.
    ring = [nodes * size + (nodes + step) % size for step in (1, -1)]
    return np.hstack([nodes * size + heads, tails * size + nodes, *ring]).ravel()


def _logistic(x: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.clip(-x, -30, 30))))
