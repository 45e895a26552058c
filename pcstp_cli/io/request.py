"""What the user asks beside the file. What can be checked without the file is checked here."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from pcstp_cli.errors import InputError
from pcstp_cli.io.options import KEYWORDS, TERMS, ReadOptions, flag_name
from pcstp_cli.io.text.amounts import Amount, parse_length, parse_loads
from pcstp_cli.io.text.names import quoted
from pcstp_cli.io.text.source import StrPath
from pcstp_cli.io.text.terms import KMH, Stated, parse_term
from pcstp_cli.model import validation
from pcstp_cli.model.goals import GOALS
from pcstp_cli.model.limits import MAX_DAYS, MAX_ROUTES
from pcstp_cli.model.min_prize import parse
from pcstp_cli.model.settings import Quantity
from pcstp_cli.model.units import COST_UNITS, METRES

if TYPE_CHECKING:
    from pcstp_cli.io.hours.breaks import WrittenBreak
    from pcstp_cli.model.stops import Count


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Request(ReadOptions):
    """All the keywords of `read`."""

    terms: Mapping[str, Stated] = field(default_factory=dict)  # those of the `TERMS` that are given
    # Whether some rule needs them. That is known once the stops and the vehicles are read.
    needs_times: bool = False
    needs_distances: bool = False

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        if unknown := [name for name in keywords if name not in KEYWORDS]:
            raise TypeError(f"read() got an unexpected keyword argument {unknown[0]!r}")
        given = (name for name in TERMS if keywords.get(name) is not None)
        terms = {name: _stated(name, keywords[name], TERMS[name].quantity) for name in given}
        return cls(**{name: x for name, x in keywords.items() if name not in TERMS}, terms=terms)

    def __post_init__(self) -> None:
        self._check_sources()
        self.choices, self.limit, self.load_limits, self.first_date  # noqa: B018
        self.holiday_region, self.kmh, self.start_times  # noqa: B018
        self.written_breaks, self.counts, self.late_price, self.longest_price  # noqa: B018
        if self.min_prize is not None:
            parse(self.min_prize)
        if self.goal is not None:
            validation.choice("goal", self.goal, GOALS)
        if self.cost_unit is not None:
            validation.choice("the cost unit", self.cost_unit, COST_UNITS)
        validation.route_shape(None if self.end is None else 0, self.closed, 0, 1)
        validation.decimals(self.truncate)
        _check_end_time(self.end_time)
        if self.days is not None:
            validation.count("days", self.days, MAX_DAYS)
        if self.routes is not None:
            validation.count("routes", self.routes, MAX_ROUTES)
        if self.routes is not None and self.vehicles is not None:
            raise InputError("--vehicles gives the number of routes; leave out --routes")

    def _check_sources(self) -> None:
        if self.costs is not None and self.router is not None:
            raise InputError("give --costs or --router, not both")
        if self.save_costs is not None and self.router is None:
            raise InputError("--save-costs keeps the costs from a --router, which is not given")
        if self.index is not None and not isinstance(self.index, Integral):
            raise InputError(f"index must be a whole number, not {self.index!r}")

    @cached_property
    def kmh(self) -> float | None:
        if not isinstance(self.speed, str):
            return validation.speed(self.speed)
        value, unit, _ = _parsed("speed", self.speed, Quantity.SPEED)
        return validation.speed(value * KMH[unit or "km/h"])

    @cached_property
    def start_times(self) -> tuple[float | str | None, str | None]:
        """The start time, and the latest if it is a range."""
        if isinstance(self.start_time, str):
            from pcstp_cli.io.hours.cells import start_range

            return start_range(self.start_time)
        validation.bound("start time", self.start_time)
        return self.start_time, None

    @property
    def costs_flag(self) -> str:
        """The option that gives the costs, if one does."""
        if self.router is not None:
            return "--router"
        return "" if self.costs is None else "--costs"

    @cached_property
    def first_date(self) -> datetime.date | None:
        if self.date is None:
            return None
        try:
            date = datetime.date.fromisoformat(str(self.date).split()[0])
        except (ValueError, IndexError):
            date = None
        if date is None or not 1905 < date.year < 9000:
            raise InputError(
                f"--date takes a date such as 2027-03-01, not {quoted(str(self.date))}"
            )
        return date

    @cached_property
    def holiday_region(self) -> str | None:
        if self.region is None:
            return None
        from pcstp_cli.io.hours.public_holidays import checked_region

        return checked_region(self.region)

    @property
    def has_costs(self) -> bool:
        return bool(self.costs_flag)

    @property
    def has_times(self) -> bool:
        options = self.start_time, self.end_time, self.date, self.days, self.vehicles, self.breaks
        return any(option is not None for option in options)

    @property
    def prices_time(self) -> bool:
        """Whether an option puts a price on lateness or on the length of a route."""
        longest = self.longest_price
        by_length = longest is not None and longest.unit not in METRES
        return by_length or self.late_cost is not None or "time_cost" in self.terms

    @cached_property
    def limit(self) -> Amount | None:
        if isinstance(self.max_length, str):
            return parse_length(self.max_length)
        length = validation.bound("length limit", self.max_length)
        return None if length is None else Amount(length, "")

    @cached_property
    def load_limits(self) -> list[tuple[str, Amount]]:
        """Each capacity, as it is written and as it is meant."""
        if isinstance(self.capacity, str | list | tuple):
            return parse_loads(_joined(self.capacity))
        capacity = validation.bound("capacity", self.capacity)
        return [] if capacity is None else [(str(self.capacity), Amount(capacity, ""))]

    @cached_property
    def written_breaks(self) -> "tuple[WrittenBreak, ...] | None":
        if self.breaks is None:
            return None
        from pcstp_cli.io.hours.breaks import parse_breaks

        text = _joined(self.breaks) or "none"
        try:
            return parse_breaks(text)
        except ValueError as error:
            raise InputError(f"--break: {quoted(text)} {error}") from None

    @cached_property
    def counts(self) -> "dict[str, tuple[Count, ...]]":
        """The bounds on visits, by the field of the problem that holds them."""
        given = {"per_route": self.per_route, "in_all": self.in_all}
        if not (texts := {name: _joined(x) for name, x in given.items() if x not in (None, [])}):
            return {}
        from pcstp_cli.io.text.counts import parse_counts

        return {name: parse_counts(flag_name(name), text) for name, text in texts.items()}

    @cached_property
    def late_price(self) -> Stated | None:
        if self.late_cost is None:
            return None
        return _stated("late_cost", self.late_cost, Quantity.PER_TIME)

    @cached_property
    def longest_price(self) -> Stated | None:
        """Where the costs are distances, so is a route's length."""
        if self.longest_cost is None:
            return None
        if isinstance(self.longest_cost, str):
            with suppress(ValueError):
                return parse_term(self.longest_cost, Quantity.PER_DISTANCE)
        return _stated("longest_cost", self.longest_cost, Quantity.PER_TIME)

    @property
    def vehicle_file(self) -> StrPath | None:
        return self.vehicles if isinstance(self.vehicles, str | PathLike) else None

    @property
    def cost_file(self) -> StrPath | None:
        if self.costs is None or isinstance(self.costs, str | PathLike):
            return self.costs
        kinds = "a path, a DataFrame, a list of dicts or an open file"
        raise InputError(f"costs must be {kinds}, not {type(self.costs).__name__}")

    @property
    def vehicles_have_starts(self) -> bool:
        """A table of vehicles is checked when it is read."""
        if isinstance(self.vehicles, list | tuple):
            return all(getattr(each, "start", None) is not None for each in self.vehicles)
        return self.vehicles is not None

    def refuse_sheet(self) -> None:
        if self.sheet is not None:
            raise InputError("--sheet picks a sheet of a workbook, which this is not")

    @property
    def prefers_distances(self) -> bool:
        """Whether a file that has both times and distances should give its distances."""
        by_limit = self.limit is not None and self.limit.unit in METRES and not self.needs_times
        return self.speed is not None or self.cost_unit in METRES or by_limit

    @property
    def choices(self) -> list[tuple[str, str]]:
        """Each role that `columns` gives to a column of the stops, with its title or position."""
        return [choice for choice in self._all_choices if choice[0] != "cost"]

    @property
    def cost_column(self) -> str | None:
        """The title or position of the column that `columns` chooses in the file of costs."""
        return dict(self._all_choices).get("cost")

    @property
    def ignores_cost_limit(self) -> bool:
        """A minimum prize alone turns a TSPLIB orienteering file into a plain PCTSP."""
        return self.min_prize is not None and self.goal is None and self.max_length is None

    @cached_property
    def _all_choices(self) -> list[tuple[str, str]]:
        if self.columns is None:
            return []
        from pcstp_cli.io.columns.roles import parse_choices

        return parse_choices(self.columns)


def _joined(value: object) -> str:
    """An option that may be repeated, as one text."""
    return "; ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _stated(name: str, value: object, quantity: Quantity | None) -> Stated:
    if isinstance(value, str):
        return _parsed(name, value, quantity or Quantity.COUNT)
    return Stated(validation.bound(name.replace("_", " "), value) or 0, None)


def _parsed(name: str, text: str, quantity: Quantity) -> Stated:
    try:
        return parse_term(text, quantity)
    except ValueError as error:
        raise InputError(f"{flag_name(name)}: {quoted(text)} {error}") from None


def _check_end_time(time: object) -> None:
    if isinstance(time, str):
        from pcstp_cli.io.hours.moments import one_time

        one_time(time)
    else:
        validation.bound("end time", time)
