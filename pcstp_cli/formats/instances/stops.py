"""A table of stops, as a spreadsheet saves it."""

import itertools
from difflib import get_close_matches

import numpy as np

from pcstp_cli.formats.instances.draft import Draft
from pcstp_cli.formats.instances.stops_header import Header, keyword
from pcstp_cli.formats.text.names import quoted
from pcstp_cli.formats.text.notation import Notation, is_number
from pcstp_cli.formats.text.source import FileError, Source
from pcstp_cli.formats.text.table import rows
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.limits import MAX_COORDINATE_NODES
from pcstp_cli.model.metrics import METRICS
from pcstp_cli.model.validation import complaint, first_unusable
from pcstp_cli.wording import counted

AXES = {"great-circle": ("lat", "lon"), "euclidean": ("x", "y")}
YES = {"yes", "y", "true", "t", "x", "required", "mandatory", "✓", "✔"}
YES |= {"ja", "oui", "si", "sí", "sim", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
NO = {"", "no", "n", "false", "f", "-", "optional"}
NO |= {"nein", "non", "não", "nee", "falsch", "faux", "falso", "onwaar"}
TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt"}
# Notation is inferred from this many cells of a column.
SAMPLE = 2000


def read_stops(source: Source, header: Header, costs_given: bool, limited: bool) -> Draft:
    table = _StopTable(source, header, costs_given)
    draft = Draft(labels=table.labels(), required=table.required())
    draft.prizes = table.amounts("prize", draft.required)
    table.refuse_totals(draft.prizes)
    draft.penalties = table.amounts("penalty", draft.required)
    draft.service = table.service(needed=limited)
    # Beside a road matrix coordinates are only drawn, so they may have gaps.
    if table.metric is not None and (table.fully_located or not costs_given):
        draft.metric, draft.coordinates = table.metric, table.points(table.metric)
    table.warn_of_unused_columns()
    return draft


class _StopTable:
    """The cells of the table by role, and their conversion."""

    def __init__(self, source: Source, header: Header, costs_given: bool) -> None:
        self._source, self._header = source, header
        columns = header.columns(source)
        self.metric = next((name for name, axes in AXES.items() if {*axes} <= {*columns}), None)
        if self.metric is None and not costs_given:
            cause = "the header has neither x and y nor lat and lon; add them, or give --costs"
            raise source.error(cause, header.line)
        used = ("name", "prize", "penalty", "service", "required", *AXES.get(self.metric or "", ()))
        self._columns = {role: columns[role] for role in used if role in columns}
        self._lines: list[int] = []
        self._cells: dict[str, list[str]] = {role: [] for role in self._columns}
        self._first_rows: list[list[str]] = []
        self._read_rows()
        numeric = (cells[:SAMPLE] for role, cells in self._cells.items() if role != "name")
        # No angle has thousands, so one more digit only shows its mark to be decimal.
        angles = (f"{cell}0" for cell in self._cells.get("lat", [])[:SAMPLE])
        self._notation = Notation(itertools.chain(*numeric, angles), header.delimiter)

    @property
    def fully_located(self) -> bool:
        return all(all(self._cells[axis]) for axis in AXES[self.metric or ""])

    def labels(self) -> list[str] | range:
        if "name" not in self._cells:
            return range(1, len(self._lines) + 1)
        seen: dict[str, int] = {}
        for line, name in zip(self._lines, self._cells["name"], strict=True):
            if not name:
                raise self._source.error("the stop has no name", line)
            if seen.setdefault(name, line) != line:
                cause = f"the name {quoted(name)} is repeated from line {seen[name]}"
                raise self._source.error(cause, line)
        return self._cells["name"]

    def refuse_totals(self, prizes: Floats | None) -> None:
        """A spreadsheet's last row of sums would pass for a stop with a large prize."""
        if prizes is None or self._cells.get("name", [""])[-1].casefold().strip(":") not in TOTALS:
            return
        if np.isclose(prizes[-1], prizes[:-1].sum()):
            raise self._source.error("this is a row of totals; delete it", self._lines[-1])

    def required(self) -> Flags | None:
        if "required" not in self._cells:
            return None
        cells = self._cells["required"]
        meanings = {cell: _yes_or_no(cell) for cell in dict.fromkeys(cells)}
        for cell, meaning in meanings.items():
            if meaning is None:
                cause = f"required must be yes or no, not {quoted(cell)}"
                raise self._source.error(cause, self._lines[cells.index(cell)])
        return np.array([meanings[cell] for cell in cells], bool)

    def amounts(self, role: str, required: Flags | None) -> Floats | None:
        if role not in self._cells:
            return None
        values = self._numbers(role)
        if (row := first_unusable(values)) is not None:
            raise self._source.error(f"the {role} {complaint(values[row])}", self._lines[row])
        # The depot and required stops are often left blank on purpose.
        for row, cell in enumerate(self._cells[role]):
            if not cell and row > 0 and (required is None or not required[row]):
                self._source.warn(f"an empty {role} counts as 0", self._lines[row])
                break
        return values

    def service(self, *, needed: bool) -> Floats | None:
        """Such a column may hold words. Only under a length limit are bad figures an error."""
        try:
            return self.amounts("service", None)
        except FileError:
            if needed and any(map(str.isdigit, "".join(self._cells["service"]))):
                raise
        del self._columns["service"]
        return None

    def points(self, metric: str) -> Floats:
        for axis in AXES[metric]:
            if "" in self._cells[axis]:
                row = self._cells[axis].index("")
                raise self._source.error(f"{axis} is empty", self._lines[row])
        points = np.column_stack([self._numbers(axis) for axis in AXES[metric]])
        if fault := METRICS[metric].first_misplaced(points):
            raise self._source.error(fault[1], self._lines[fault[0]])
        return points

    def warn_of_unused_columns(self) -> None:
        """Notes pass in silence, but figures may be a misspelled prize or a constraint."""
        unused = []
        for column, title in enumerate(self._header.titles):
            word = keyword(title)
            if column in self._columns.values() or word in ("", "id", "index", "no", "unnamed0"):
                continue
            cells = [row[column] for row in self._first_rows if row[column]]
            figures = cells and all(is_number(cell.replace(":", "")) for cell in cells)
            if figures or get_close_matches(word, ("required", "depot"), cutoff=0.75):
                unused.append(quoted(title))
        if unused:
            self._source.warn(f"columns that are ignored: {', '.join(unused)}", self._header.line)

    def _read_rows(self) -> None:
        header = self._header
        width = max(column for column, title in enumerate(header.titles) if title) + 1
        # An empty last cell is often left out, but a missing number means a truncated row.
        needed = [
            column for role, column in self._columns.items() if role not in ("required", "service")
        ]
        least = max(needed, default=0) + 1
        for line, cells in rows(self._source, header.delimiter, header.line + 1):
            if len(cells) < least or any(cells[width:]):
                cause = f"the row has {counted(len(cells), 'cell')}, but the header has {width}"
                if len(cells) > width and header.delimiter in ", ":
                    cause += f"; put quotes around a cell that holds {header.delimiter!r}"
                raise self._source.error(cause, line)
            cells += [""] * (len(header.titles) - len(cells))
            for role, column in self._columns.items():
                self._cells[role].append(cells[column])
            self._lines.append(line)
            if len(self._lines) <= SAMPLE:
                self._first_rows.append(cells)
            if len(self._lines) > MAX_COORDINATE_NODES:
                self._source.expect(len(self._lines), line, matrix=False)
        if not self._lines:
            raise self._source.error("there are no stops below the header", header.line)

    def _numbers(self, role: str) -> Floats:
        notation, cells = self._notation, self._cells[role]
        if role in ("lat", "lon"):
            notation, cells = Notation([]), [cell.replace(",", ".") for cell in cells]
        try:
            return notation.numbers(cells, empty=0.0)
        except ValueError as error:
            row, cause = error.args
            raise self._source.error(f"the {role} {cause}", self._lines[row]) from None


def _yes_or_no(cell: str) -> bool | None:
    word = cell.casefold()
    if word in YES or word in NO:
        return word in YES
    try:
        return {0.0: False, 1.0: True}.get(float(word.replace(",", ".")))
    except ValueError:
        return None
