"""Cuts that were hard to find, kept for the other subproblems."""

from collections.abc import Sequence

import numpy as np

from pcstp_cli.exact.cuts import Cut, CutTable, constants_of
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.support import ZERO, Point
from pcstp_cli.runtime.clock import Work


class CutPool:
    """When it is full, the cuts that were last violated longest ago make room."""

    def __init__(self, model: Model, work: Work) -> None:
        self._size, self._tuning, self._work = model.size, model.tuning, work
        self._cuts: list[Cut] = []

    def add(self, cuts: Sequence[Cut]) -> None:
        newest = dict.fromkeys([*cuts, *self._cuts])
        self._cuts = list(newest)[: self._tuning.cuts.pool]

    def violated(self, point: Point, violation: float) -> list[Cut]:
        """The few that the point violates most."""
        if not self._cuts:
            return []
        nodes, used = np.arange(self._size, dtype=np.int32), point.uses > ZERO
        tails, heads = np.append(nodes, point.tails[used]), np.append(nodes, point.heads[used])
        columns, rows, values = CutTable.of(self._size, self._cuts).entries(tails, heads)
        terms = values * np.append(point.visits, point.uses[used])[columns]
        slacks = np.bincount(rows, terms, len(self._cuts)) - constants_of(self._cuts)
        self._work.proof += self._tuning.costs.pool + self._tuning.costs.nonzero * len(terms)
        worst = slacks.argsort(kind="stable")[: self._tuning.cuts.pooled]
        found = [self._cuts[index] for index in worst[slacks[worst] < -violation]]
        self.add(found)
        return found
