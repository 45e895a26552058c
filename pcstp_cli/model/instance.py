"""A PCTSP instance, and the scoring of a tour from its data."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from pcstp_cli.errors import InputError
from pcstp_cli.model import validation
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.metrics import METRICS
from pcstp_cli.model.min_prize import DEFAULT, resolve
from pcstp_cli.model.validation import bands

# Real prizes may fall short by this share of the minimum: 0.1 + 0.7 < 0.8 in binary.
PRIZE_TOLERANCE = 1e-12


class Score(NamedTuple):
    """What a tour costs and collects. Integer data gives `int` values."""

    objective: float
    travel_cost: float
    penalty: float
    prize: float


class Instance:
    """The nodes, their prizes and penalties, and the cost of travel between them.

    `costs` is a square matrix, in which `inf` forbids a leg; without it, costs come from
    `coordinates` by `metric`. Prizes and penalties default to zero, and with neither every node
    is `required`. `min_prize` is an amount or a percentage, by default "75%". `depot` is a 0-based
    position. The arrays are copied, and the copies are read-only. Bad data raises `InputError`.
    """

    def __init__(
        self,
        *,
        costs: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        prizes: ArrayLike | None = None,
        penalties: ArrayLike | None = None,
        min_prize: float | str | None = None,
        required: ArrayLike | None = None,
        depot: int = 0,
        metric: str = "euclidean",
        labels: Sequence[str | int] | None = None,
        name: str = "instance",
        comment: str = "",
    ) -> None:
        if not isinstance(metric, str) or metric not in METRICS:
            raise InputError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
        self.metric, self.name, self.comment = metric, str(name), str(comment)
        self.costs = None if costs is None else validation.cost_matrix(costs)
        self.coordinates = None if coordinates is None else validation.points(coordinates, metric)
        self.size = size = self._count_nodes()
        self.depot = validation.position(depot, size)
        self.labels = validation.names(labels, size)
        self.prizes = validation.amounts("prizes", prizes, size)
        self.penalties = validation.amounts("penalties", penalties, size, unpaid=self.depot)
        plain_tsp = prizes is None and penalties is None
        self.required: Flags = (
            np.full(size, plain_tsp) if required is None else validation.flags(required, size)
        )
        self.required[self.depot] = True
        dearest = np.maximum(self._dearest_exits(), self.penalties)
        validation.check_total("the costs and penalties of a tour", dearest)
        for array in (self.costs, self.coordinates, self.prizes, self.penalties, self.required):
            if array is not None:
                array.flags.writeable = False

        if min_prize is not None:
            self._set_min_prize(min_prize, "as given")
        else:
            self._set_min_prize(DEFAULT, "by default" if self.total_prize else "no prizes")

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.size} nodes, minimum prize {self.min_prize}>"

    def with_min_prize(self, min_prize: float | str, source: str = "as given") -> Self:
        """The same data with another minimum prize. `source` tells people where it came from."""
        other = copy.copy(self)
        other._set_min_prize(min_prize, source)
        return other

    def _set_min_prize(self, stated: float | str, source: str) -> None:
        self.min_prize = resolve(stated, self.total_prize, self.integer_prizes)
        if self.total_prize and "%" in str(stated):
            source = f"{str(stated).strip()} of all prizes, {source}"
        self.min_prize_source = source

    def _count_nodes(self) -> int:
        sizes = [len(table) for table in (self.costs, self.coordinates) if table is not None]
        if not sizes:
            raise InputError("an instance needs costs or coordinates")
        if sizes[0] != sizes[-1]:
            raise InputError(f"costs has {sizes[0]} nodes but coordinates has {sizes[-1]}")
        return sizes[0]

    def _dearest_exits(self) -> Floats:
        """For each node, an upper bound on the cost of an allowed leg that leaves it."""
        if self.costs is None:
            assert self.coordinates is not None
            return np.full(self.size, METRICS[self.metric].longest(self.coordinates))
        dearest: Floats = self.costs.max(axis=1)
        for node in np.flatnonzero(np.isinf(dearest)):
            dearest[node] = self.costs[node, np.isfinite(self.costs[node])].max()
        return dearest

    @cached_property
    def total_prize(self) -> float:
        total = math.fsum(self.prizes)
        return int(total) if self.integer_prizes else total

    @property
    def enough_prize(self) -> float:
        """The least total that counts as reaching the minimum prize."""
        return self.min_prize if self.integer_prizes else self.min_prize * (1 - PRIZE_TOLERANCE)

    @cached_property
    def integer_prizes(self) -> bool:
        return _whole(self.prizes)

    @cached_property
    def integer_objective(self) -> bool:
        if self.costs is None:
            return METRICS[self.metric].rounding != "none" and _whole(self.penalties)
        return _whole(self.penalties) and all(_whole(self.costs[band]) for band in bands(self.size))

    @cached_property
    def symmetric(self) -> bool:
        costs = self.costs
        return costs is None or all(
            np.array_equal(costs[band, : band.stop], costs[: band.stop, band].T)
            for band in bands(self.size)
        )

    def leg_costs(self, tails: ArrayLike, heads: ArrayLike) -> Floats:
        """The costs of legs, broadcast: 0 on the diagonal, inf where forbidden."""
        tails, heads = np.asarray(tails), np.asarray(heads)
        if self.costs is not None:
            return np.asarray(self.costs[tails, heads])
        assert self.coordinates is not None
        lengths = METRICS[self.metric](self.coordinates[tails], self.coordinates[heads])
        return np.where(tails == heads, 0.0, lengths)

    def score(self, tour: ArrayLike) -> Score:
        """The figures of a tour in 0-based positions, whether or not it is feasible."""
        tour = np.asarray(tour)
        if (
            tour.ndim != 1
            or tour.dtype.kind not in "iu"
            or np.any((tour < 0) | (tour >= self.size))
        ):
            raise InputError(f"a tour is a list of positions from 0 to {self.size - 1}")
        travel = math.fsum(self.leg_costs(tour, np.roll(tour, -1)))
        visited = np.zeros(self.size, bool)
        visited[tour] = True
        penalty = math.fsum(self.penalties[~visited])
        prize = math.fsum(self.prizes[visited])
        if self.integer_objective and math.isfinite(travel):
            travel, penalty = int(travel), int(penalty)
        return Score(
            travel + penalty, travel, penalty, int(prize) if self.integer_prizes else prize
        )


def _whole(values: Floats) -> bool:
    return bool(np.array_equal(values, np.floor(values)))
