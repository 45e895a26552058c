"""A sparse network of roads between junctions, some of which are stops."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from pcstp_cli._ext.core.dijkstra import shortest_paths
from pcstp_cli.errors import InputError
from pcstp_cli.model.arrays import Floats, Nodes

# Stops times roads: some minutes of shortest paths.
MAX_WORK = 2 * 10**10
BUCKETS_PER_ROAD = 128
BAND_WIDTH = 8  # junctions across a band of like cost from one stop


class RoadNetwork:
    """The roads come in order of their tails. Stop i lies at junction `stops[i]`."""

    def __init__(
        self,
        tails: Nodes,
        heads: Nodes,
        costs: Floats,
        names: Sequence[str | int],
        stops: Nodes,
        labels: Sequence[str | int],
    ) -> None:
        self._first = np.searchsorted(tails, np.arange(len(names) + 1)).astype(np.int32)
        self._heads, self._costs, self._stops = heads.astype(np.int32), costs, stops
        positive = costs[costs > 0]
        usual = float(np.median(positive)) if len(positive) else 1.0
        self._bucket_width, self._names = max(usual / BUCKETS_PER_ROAD, 1e-300), list(names)
        for junction, label in zip(stops[::-1].tolist(), reversed(labels), strict=True):
            self._names[junction] = label

    @classmethod
    def of_matrix(
        cls, costs: Floats, names: Sequence[str | int], stops: Nodes, labels: Sequence[str | int]
    ) -> Self:
        _check_work(len(stops), int(np.isfinite(costs).sum()))
        tails, heads = np.array(np.isfinite(costs).nonzero(), np.int32)
        return cls(tails, heads, np.asarray(costs)[tails, heads], names, stops, labels)

    def direct_costs(self) -> Floats:
        """The matrix of the stops, if a leg is a single road."""
        table, row = np.empty((len(self._stops),) * 2), np.full(len(self._names), np.inf)
        for stop, junction in enumerate(self._stops.tolist()):
            roads = slice(*self._first[junction : junction + 2])
            row[self._heads[roads]], row[junction] = self._costs[roads], 0
            table[stop] = row[self._stops]
            row[self._heads[roads]] = row[junction] = np.inf
        return table

    def shortest_costs(self) -> Floats:
        """The matrix of the stops, if a leg is the cheapest path."""
        stops = self._stops
        _check_work(len(stops), len(self._heads))
        table, nearby = np.empty((len(stops),) * 2), self._renumbered()
        for stop, junction in enumerate(nearby._stops.tolist()):
            table[stop] = nearby._search(junction, nearby._stops)[0][nearby._stops]
        # A path and its way back add the same terms in another order, which is no asymmetry.
        for stop in range(len(stops)):
            there, back = table[stop, :stop], table[:stop, stop]
            np.copyto(there, back, where=np.isclose(there, back, rtol=1e-13, atol=0))
        return table

    def way(self, start: int, end: int) -> list[str | int]:
        """The names of the junctions between two stops, on the cheapest path."""
        source, junction, passed = self._stops[start], self._stops[end], []
        costs, before = self._search(source, self._stops[end : end + 1])
        while costs[junction] < np.inf and source != junction and source != before[junction]:
            junction = before[junction]
            passed.append(self._names[junction])
        return passed[::-1]

    def _renumbered(self) -> "RoadNetwork":
        """The same, with near junctions near in memory, which makes a search some times faster."""
        junctions = np.arange(len(self._names), dtype=np.int32)
        first, second = (self._search(each, junctions)[0] for each in self._stops[[0, -1]])
        bands = first.argsort().argsort() // int(BAND_WIDTH * len(junctions) ** 0.5)
        places = np.lexsort((second, bands)).argsort().astype(np.int32)
        tails = np.repeat(places, np.diff(self._first))
        order = tails.argsort(kind="stable")
        roads = tails[order], places[self._heads[order]], self._costs[order]
        return RoadNetwork(*roads, self._names, places[self._stops], range(len(self._stops)))

    def _search(self, source: int, targets: Nodes) -> tuple[Floats, Nodes]:
        return shortest_paths(
            self._first, self._heads, self._costs, source, targets, self._bucket_width
        )


def _check_work(stops: int, roads: int) -> None:
    if stops * roads > MAX_WORK:
        cause = f"{stops:,} stops on {roads:,} roads are too many for --shortest-paths"
        raise InputError(f"{cause}: their product may be {MAX_WORK:,} at most")
