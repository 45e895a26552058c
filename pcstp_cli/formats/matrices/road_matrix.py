"""The cost matrix that `--costs` supplies for a table of stops, with or without labels."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from pcstp_cli.formats.text.names import StopIndex, quoted
from pcstp_cli.formats.text.notation import Notation, is_number
from pcstp_cli.formats.text.source import Source
from pcstp_cli.formats.text.table import DELIMITERS, Row, rows_in, split
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.validation import Handover, complaint, first_unusable

# The layout and the notation are inferred from about this many cells at the top.
SAMPLE_CELLS = 20_000
FORBIDDEN = ("", "∞")


def read_road_matrix(source: Source, labels: Sequence[str | int]) -> Floats:
    """The matrix in the order of `labels`."""
    source.expect(len(labels), matrix=True)
    return _RoadTable(source, labels).matrix().view(Handover)


class _RoadTable:
    def __init__(self, source: Source, labels: Sequence[str | int]) -> None:
        self._source, self._size, self._stops = source, len(labels), StopIndex(labels)
        self._lines, self._delimiter = source.lines(), self._find_delimiter()
        rows = itertools.dropwhile(self._is_title, rows_in(source, self._lines, self._delimiter))
        self._top = top = list(itertools.islice(rows, SAMPLE_CELLS // self._size + 2))
        if not top:
            raise source.error(f"there is no matrix for the {self._size} stops")
        header = top.pop(0) if self._starts_with_header(top) else None
        self._columns = None if header is None else self._header_nodes(header)
        # How many cells of each row come before its costs.
        self._skip = int(any(self._has_label(row) for row in top))
        sample = (cell for row in top for cell in row.cells[self._skip :])
        self._notation = Notation(sample, self._delimiter)

    def matrix(self) -> Floats:
        size, line = self._size, None
        table = np.empty((size, size))
        # Labels on one side alone give the order of both.
        columns = self._columns or range(size)
        column_of = {node: column for column, node in enumerate(columns)}
        row_of: dict[int, int] = {}
        for index, (row, costs) in enumerate(self._rows()):
            line = row.line
            if index == size:
                raise self._source.error(f"surplus data: there are only {size} stops", line)
            node = self._node(row.cells[0], line) if self._skip else columns[index]
            if row_of.setdefault(node, index) != index:
                raise self._source.error(f"the row {quoted(row.cells[0])} is repeated", line)
            diagonal = column_of[node] if self._columns else index
            table[index] = self._costs(row, diagonal) if costs is None else costs
        if len(row_of) < size:
            cause = f"the matrix is truncated: {len(row_of)} rows for {size} stops"
            raise self._source.error(f"{cause} (a row of empty cells does not count)", line)
        down = [row_of[node] for node in range(size)]
        across = [column_of[node] for node in range(size)] if self._columns else down
        return table if down == across == list(range(size)) else table[np.ix_(down, across)]

    def _rows(self) -> Iterator[tuple[Row, Floats | None]]:
        """Each row. A plain line is never split into cells: it comes as its label and its costs."""
        yield from ((row, None) for row in self._top)
        for line, text in self._lines:
            if plain := self._plain_row(text):
                yield Row(line, [plain[0]]), plain[1]
                continue
            lines = itertools.chain([(line, text)], self._lines)
            if row := next(rows_in(self._source, lines, self._delimiter), None):
                yield row, None

    def _plain_row(self, text: str) -> tuple[str, Floats] | None:
        if self._delimiter == " ":
            text = " ".join(text.split())
        label = ""
        if self._skip:
            cut = text.find(self._delimiter, text.rfind('"') + 1)
            if cut < 0 or len(cells := split(text[:cut], self._delimiter)) != 1:
                return None
            label, text = cells[0], text[cut + 1 :]
        costs = self._notation.plain_numbers(text.replace(self._delimiter, "\n"), empty=np.inf)
        if costs is None or len(costs) != self._size or not 0 <= costs.min() < np.inf:
            return None
        return label, costs

    def _find_delimiter(self) -> str:
        lines = [text for _, text in self._source.head.lines() if text.strip()][-10:]

        def merit(delimiter: str) -> tuple[int, int]:
            widths = [len(split(text, delimiter)) for text in lines]
            return sum(width >= max(self._size, 2) for width in widths), sum(w > 1 for w in widths)

        return max(DELIMITERS, key=merit)

    def _is_title(self, row: Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        text = not is_number(filled[0]) and self._stops.find(filled[0]) is None
        return text and len(filled) < max(self._size, 2) and not any(map(is_number, filled[1:]))

    def _starts_with_header(self, top: list[Row]) -> bool:
        # A row of costs has two words at most: its label, and a dash on the diagonal.
        if sum(cell not in FORBIDDEN and not is_number(cell) for cell in top[0].cells[1:]) > 1:
            return True
        # Names that are numbers look like costs: they must name every stop, in a row to spare.
        names = self._header_names(top[0])
        names_all = {self._stops.find(name) for name in names} == set(range(self._size))
        numeric = all(map(is_number, names))
        return names_all and not (numeric and len(top) == self._size <= SAMPLE_CELLS // self._size)

    def _header_names(self, header: Row) -> list[str]:
        """The cells of the header, less the corner above the row labels."""
        cells = list(header.cells)
        while not cells[-1]:
            cells.pop()
        return cells[1:] if len(cells) == self._size + 1 or not cells[0] else cells

    def _header_nodes(self, header: Row) -> list[int]:
        names = self._header_names(header)
        if len(names) != self._size:
            cause = f"the header has {len(names)} names for {self._size} stops"
            raise self._source.error(cause, header.line)
        nodes: dict[int, int] = {}
        for column, name in enumerate(names):
            if nodes.setdefault(self._node(name, header.line), column) != column:
                raise self._source.error(f"the column {quoted(name)} is repeated", header.line)
        return list(nodes)

    def _has_label(self, row: Row) -> bool:
        first = row.cells[0]
        if self._stops.find(first) is None:
            return False
        return not is_number(first) or any(row.cells[self._size :])

    def _node(self, name: str, line: int) -> int:
        if (node := self._stops.find(name)) is None:
            raise self._source.error(self._stops.unknown(name), line)
        return node

    def _costs(self, row: Row, diagonal: int) -> Floats:
        cells = row.cells[self._skip :]
        if len(cells) < self._size or any(cells[self._size :]):
            cause = f"the row has {len(cells)} costs for {self._size} stops"
            raise self._source.error(cause, row.line)
        cells = ["" if cell in FORBIDDEN else cell for cell in cells[: self._size]]
        cells[diagonal] = "0"
        try:
            costs = self._notation.numbers(cells, empty=np.inf)
        except ValueError as error:
            raise self._source.error(f"the cost {error.args[1]}", row.line) from None
        if (column := first_unusable(costs, allow_inf=True)) is not None:
            raise self._source.error(f"a cost {complaint(costs[column])}", row.line)
        return costs
