"""The levels of the hierarchy of regions."""

import numpy as np

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.tour.search.hierarchy import Hierarchy
from pcstp_cli.model.arrays import Nodes


class Regions:
    """`unit` is the least diameter that a region is taken to have."""

    def __init__(self, problem: Problem, unit: float) -> None:
        hierarchy = Hierarchy(problem)
        self.order, self._table, self._unit = hierarchy.order, hierarchy.regions, unit

    def level(self, count: int) -> tuple[Nodes, Nodes]:
        """Split the widest regions until there are `count`. Gives each stop's, and the centres."""
        table, parents = self._table, self._table["parent"].clip(0)
        diameters = np.where(table["size"] > 1, table["diameter"] + self._unit, 0)
        # A region is split only after its parent, though its measured diameter may be greater.
        while (diameters > diameters[parents]).any():
            diameters = np.minimum(diameters, diameters[parents])
        split = np.zeros(len(table), bool)
        split[np.argsort(-diameters, kind="stable")[: count - 1]] = True
        split &= diameters > 0
        level = table[~split & split[parents]]
        level = level[np.argsort(level["start"])]
        region_of = np.empty_like(self.order)
        region_of[self.order] = np.repeat(np.arange(len(level)), level["size"])
        return region_of, level["centre"]
