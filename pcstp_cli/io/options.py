"""Each option of `read` and of the command, declared once. It must not need NumPy."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields
from os import PathLike
from typing import IO, Any, NamedTuple, Protocol

from pcstp_cli.model.goals import GOALS
from pcstp_cli.model.settings import Quantity, settings_of
from pcstp_cli.model.units import COST_UNITS
from pcstp_cli.model.vehicles import Terms, Vehicle

INPUT, ROUTE = "Input", "Route"  # sections of `--help`
# Each of these fields of a vehicle is also an option, and a column of the table of vehicles.
TERMS = {name: each for name, each in settings_of(Terms).items() if each.option}


class DataFrame(Protocol):
    """As much of that of pandas as tells it from other things."""

    def to_csv(self) -> Any: ...


Input = str | PathLike[str] | IO[str] | IO[bytes] | DataFrame | Sequence[Mapping[str, Any]]


class Flag(NamedTuple):
    """How the command takes an option. One with no `metavar` is a switch."""

    section: str
    metavar: str
    help: str
    takes: type | Collection[str] = str  # a list may be repeated, and a collection is the choices
    names: tuple[str, ...] = ()  # if it is not just called after its keyword


def flag(*declared: Any, default: object = None, **settings: Any) -> Any:
    return field(default=default, metadata={"flag": Flag(*declared, **settings)})


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReadOptions:
    """The keywords of `read`, but for the `TERMS`."""

    min_prize: float | str | None = flag(
        INPUT,
        "PRIZE",
        "The prize to collect: an amount such as 300, or a share such as 75%.  "
        "[default: the file's, else 75% for the goal cost and 0 for the others]",
    )
    depot: str | int | None = flag(
        INPUT, "NAME", "The stop where the route starts.", names=("--depot", "--start")
    )
    columns: str | Mapping[str, object] | None = flag(
        INPUT,
        "ROLES",
        "What the columns of the stops mean, by title or position: prize=Sales,lat=3,ignore=Notes.",
        list,
    )
    costs: Input | None = flag(
        INPUT, "FILE", "Travel costs: a matrix, rows of from,to,cost, or a routing service's reply."
    )
    router: object = flag(
        INPUT, "URL", "Take the travel costs and the roads from the OSRM server at this URL."
    )
    save_costs: str | PathLike[str] | None = flag(
        INPUT, "FILE", "Save the router's costs, as CSV for --costs."
    )
    cost_unit: str | None = flag(
        INPUT,
        "UNIT",
        f"The unit of the costs: {', '.join(COST_UNITS)}.  [default: the file's]",
        COST_UNITS,
    )
    truncate: int | None = flag(INPUT, "N", "Cut computed distances to N decimals.", int)
    shortest_paths: bool = flag(
        INPUT, "", "Let a leg go through other stops and junctions.", default=False
    )
    sheet: str | int | None = flag(INPUT, "NAME", "The workbook's sheet that holds the stops.")
    index: int | None = flag(INPUT, "N", "The instance of a data set, from 0.", int)
    strict: bool = flag(INPUT, "", "Refuse input with a rule that is not applied.", default=False)
    service: Any = None  # an array, which only Python can give
    goal: str | None = flag(
        ROUTE,
        "GOAL",
        "".join(f"{name}: {goal.meaning}. " for name, goal in GOALS.items())
        + " [default: prize if there is a limit on the route and no minimum prize, else cost]",
        GOALS,
    )
    max_length: float | str | None = flag(
        ROUTE,
        "X",
        "The longest that a route may be, with service and waiting: 4h, 3h30, or a number in the "
        "unit of the costs. One such as 8km limits its distance.  [default: the file's]",
    )
    end: str | int | None = flag(ROUTE, "NAME", "Finish at this stop, not at the depot.")
    closed: bool = flag(ROUTE, "", "Finish at any stop.", names=("--open",), default=True)
    speed: float | str | None = flag(
        ROUTE, "KMH", "Turn distances into minutes: a number of km/h, or such as 30mph."
    )
    start_time: float | str | None = flag(
        ROUTE,
        "TIME",
        "When each route leaves: 09:00, 9am, a number in the unit of the costs, or any time in a "
        "range such as 07:00-10:00.  [default: when the depot opens, else at the first opening]",
    )
    end_time: float | str | None = flag(
        ROUTE, "TIME", "When each route must have finished.  [default: when the depot closes]"
    )
    date: datetime.date | str | None = flag(
        ROUTE, "DATE", "The first day, as in 2027-03-01, for weekly hours."
    )
    days: int | None = flag(ROUTE, "N", "Make the routes on each of N days in a row.", int)
    region: str | None = flag(
        ROUTE,
        "CODE",
        "Whose public holidays hold: DE, DE-BY, US-CA.  [default: each stop's country]",
    )
    routes: int | None = flag(ROUTE, "N", "Use up to N routes.  [default: the file's, else 1]", int)
    vehicles: Input | Sequence[Vehicle] | None = flag(
        ROUTE,
        "FILE",
        "A table with a vehicle a row: name, count, start, end, days, skills, and any of the "
        "times, limits and costs here. It may be the name of a sheet beside the stops.",
    )
    capacity: float | str | Sequence[float | str] | None = flag(
        ROUTE,
        "Q",
        "The most that one route may carry: 1.2t, 8m3, or a number in the unit of the demands. "
        "Repeat it for each measure.",
        list,
    )
    breaks: str | Sequence[str] | None = flag(
        ROUTE,
        "BREAK",
        "A break, and the range in which it begins: '30min 12:00-13:30'. Repeat it for several.",
        list,
        names=("--break",),
    )
    late_cost: float | str | None = flag(
        ROUTE, "X", "Let service begin after a stop's time window, such as for 1/min."
    )
    longest_cost: float | str | None = flag(
        ROUTE, "X", "The price of the longest route's length, such as 1/min. It evens out the work."
    )
    per_route: str | Sequence[str] | None = flag(
        ROUTE,
        "COUNT",
        "Bound each route's visits to a category: lunch=1, museum=0..2 or beach=2..",
        list,
        names=("--per-route", "--per-day"),
    )
    in_all: str | Sequence[str] | None = flag(
        ROUTE, "COUNT", "Bound the whole plan's visits to a category, likewise.", list
    )


class Keyword(NamedTuple):
    annotation: object
    default: object
    flag: Flag | None


def _keywords() -> dict[str, Keyword]:
    found = {
        x.name: Keyword(x.type, x.default, x.metadata.get("flag")) for x in fields(ReadOptions)
    }
    for name, setting in TERMS.items():
        metavar = "N" if setting.quantity is Quantity.COUNT else "X"
        found[name] = Keyword(float | str | None, None, Flag(ROUTE, metavar, setting.option))
    return found


KEYWORDS = _keywords()


def flag_name(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"
