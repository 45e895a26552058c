"""Node potentials for a cost matrix: approximate duals of its degree constraints.

Adding a potential to every edge of a node changes no comparison between tours, but it makes
cost a much better guide to which edges good tours use. They come from a smoothed relaxation: an
edge or a node is used with a probability that is logistic in its reduced cost, and each potential
moves until its node has the right expected degree.
"""

import numpy as np

from pcstp_cli._ext.rows import cheapest_in_rows
from pcstp_cli.arrays import Floats
from pcstp_cli.run import Run

WIDTH = 12
ROUNDS = ((3.0, 1.0), (1.0, 0.4), (0.4, 0.15))  # smoothing at the start and end, in units
ITERATIONS = 15
DAMPING = 0.7


def node_potentials(run: Run, unit: float, mean_prize: float) -> Floats:
    """The potential of arriving at each node. `unit` is a typical difference between edges."""
    instance, size = run.instance, run.instance.size
    nodes = np.arange(size)
    leaving = np.zeros(size)
    arriving = leaving if instance.symmetric else np.zeros(size)
    degree, multiplier = 2 if instance.symmetric else 1, 0.0
    for number, (hot, cold) in enumerate(ROUNDS):
        run.check()
        neighbours = cheapest_in_rows(run.problem, min(WIDTH, size - 1), arriving)
        tails, heads = np.repeat(nodes, neighbours.shape[1]), neighbours.ravel().astype(np.int64)
        if instance.symmetric:
            keys = np.sort(np.append(tails * size + heads, heads * size + tails))
            tails, heads = np.divmod(keys[np.diff(keys, prepend=-1) > 0], size)
        costs = np.minimum(instance.leg_costs(tails, heads), run.problem.forbidden)
        if number == 0:
            cheapest = instance.leg_costs(nodes, neighbours[:, 0])
            leaving -= np.where(np.isfinite(cheapest), cheapest, 0) / degree
        sides = [(leaving, tails)] if instance.symmetric else [(leaving, tails), (arriving, heads)]
        for smoothing in np.geomspace(hot * unit, cold * unit, ITERATIONS):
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
    return np.round(arriving / unit * 64) * (unit / 64)


def _logistic(x: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.clip(-x, -30, 30))))
