"""Candidate edges by α-nearness, for a symmetric map of which every node is visited.

An edge's α is how much longer the minimum spanning tree gets if it must hold that edge.
"""

from collections.abc import Callable

import numpy as np

from pcstp_cli._ext.search.spanning_tree import SpanningTree
from pcstp_cli.ecs.strong.tuning import AlphaTuning
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.model.instance import Instance


def alpha_nearest(
    instance: Instance,
    neighbours: Nodes,
    order: Nodes,
    units: Floats,
    tuning: AlphaTuning,
    check: Callable[[], None],
) -> tuple[Nodes, Floats]:
    """Each stop's best candidates, and its potential.

    The graph holds `neighbours`, and a path through `order` that keeps it connected. `units` scales
    each node's steps.
    """
    size = instance.size
    tails = np.append(np.repeat(np.arange(size), neighbours.shape[1]), order[:-1]).astype(np.int64)
    heads = np.append(neighbours, order[1:]).astype(np.int64)
    keys = np.sort(np.append(tails * size + heads, heads * size + tails))
    tails, heads = np.array(np.divmod(keys[np.diff(keys, prepend=-1) > 0], size), np.int32)
    costs = np.nan_to_num(instance.leg_costs(tails, heads), posinf=2.0**60)
    first = np.searchsorted(tails, np.arange(size + 1)).astype(np.int32)
    tree = SpanningTree(first, heads, costs)

    potentials, direction = np.zeros((2, size))
    iterations = max(min(tuning.iterations, tuning.most_visits // size), tuning.least_iterations)
    step = tuning.first_step
    for _ in range(iterations):
        check()
        direction += (tree.degrees(potentials) - 2 - direction) * (1 - tuning.momentum)
        potentials += step * units * direction
        step *= 1 - tuning.decay / iterations
    tree.degrees(potentials)
    reduced = costs + potentials[tails] + potentials[heads]
    alphas = np.maximum(reduced - tree.dearest_between(tails, heads), 0)
    ranked = heads[np.argsort(tails + alphas / (alphas + 2 * units[tails]), kind="stable")]
    return ranked[first[:-1, None] + np.arange(min(tuning.candidates, size - 1))], potentials
