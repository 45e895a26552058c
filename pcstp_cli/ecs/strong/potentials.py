"""Node potentials for a cost matrix: approximate duals of its degree constraints.

Adding a potential to every edge of a node changes no comparison between tours, but it makes
cost a much better guide to which edges good tours use. They come from a smoothed relaxation: an
edge or a node is used with a probability that is logistic in its reduced cost, and each potential
moves until its node has the right expected degree.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcstp_cli._ext.rows import cheapest_in_rows
from pcstp_cli.arrays import Floats
from pcstp_cli.run import Run

WIDTH = 8  # edges a node that each round brings in
ROUNDS = ((3.0, 0.7), (0.7, 0.2), (0.2, 0.05))  # smoothing at the start and end, in units
NOISE = 0.1  # in units
ITERATIONS = 15
DAMPING = 0.7


class Duals(NamedTuple):
    potentials: Floats  # of arriving at each node
    visit_costs: Floats  # what the travel through each node is worth
    multiplier: float  # the price of a unit of prize


def approximate_duals(run: Run, unit: float, mean_prize: float) -> Duals:
    """`unit` is a typical difference between two good edges."""
    instance, size = run.instance, run.instance.size
    degree, multiplier = 2 if instance.symmetric else 1, 0.0
    nearest = cheapest_in_rows(run.problem, 1, np.zeros(size))[:, 0]
    leaving = -np.nan_to_num(instance.leg_costs(np.arange(size), nearest), posinf=0) / degree
    arriving = leaving if instance.symmetric else np.zeros(size)
    keys = np.empty(0, np.int64)
    for hot, cold in ROUNDS:
        keys = np.sort(np.append(keys, _cheap_edges(run, leaving, arriving, NOISE * unit)))
        tails, heads = np.divmod(keys[np.diff(keys, prepend=-1) > 0], size)
        costs = instance.leg_costs(tails, heads)
        sides = [(leaving, tails)] if instance.symmetric else [(leaving, tails), (arriving, heads)]
        for smoothing in np.geomspace(hot * unit, cold * unit, ITERATIONS):
            run.check()
            for potentials, ends in sides:
                edges = _logistic(-(costs + leaving[tails] + arriving[heads]) / smoothing)
                worth = instance.penalties + multiplier * instance.prizes + leaving + arriving
                visits = np.where(instance.required, 1, _logistic(worth / smoothing))
                excess = np.bincount(ends, edges, size) / (degree * visits)
                potentials += DAMPING * smoothing * np.log(np.clip(excess, 0.05, 20))
            if instance.min_prize:
                shortage = instance.min_prize / float((instance.prizes * visits).sum())
                multiplier = max(0.0, multiplier + smoothing / mean_prize * np.log(shortage))
    # Coarse steps keep the last bit of exp(), which varies between machines, out of the search.
    step = unit / 64
    return Duals(
        np.round(arriving / step) * step,
        np.round(-(leaving + arriving) / step) * step,
        round(multiplier * mean_prize / step) * step / mean_prize,
    )


def _cheap_edges(run: Run, leaving: Floats, arriving: Floats, noise: float) -> NDArray[np.int64]:
    """The edges of least reduced cost out of and into each node, as tail * n + head."""
    size = run.instance.size
    nodes, width = np.arange(size)[:, None], min(WIDTH, size - 1)
    heads = tails = cheapest_in_rows(run.problem, width, arriving, noise).astype(np.int64)
    if not run.instance.symmetric:
        run.check()
        tails = cheapest_in_rows(run.problem, width, leaving, noise, columns=True).astype(np.int64)
    # A ring through all the nodes gives the degree constraints a solution, so nothing diverges.
    ring = [nodes * size + (nodes + step) % size for step in (1, -1)]
    return np.hstack([nodes * size + heads, tails * size + nodes, *ring]).ravel()


def _logistic(x: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.clip(-x, -30, 30))))
