"""The hierarchy of regions: its levels, and the regions that kicks move."""

import numpy as np

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.search.hierarchy import Hierarchy
from pcstp_cli.ecs.strong.tuning import RegionTuning
from pcstp_cli.model.arrays import Floats, Nodes


class Regions:
    """`unit` is the least diameter that a region is taken to have."""

    def __init__(self, problem: Problem, unit: float, tuning: RegionTuning) -> None:
        self.hierarchy, self._tuning = Hierarchy(problem), tuning
        self._table = table = self.hierarchy.regions
        self._diameters = table["diameter"] + unit
        self._parents = table["parent"].clip(0)
        self._apart = self._diameters[self._parents] / self._diameters
        sizes = table["size"]
        towns = (self._apart > tuning.town_apart) & (sizes >= tuning.least_town)
        self.has_towns = bool(sizes[towns].sum() >= tuning.town_share * sizes[0])

    def level(self, count: int, remoteness: Floats | None = None) -> tuple[Nodes, Nodes]:
        """Split the widest regions until there are `count`. Gives each stop's, and the centres.

        `remoteness` is how far each stop lies beyond reach. A region all beyond stays whole.
        """
        table, parents = self._table, self._parents
        widths = self._diameters * table["size"] ** self._tuning.size_power * (table["size"] > 1)
        if remoteness is not None:
            widths *= remoteness[table["centre"]] < table["diameter"] / 2
            widths[0] += 1
        # A region is split only after its parent, though its measured width may be greater.
        while (widths > widths[parents]).any():
            widths = np.minimum(widths, widths[parents])
        split = np.zeros(len(table), bool)
        split[np.argsort(-widths, kind="stable")[: count - 1]] = True
        split &= widths > 0
        level = table[~split & split[parents]]
        level = level[np.argsort(level["start"])]
        region_of = np.empty_like(self.hierarchy.order)
        region_of[self.hierarchy.order] = np.repeat(np.arange(len(level)), level["size"])
        return region_of, level["centre"]

    def lottery(self, largest: float) -> Nodes:
        """Regions of up to `largest` stops. One that stands apart is listed more often."""
        tuning, sizes = self._tuning, self._table["size"]
        apart = np.minimum(self._apart, tuning.most_apart)
        weights = apart**tuning.apart_power * sizes**tuning.lottery_power
        totals = np.cumsum(weights * ((sizes >= tuning.smallest) & (sizes <= largest)))
        tickets = np.linspace(0, totals[-1], len(sizes), endpoint=False)
        return np.searchsorted(totals, tickets, "right").clip(0, len(sizes) - 1).astype(np.int32)
