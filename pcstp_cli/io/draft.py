"""What a reader makes of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from pcstp_cli.io.hours.time_column import TimeColumn, Times
from pcstp_cli.io.text.amounts import Amount
from pcstp_cli.io.text.source import Place, Source
from pcstp_cli.io.text.terms import Stated
from pcstp_cli.model.arrays import Flags, Floats, Nodes
from pcstp_cli.model.road_network import RoadNetwork
from pcstp_cli.model.travel import NO_DISTANCES
from pcstp_cli.model.vehicles import Vehicle

if TYPE_CHECKING:
    from pcstp_cli.io.hours.breaks import WrittenBreak


class LoadColumn(NamedTuple):
    """Demands or capacities in one unit, with NaN for an empty cell."""

    title: str
    values: Floats
    unit: str
    measure: str  # "weight", "volume" or "count", if the unit or the title tells
    is_guess: bool = False  # the title may mean something else
    name: str = ""  # what else its title says, as in "demand (chilled)" or "demand 2"
    needs_name: bool = False  # it counts only beside another column of that name


class RuleColumn(NamedTuple):
    """A column of the stops, still as text. Stops that the vehicles add have no cell in it."""

    title: str
    cells: list[str]
    places: list[Place]
    is_guess: bool = False  # the title may mean something else


class BreakColumn(NamedTuple):
    title: str
    cells: list["tuple[WrittenBreak, ...] | None"]  # None for an empty one


ShiftTime = Amount | str | None  # text may be a clock time


class TermColumn(NamedTuple):
    """A limit, a speed or a price for each row, with None for an empty cell."""

    name: str  # of the vehicle's field
    title: str
    cells: list[Stated | None]


class FleetRoute(NamedTuple):
    """One route of a table of vehicles. What has a unit waits for that of the costs."""

    vehicle: Vehicle
    row: int
    times: tuple[ShiftTime, ShiftTime, ShiftTime]  # the start, the end and the latest start
    max_length: Amount | None


class Fleet(NamedTuple):
    """A table of vehicles. `places`, `names` and the columns go by its rows."""

    source: Source
    places: list[Place]
    names: list[list[str]]  # each row's name, and any id
    routes: list[FleetRoute]
    capacities: list[LoadColumn]
    terms: list[TermColumn]
    breaks: BreakColumn | None
    days_title: str
    days_are_names: bool


@dataclass(kw_only=True, eq=False, repr=False)
class Draft:
    """The arguments of `Instance`, as far as the file gives them."""

    labels: Sequence[str | int]
    costs: Floats | None = None
    distances: Floats | None = None  # in km, beside costs that are times
    places: Nodes | None = None
    coordinates: Floats | None = None
    metric: str = "euclidean"
    cost_unit: str = ""
    truncate: int | None = None
    prizes: Floats | None = None
    penalties: Floats | None = None
    service: ArrayLike | None = None
    demands: Floats | None = None
    required: Flags | None = None
    windows: Sequence[Any] | Floats | None = None
    depot: int = 0
    end: int | None = None
    start_time: float | None = None
    end_time: float | None = None
    max_length: float | None = None
    capacity: float | None = None
    routes: int | None = None
    vehicles: Sequence[Vehicle] | None = None
    min_prize: float | str | None = None
    goal: str | None = None
    name: str = "stdin"
    comment: str = ""
    # The rest are no public arguments of `Instance`.
    ids: Sequence[str] = ()  # a second way to name each stop
    rules: dict[str, Any] = field(default_factory=dict)  # fields of `Stops` and `ProblemData`
    network: RoadNetwork | None = None
    service_unit: str | None = None  # "" for bare numbers; None where the format fixes the unit
    time_unit: str = ""  # of the times, where the format fixes it and leaves the costs open
    terms_distance_unit: str = ""  # of its vehicles' limits and prices, if not that of the costs
    why_no_distances: str = NO_DISTANCES
    anywhere: int | None = None  # a start from which every leg is free, whatever its coordinates
    prefers_more_stops: bool = False
    published_cut: str = ""  # the --truncate that published values of its kind of file need
    home_twice: bool = False  # a last row that repeated the first is gone; a matrix may have it
    depots: Sequence[int] = ()  # the stops that are marked as depots, used or not
    idle_depots: frozenset[int] = frozenset()
    loads: Sequence[LoadColumn] = ()  # each column of demands
    collects: Sequence[LoadColumn] = ()
    rule_columns: dict[str, RuleColumn] = field(default_factory=dict)  # by role
    reloads: dict[int, str] = field(default_factory=dict)  # "reload" or "dump", by stop
    late_costs: TermColumn | None = None
    release_column: TimeColumn | None = None
    notes: Sequence[str] = ()
    fleet: Fleet | None = None
    time_columns: Sequence[TimeColumn] = ()
    time_cells: Sequence[Times] = ()  # of each vehicle
    readings: dict[str, str] = field(default_factory=dict)

    def arguments(self) -> dict[str, Any]:
        names = list(vars(self))
        return {name: getattr(self, name) for name in names[: names.index("ids")]}
