"""An instance, with what is asked of its route, and the scoring of a tour from its data."""

import copy
import math
import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcstp_cli.errors import InputError, PcstpWarning
from pcstp_cli.model import validation
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.goals import GOALS
from pcstp_cli.model.metrics import METRICS, unit_of
from pcstp_cli.model.min_prize import resolve
from pcstp_cli.model.validation import bands

if TYPE_CHECKING:
    from pcstp_cli.model.road_network import RoadNetwork

# Real totals may miss a constraint by this share of it: 0.1 + 0.7 < 0.8 in binary.
TOLERANCE = 1e-12
MINUTES_PER_HOUR = 60


class Score(NamedTuple):
    """What a tour costs and collects. Integer data gives `int` values."""

    objective: float
    travel_cost: float
    penalty: float
    prize: float


class _Given(NamedTuple):
    """What the caller stated, of those things that the goal may change."""

    goal: str | None
    prizes: Floats | None
    penalties: Floats | None
    required: Flags | None


class Instance:
    """The nodes, their prizes and penalties, and the cost of travel between them.

    `costs` is a square matrix, in which `inf` forbids a leg; without it, costs come from
    `coordinates` by `metric`. Prizes and penalties default to zero, and with neither every node
    is `required`. `min_prize` is an amount or a percentage, by default "75%". `depot` is a 0-based
    position. The arrays are copied, and the copies are read-only. Bad data raises `InputError`.

    The route returns to the depot, unless it finishes at the position `end` or is not `closed`.
    Its length, which is travel plus the `service` of its stops, is at most `max_length`. `speed`,
    in km/h, turns great-circle kilometres into minutes. `goal` is "cost", "prize" or "profit".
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
        end: int | None = None,
        closed: bool = True,
        max_length: float | None = None,
        service: ArrayLike | None = None,
        speed: float | None = None,
        goal: str | None = None,
        metric: str = "euclidean",
        labels: Sequence[str | int] | None = None,
        name: str = "instance",
        comment: str = "",
    ) -> None:
        self.metric = validation.choice("metric", metric, METRICS)
        self.name, self.comment = str(name), str(comment)
        self.costs = None if costs is None else validation.cost_matrix(costs)
        self.coordinates = None if coordinates is None else validation.points(coordinates, metric)
        self.size = size = self._count_nodes()
        self.labels = validation.names(labels, size)
        self.depot = validation.position("depot", depot, size)
        self.end, self.closed = validation.route_shape(end, closed, self.depot, size)
        self.max_length = validation.length_limit(max_length)
        self.speed = validation.speed(speed, costs is None and metric == "great-circle")
        self.cost_unit = unit_of(metric, speed) if costs is None else ""
        self.network: RoadNetwork | None = None  # if its legs are shortest paths
        self.service = validation.amounts("service", service, size)
        self._given = _Given(
            None if goal is None else validation.choice("goal", goal, GOALS),
            None if prizes is None else validation.amounts("prizes", prizes, size),
            None if penalties is None else validation.amounts("penalties", penalties, size, depot),
            None if required is None else validation.flags(required, size),
        )
        self._settle(min_prize, "as given")
        dearest = self.dearest_exits()
        validation.check_total(
            "the costs and penalties of a tour", np.maximum(dearest, self.penalties)
        )
        validation.check_total("the costs and service of a tour", np.maximum(dearest, self.service))
        if self.goal == "profit":
            terms = np.maximum(dearest, self.penalties + self.prizes)
            validation.check_total("the costs, penalties and prizes of a tour", terms)
        stated = self._given.penalties
        if self.goal == "prize" and stated is not None and stated.any():
            message = "the penalties are ignored, since the goal is prize"
            warnings.warn(message, PcstpWarning, stacklevel=2)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.size} nodes, minimum prize {self.min_prize}>"

    def with_min_prize(self, min_prize: float | str, source: str = "as given") -> Self:
        """The same data with another minimum prize. `source` tells people where it came from."""
        other = copy.copy(self)
        other._settle(min_prize, source)
        return other

    def renumbered(self, order: NDArray[np.int32]) -> Self:
        """The same request on a map, with `order[i]` as stop i. It is only fit to be searched."""
        other, places = copy.copy(self), np.argsort(order)
        for name in ("coordinates", "prizes", "penalties", "service", "required"):
            setattr(other, name, getattr(self, name).take(order, 0))
        other.depot = int(places[self.depot])
        other.end = None if self.end is None else int(places[self.end])
        return other

    def _settle(self, min_prize: float | str | None, source: str) -> None:
        """Choose the goal, which may hang on the minimum prize, and all that hangs on the goal."""
        given, limited = self._given, self.max_length is not None
        if given.goal is not None:
            self.goal, self.goal_source = given.goal, "as given"
        elif limited and min_prize is None:
            self.goal, self.goal_source = "prize", "there is a length limit and no minimum prize"
        else:
            self.goal = "cost"
            self.goal_source = "there is a minimum prize" if limited else "by default"
        counts_stops = self.goal == "prize" and given.prizes is None
        if self.goal == "prize" and not limited:
            raise InputError("the goal prize needs a length limit: give --max-length")

        zeros = np.zeros(self.size)
        self.prizes = zeros + counts_stops if given.prizes is None else given.prizes
        ignored = not GOALS[self.goal].penalty
        self.penalties = zeros if given.penalties is None or ignored else given.penalties
        plain_tsp = given.prizes is None and given.penalties is None and not counts_stops
        self.required: Flags = np.full(self.size, plain_tsp)
        if given.required is not None:
            self.required[:] = given.required
        self.required[[self.depot, self.depot if self.end is None else self.end]] = True
        arrays = self.costs, self.coordinates, self.prizes, self.penalties, self.service
        for array in (*arrays, self.required):
            if array is not None:
                array.flags.writeable = False

        self.integer_prizes = _whole(self.prizes)
        total = math.fsum(self.prizes)
        self.total_prize = int(total) if self.integer_prizes else total
        if min_prize is None:
            min_prize = GOALS[self.goal].default_min_prize
            source = "by default" if total else "no prizes"
        self.min_prize = resolve(min_prize, self.total_prize, self.integer_prizes)
        if total and "%" in str(min_prize):
            source = f"{str(min_prize).strip()} of all prizes, {source}"
        self.min_prize_source = source

    def _count_nodes(self) -> int:
        sizes = [len(table) for table in (self.costs, self.coordinates) if table is not None]
        if not sizes:
            raise InputError("an instance needs costs or coordinates")
        if sizes[0] != sizes[-1]:
            raise InputError(f"costs has {sizes[0]} nodes but coordinates has {sizes[-1]}")
        return sizes[0]

    def dearest_exits(self) -> Floats:
        """For each node, an upper bound on the cost of an allowed leg that leaves it."""
        if self.costs is None:
            assert self.coordinates is not None
            longest = METRICS[self.metric].longest(self.coordinates)
            return np.full(self.size, longest * self.cost_factor)
        dearest: Floats = self.costs.max(axis=1)
        for node in np.flatnonzero(np.isinf(dearest)):
            dearest[node] = self.costs[node, np.isfinite(self.costs[node])].max()
        return dearest

    @property
    def cost_factor(self) -> float:
        """What the metric's distances are multiplied by."""
        return 1.0 if self.speed is None else MINUTES_PER_HOUR / self.speed

    @property
    def enough_prize(self) -> float:
        """The least total that counts as reaching the minimum prize."""
        return self.min_prize if self.integer_prizes else self.min_prize * (1 - TOLERANCE)

    @property
    def allowed_length(self) -> float:
        """The greatest length that counts as keeping to the limit."""
        if self.max_length is None:
            return math.inf
        exact = self.integer_length
        return math.floor(self.max_length) if exact else self.max_length * (1 + TOLERANCE)

    @cached_property
    def integer_costs(self) -> bool:
        if self.costs is None:
            return METRICS[self.metric].rounding != "none"
        return all(_whole(self.costs[band]) for band in bands(self.size))

    @property
    def integer_length(self) -> bool:
        return self.integer_costs and _whole(self.service)

    @property
    def integer_objective(self) -> bool:
        goal = GOALS[self.goal]
        return (
            _whole(self.penalties)
            and (not goal.prize or self.integer_prizes)
            and (not goal.travel or self.integer_costs)
        )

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
        lengths = METRICS[self.metric](*(self.coordinates.take(ends, 0) for ends in (tails, heads)))
        return np.where(tails == heads, 0.0, lengths * self.cost_factor)

    def path(self, tour: ArrayLike) -> NDArray[np.intp]:
        """The stops in the order of travel: a closed tour has its first again at the end."""
        stops = np.asarray(tour)
        if (
            stops.ndim != 1
            or stops.dtype.kind not in "iu"
            or np.any((stops < 0) | (stops >= self.size))
        ):
            raise InputError(f"a tour is a list of positions from 0 to {self.size - 1}")
        return np.append(stops, stops[: int(self.closed)]).astype(np.intp)

    def score(self, tour: ArrayLike) -> Score:
        """The figures of a tour in 0-based positions, whether or not it is feasible."""
        path = self.path(tour)
        travel = math.fsum(self.leg_costs(path[:-1], path[1:]))
        visited = np.zeros(self.size, bool)
        visited[path] = True
        penalty = math.fsum(self.penalties[~visited])
        prize = math.fsum(self.prizes[visited])
        if self.integer_costs and _whole(self.penalties) and math.isfinite(travel):
            travel, penalty = int(travel), int(penalty)
        prize = int(prize) if self.integer_prizes else prize
        return Score(GOALS[self.goal].objective(travel, penalty, prize), travel, penalty, prize)

    def length(self, tour: ArrayLike) -> float:
        """The travel of a tour plus the service of its stops."""
        path = self.path(tour)
        legs = self.leg_costs(path[:-1], path[1:])
        length = math.fsum(np.append(legs, self.service[np.asarray(tour)]))
        return int(length) if self.integer_length and math.isfinite(length) else length


def _whole(values: Floats) -> bool:
    return bool(np.array_equal(values, np.floor(values)))
