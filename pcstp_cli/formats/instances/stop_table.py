"""Turns the cells of a table of stops into an instance, whatever file they came from."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from pcstp_cli.formats.instances.columns import Columns
from pcstp_cli.formats.instances.draft import Draft, Request
from pcstp_cli.formats.instances.unused_columns import describe_unused
from pcstp_cli.formats.text.names import quoted
from pcstp_cli.formats.text.notation import Notation
from pcstp_cli.formats.text.source import FileError, Place, Source
from pcstp_cli.formats.text.units import (
    SECONDS,
    common_unit,
    plain_angle,
    split_unit,
    unit_in_title,
)
from pcstp_cli.formats.text.yes_no import yes_or_no
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.limits import MAX_COORDINATE_NODES
from pcstp_cli.model.metrics import METRICS
from pcstp_cli.model.validation import complaint, first_unusable

AXES = {"great-circle": ("lat", "lon"), "euclidean": ("x", "y")}
AMOUNTS = ("x", "y", "prize", "penalty", "service")
# What a cell may call its stop, in a column of types or of yes and no.
KINDS = {
    "depot": {"depot", "start", "home", "base", "origin", "warehouse"},
    "end": {"end", "finish"},
    "required": {"required", "mandatory", "must", "must visit", "compulsory"},
    "optional": {"optional"},
}
TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt"}
# Notation is inferred from this many cells of a column.
SAMPLE = 2000


class StopTable:
    """The cells by role. Each row comes with its place in the file, and the header with `place`."""

    def __init__(
        self,
        source: Source,
        columns: Columns,
        rows: Iterable[tuple[Place, list[str]]],
        place: Place,
        delimiter: str = " ",
    ) -> None:
        self._source, self._columns, self._place = source, columns, place
        self._places: list[Place] = []
        self._cells: dict[str, list[str]] = {role: [] for role in columns.roles}
        self._samples: dict[int, list[str]] = {}
        self._used: set[str] = set()
        self._read(rows)
        amounts = (self._cells.get(role, [])[:SAMPLE] for role in AMOUNTS)
        numbers = (split_unit(cell)[0] for cells in amounts for cell in cells)
        # No angle has thousands, so one more digit only shows its mark to be decimal.
        angles = (f"{cell}0" for cell in self._cells.get("lat", [])[:SAMPLE])
        self._notation = Notation(itertools.chain(numbers, angles), delimiter)

    def draft(self, request: Request) -> Draft:
        metric = self._metric(request.has_costs)
        draft = Draft(labels=self._labels(), ids=self._take("id"), required=self._required())
        draft.depot = self._marked("depot", overruled=request.depot is not None) or 0
        draft.end = self._marked("end", overruled=request.end is not None or not request.closed)
        draft.prizes = self._amounts("prize", draft)
        self._refuse_totals(draft.prizes)
        draft.penalties = self._amounts("penalty", draft)
        self._read_service(draft, needed=request.max_length is not None)
        # Beside a road matrix coordinates are only drawn, so they may have gaps.
        if metric and (
            all(all(self._take(axis)) for axis in AXES[metric]) or not request.has_costs
        ):
            draft.metric, draft.coordinates = metric, self._points(metric)
        self._warn_of_unused_columns()
        return draft

    def _read(self, rows: Iterable[tuple[Place, list[str]]]) -> None:
        for place, cells in rows:
            for role, column in self._columns.roles.items():
                self._cells[role].append(cells[column] if column < len(cells) else "")
            for column, cell in enumerate(cells):
                if cell and len(sample := self._samples.setdefault(column, [])) < SAMPLE:
                    sample.append(cell)
            self._places.append(place)
            if len(self._places) > MAX_COORDINATE_NODES:
                self._source.expect(len(self._places), place, matrix=False)
        if not self._places:
            raise self._source.error("there are no stops below the header", self._place)

    def _take(self, role: str) -> list[str]:
        """The cells of a role, if the table has it. Its column then counts as used."""
        self._used.add(role)
        return self._cells.get(role, [])

    def _error(self, cause: str, row: int) -> FileError:
        return self._source.error(cause, self._places[row])

    def _metric(self, has_costs: bool) -> str | None:
        found = [name for name, axes in AXES.items() if {*axes} <= {*self._cells}]
        if not found and not has_costs:
            cause = "the header has neither x and y nor lat and lon"
            advice = "name them with --columns, such as lat=2,lon=3, or give --costs"
            raise self._source.error(f"{cause}; {advice}", self._place)
        chosen = [name for name in found if self._columns.chosen & {*AXES[name]}]
        return next(iter(chosen + found), None)

    def _labels(self) -> Sequence[str | int]:
        """The names. Where one is repeated or missing, the stop's id tells it apart."""
        ids = self._cells.get("id", [])
        if not (names := self._take("name") or ids):
            return range(1, len(self._places) + 1)
        if all(ids) and len(set(ids)) == len(names):
            uses = Counter(names)
            pairs = zip(names, ids, strict=True)
            names = [
                f"{name} ({id})" if name and uses[name] > 1 else name or id for name, id in pairs
            ]
        seen: dict[str, int] = {}
        for row, name in enumerate(names):
            if not name:
                raise self._error("the stop has no name", row)
            if (first := seen.setdefault(name, row)) != row:
                place = self._places[first]
                place = f"line {place}" if isinstance(place, int) else place
                cause = f"the name {quoted(name)} is repeated from {place}"
                raise self._error(f"{cause}; rename one, or add a column of unique ids", row)
        return names

    def _refuse_totals(self, prizes: Floats | None) -> None:
        """A spreadsheet's last row of sums would pass for a stop with a large prize."""
        if prizes is None or self._cells.get("name", [""])[-1].casefold().strip(":") not in TOTALS:
            return
        if np.isclose(prizes[-1], prizes[:-1].sum()):
            raise self._error("this is a row of totals; delete it", -1)

    def _required(self) -> Flags | None:
        if "required" in self._cells:
            return self._flags("required")
        if "optional" in self._cells:
            optional, blank = self._flags("optional"), np.array(self._cells["optional"]) == ""
            # Beside ticks alone a blank means no. Beside a "no" it leaves the stop optional.
            return np.asarray(~optional & (~blank | optional[~blank].all()) & ~blank.all())
        if (required := self._of_kind("required")).any():
            return required
        return ~optional if (optional := self._of_kind("optional")).any() else None

    def _flags(self, role: str) -> Flags:
        cells, opposite = self._take(role), {"required": "optional", "optional": "required"}
        words = dict.fromkeys(KINDS.get(opposite.get(role, ""), ()), False)
        words |= dict.fromkeys(KINDS[role], True)
        meanings = {x: words.get(x.casefold(), yes_or_no(x)) for x in dict.fromkeys(cells)}
        for cell, meaning in meanings.items():
            if meaning is None:
                raise self._error(
                    f"{role} must be yes or no, not {quoted(cell)}", cells.index(cell)
                )
        return np.array([meanings[cell] for cell in cells], bool)

    def _of_kind(self, kind: str) -> Flags:
        """The stops that the column of types calls so."""
        types = self._cells.get("type", self._cells.get("depot", []))
        flags = np.array([cell.casefold() in KINDS[kind] for cell in types], bool)
        if flags.any():
            self._used.add("type" if "type" in self._cells else "depot")
        return flags

    def _marked(self, kind: str, *, overruled: bool) -> int | None:
        """The one stop that is marked as the depot, or as the end."""
        rows = np.flatnonzero(self._of_kind(kind))
        if kind in self._cells and not len(rows):
            try:
                rows = np.flatnonzero(self._flags(kind))
            except FileError:
                if kind in self._columns.chosen:
                    raise
            if not len(rows):
                self._used.discard(kind)
        if len(rows) > 1 and not overruled:
            cause = f"a second stop is marked as the {kind}; choose one with --{kind}"
            raise self._error(cause, rows[1])
        return int(rows[0]) if len(rows) else None

    def _amounts(self, role: str, draft: Draft) -> Floats | None:
        if role not in self._cells:
            return None
        values, units = self._numbers(role)
        self._unit(role, units)
        self._check(role, values, draft)
        return values

    def _check(self, role: str, values: Floats, draft: Draft) -> None:
        if (row := first_unusable(values)) is not None:
            raise self._error(f"the {role} {complaint(values[row])}", row)
        # The depot and required stops are often left blank on purpose.
        for row, cell in enumerate(self._cells[role]):
            if (
                not cell
                and row != draft.depot
                and (draft.required is None or not draft.required[row])
            ):
                self._source.warn(f"an empty {role} counts as 0", self._places[row])
                break

    def _read_service(self, draft: Draft, *, needed: bool) -> None:
        """Such a column may hold words. Only under a length limit are bad figures an error."""
        if "service" not in self._cells:
            return
        title = self._columns.titles[self._columns.roles["service"]]
        try:
            values, units = self._numbers("service")
            unit = unit_in_title(title) or next(filter(None, units), "")
            if {unit, *units} - {""} <= {*SECONDS} and unit:
                values *= [SECONDS[each or unit] / SECONDS[unit] for each in units] or 1
            else:
                self._unit("service", units)
            self._check("service", values, draft)
            draft.service, draft.service_unit = values, unit
        except FileError:
            has_figures = any(map(str.isdigit, "".join(self._cells["service"])))
            if (needed and has_figures) or "service" in self._columns.chosen:
                raise
            self._used.discard("service")

    def _points(self, metric: str) -> Floats:
        for axis in AXES[metric]:
            if "" in self._cells[axis]:
                raise self._error(f"{axis} is empty", self._cells[axis].index(""))
        (first, units), (second, others) = map(self._numbers, AXES[metric])
        self._unit("coordinate", units + others)
        points = np.column_stack([first, second])
        if fault := METRICS[metric].first_misplaced(points):
            raise self._error(fault[1], fault[0])
        return points

    def _numbers(self, role: str) -> tuple[Floats, list[str]]:
        """The values, and each one's unit; there are none if all cells are plain numbers."""
        notation, cells, units = self._notation, self._take(role), []
        is_angle = role in AXES["great-circle"]
        notation = Notation([]) if is_angle else notation
        values = notation.plain_numbers("\n".join(cells), 0.0)
        if values is not None and len(values) == len(cells):
            return values, []
        if is_angle:
            cells = [plain_angle(cell, role) for cell in cells]
        else:
            cells, units = map(list, zip(*map(split_unit, cells), strict=True))
        try:
            return notation.numbers(cells, empty=0.0), units
        except ValueError as error:
            raise self._error(f"the {role} {error.args[1]}", error.args[0]) from None

    def _unit(self, what: str, units: list[str]) -> None:
        try:
            common_unit(units)
        except ValueError as error:
            row, cause = error.args
            raise self._error(f"the {what} {cause}", row % len(self._places)) from None

    def _warn_of_unused_columns(self) -> None:
        columns = self._columns
        used = {columns.roles.get(role) for role in self._used} | columns.ignored
        unused = [
            (column, title, self._samples.get(column, []))
            for column, title in enumerate(columns.titles)
            if column not in used and (title or column in self._samples)
        ]
        if unused:
            self._source.warn(describe_unused(unused), self._place)
