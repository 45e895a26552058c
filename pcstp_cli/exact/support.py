"""The graph of the edges that an LP solution uses."""

from typing import NamedTuple, Self

import numpy as np

from pcstp_cli._ext.exact.network import Network
from pcstp_cli._ext.exact.separation import components
from pcstp_cli.model.arrays import Flags, Floats, Nodes

ZERO = 1e-6  # an LP value below this is noise


def is_whole(values: Floats) -> Flags:
    return np.minimum(values, 1 - values) <= ZERO


class Support(NamedTuple):
    """An undirected graph. Each of its vertices stands for a group of the instance's nodes."""

    groups: Nodes  # the vertex of each node
    tails: Nodes
    heads: Nodes
    values: Floats

    @classmethod
    def of(cls, groups: Nodes, tails: Nodes, heads: Nodes, values: Floats) -> Self:
        """Drops loops and unused edges, and sums parallel ones, opposite arcs among them."""
        used = (values > ZERO) & (tails != heads)
        tails, heads, size = tails[used], heads[used], np.int64(len(groups))
        edges = np.minimum(tails, heads) * size + np.maximum(tails, heads)
        edges, places = np.unique(edges, return_inverse=True)
        low, high = np.divmod(edges, size)
        sums = np.bincount(places, values[used]).astype(float)
        return cls(groups, low.astype(np.int32), high.astype(np.int32), sums)

    @property
    def size(self) -> int:
        return int(self.groups.max()) + 1

    def network(self, capacities: Floats | None = None) -> Network:
        capacities = self.values if capacities is None else capacities
        return Network(self.size, self.tails, self.heads, capacities)

    def holds(self, vertices: Nodes) -> Flags:
        """Which nodes these vertices stand for."""
        chosen = np.zeros(len(self.groups), bool)
        chosen[vertices] = True
        return chosen[self.groups]

    def shrunk(self, depot: int) -> Self:
        """Merge the ends of each edge that carries half of all that either end has.

        A set with just one of the ends can take in the other at no cost, so a violated subtour
        cut survives. Paths of whole edges, the bulk of a solution, become single vertices.
        """
        graph = self
        while True:
            tails, heads, values = graph.tails, graph.heads, graph.values
            degrees = np.bincount(np.append(tails, heads), np.tile(values, 2), graph.size)
            tight = 2 * values >= np.maximum(degrees[tails], degrees[heads]) - ZERO
            tight &= (tails != graph.groups[depot]) & (heads != graph.groups[depot])
            if not tight.any():
                return graph
            merged = components(graph.size, tails[tight], heads[tight])
            graph = self.of(merged[graph.groups], merged[tails], merged[heads], values)
