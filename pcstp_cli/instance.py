"""A PCTSP instance, and the scoring of a tour from its data."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pcstp_cli.arrays import Flags, Floats
from pcstp_cli.metrics import METRICS

# Real prizes may fall short by this share of the minimum: 0.1 + 0.7 < 0.8 in binary.
PRIZE_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Score:
    """What a tour costs and collects. Integer data gives `int` values."""

    objective: float
    travel_cost: float
    penalty: float
    prize: float


class Instance:
    """The nodes, their prizes and penalties, and the cost of travel between them."""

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
        self.costs: Floats | None = None if costs is None else np.array(costs, float, order="C")
        self.coordinates: Floats | None = (
            None if coordinates is None else np.array(coordinates, float, order="C")
        )
        table = self.coordinates if self.costs is None else self.costs
        assert table is not None
        if self.costs is not None:
            np.fill_diagonal(self.costs, 0)
        self.size = len(table)
        self.depot, self.metric, self.name, self.comment = depot, metric, name, comment
        self.labels = tuple(range(self.size) if labels is None else labels)
        self.prizes: Floats = np.zeros(self.size) if prizes is None else np.array(prizes, float)
        self.penalties: Floats = (
            np.zeros(self.size) if penalties is None else np.array(penalties, float)
        )
        self.penalties[depot] = 0
        plain_tsp = prizes is None and penalties is None
        self.required: Flags = (
            np.full(self.size, plain_tsp) if required is None else np.array(required, bool)
        )
        self.required[depot] = True
        self._set_min_prize("75%" if min_prize is None else min_prize)
        self.min_prize_source = "75% of all prizes, the default" if min_prize is None else "given"

    def with_min_prize(self, min_prize: float | str, source: str = "given") -> Self:
        other = copy.copy(self)
        other.min_prize_source = source
        other._set_min_prize(min_prize)
        return other

    def _set_min_prize(self, min_prize: float | str) -> None:
        text = str(min_prize)
        amount = Fraction(text.removesuffix("%"))
        if text.endswith("%"):
            amount *= Fraction(self.total_prize) / 100
        self.min_prize: float = math.ceil(amount) if self.integer_prizes else float(amount)

    @property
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
        return _whole(self.costs) and _whole(self.penalties)

    @cached_property
    def symmetric(self) -> bool:
        return self.costs is None or bool(np.array_equal(self.costs, self.costs.T))

    def leg_costs(self, tails: ArrayLike, heads: ArrayLike) -> Floats:
        """The costs of legs, broadcast: 0 on the diagonal, inf where forbidden."""
        tails, heads = np.asarray(tails), np.asarray(heads)
        if self.costs is not None:
            return np.asarray(self.costs[tails, heads])
        assert self.coordinates is not None
        lengths = METRICS[self.metric](self.coordinates[tails], self.coordinates[heads])
        return np.where(tails == heads, 0.0, lengths)

    def score(self, tour: ArrayLike) -> Score:
        tour = np.asarray(tour)
        travel = math.fsum(self.leg_costs(tour, np.roll(tour, -1)))
        penalty = math.fsum(np.delete(self.penalties, tour))
        prize = math.fsum(self.prizes[tour])
        if self.integer_objective and math.isfinite(travel):
            travel, penalty = int(travel), int(penalty)
        return Score(
            travel + penalty, travel, penalty, int(prize) if self.integer_prizes else prize
        )


def _whole(values: Floats) -> bool:
    return bool(np.array_equal(values, np.floor(values)))
