"""Costs as rows of from, to and cost, as pgRouting, QGIS and OSMnx write them."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcstp_cli.formats.matrices.cells import CostCells, is_cost
from pcstp_cli.formats.text.names import StopIndex, keyword, loosely, quoted
from pcstp_cli.formats.text.source import Source
from pcstp_cli.formats.text.table import Row, rows, split
from pcstp_cli.formats.text.units import unit_in_title
from pcstp_cli.formats.text.yes_no import yes_or_no
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.model.validation import complaint, first_unusable
from pcstp_cli.wording import counted

_WHAT = "(?:id|vid|node|nodeid|stop|stopid|name|index|vertex)?"
_UNIT = "(?:s|secs?|seconds|mins?|minutes|h|hours|m|meters|metres|km|mi|miles)?"
# For each role, patterns for its title, the most wanted first.
TITLES = {
    "from": [f"(?:from|source|src|start|origin|orig|tail|input|u|i|node1){_WHAT}"],
    "to": [f"(?:to|target|dst|end|destination|dest|head|v|j|node2){_WHAT}"],
    "cost": [
        "aggcost|totalcost",
        f"cost{_UNIT}|weight",
        f"(?:travel|drive|driving|total)?(?:time|duration|seconds|minutes){_UNIT}",
        f"(?:travel|road|total)?(?:distance|dist|length|km|meters|metres|miles){_UNIT}",
    ],
    "back": [f"reversecost{_UNIT}"],
    "oneway": ["oneway"],
}
BOOKKEEPING = ("", "id", "gid", "fid", "seq", "key", "osmid", "index", "unnamed0")
HEAD_ROWS = 100
# What psql prints around a table.
_RULE = re.compile(r"-+(?:\+-+)+|\(\d+ rows?\)")


class Layout(NamedTuple):
    delimiter: str
    first_line: int
    columns: dict[str, int]
    titles: Sequence[str] = ()


class Edges(NamedTuple):
    """Each pair of ends comes once, and the ends are positions in `names`."""

    names: list[str]
    tails: Nodes
    heads: Nodes
    costs: Floats
    unit: str


def find_layout(
    source: Source, delimiter: str, stops: Sequence[Sequence[str | int]], junctions: bool
) -> Layout | None:
    """None if the file is no edge list. With `junctions`, an end need not be a stop."""
    lines = (each for each in source.head.lines() if each[1].strip(" \t,;"))
    top = [
        Row(line, split(text[:10_000], delimiter))
        for line, text in itertools.islice(lines, HEAD_ROWS)
    ]
    top = [row for row in top if len(row.cells) > 1 and not row.cells[0].startswith("#")]
    for line, cells in top[:5]:
        if {"from", "to", "cost"} <= (columns := _columns(cells)).keys():
            return Layout(delimiter, line + 1, columns, cells)
    if not top or any(len(row.cells) < 3 or any(row.cells[3:]) for row in top):
        return None
    body = top[not is_cost(top[0].cells[2]) :]
    indexes = list(map(StopIndex, stops))
    known = any(
        all(x.find(end) is not None for row in body for end in row.cells[:2]) for x in indexes
    )
    # Up to three rows of three cells may be a matrix, which has nothing on its diagonal.
    blank = ("0", "0.0", "", "-")
    square = len(body) in (3, 4) and all(row.cells[i] in blank for i, row in enumerate(body[-3:]))
    labelled = len(body) in (2, 3) and all(
        row.cells[i] in blank for i, row in enumerate(body[-2:], 1)
    )
    if not body or square or labelled or not (known or junctions or len(body) > 4):
        return None
    if len(top) == 3 and indexes and len(stops[0]) == 3:
        source.warn(
            "it is read as rows of from, to and cost; if it is a matrix, make its diagonal 0"
        )
    return Layout(delimiter, body[0].line, {"from": 0, "to": 1, "cost": 2})


def read_edges(source: Source, layout: Layout, stops: Sequence[Sequence[str | int]]) -> Edges:
    _review_header(source, layout)
    cells: dict[str, list[str]] = {role: [] for role in layout.columns}
    lines = []
    for row in _rows(source, layout):
        lines.append(row.line)
        for role, column in layout.columns.items():
            cells[role].append(row.cells[column] if column < len(row.cells) else "")
    if not lines:
        raise source.error("there are no rows below the header", layout.first_line - 1)
    names, ends = _numbered(cells["from"] + cells["to"], stops)
    tails, heads = np.split(ends, 2)
    title = layout.titles[layout.columns["cost"]] if layout.titles else ""
    reader = CostCells(cells["cost"][:2000], layout.delimiter, unit_in_title(f"of {title}"))
    costs = _costs(source, reader, cells["cost"], lines, signed="back" in cells)
    if "back" in cells:
        back = _costs(source, reader, cells["back"], lines, signed=True)
    elif "oneway" in cells:
        back = np.where(_one_way(source, cells["oneway"], lines), np.inf, costs)
    else:
        back = _ways_back(source, tails, heads, costs)
    edges = np.append(tails, heads), np.append(heads, tails), np.append(costs, back)
    return Edges(names, *_cheapest(*edges), reader.unit)


def _numbered(ends: list[str], stops: Sequence[Sequence[str | int]]) -> tuple[list[str], Nodes]:
    """The distinct places, and that of each end. Spellings differ only where the stops' do."""
    exact = {str(name) for naming in stops for name in naming}
    known = {loosely(name): name for name in sorted(exact)}
    names: list[str] = []
    places: dict[str, int] = {}
    spellings = dict.fromkeys(ends, 0)
    for name in spellings:
        key = name if name in exact else known.get(loose := loosely(name), loose)
        spellings[name] = places.setdefault(key, len(names))
        names += [key if key in exact else name] * (len(places) - len(names))
    return names, np.array([spellings[name] for name in ends], np.int32)


def _columns(titles: list[str]) -> dict[str, int]:
    words, columns = list(map(keyword, titles[:100])), {}
    for role, patterns in TITLES.items():
        found = [i for each in patterns for i, word in enumerate(words) if re.fullmatch(each, word)]
        if found:
            columns[role] = found[0]
    return columns


def _review_header(source: Source, layout: Layout) -> None:
    words, line = list(map(keyword, layout.titles)), layout.first_line - 1
    if "pathseq" in words:
        cause = (
            "these rows are the steps of paths; export one cost a pair, as pgr_dijkstraCost does"
        )
        raise source.error(cause, line)
    unused = [
        quoted(title)
        for column, (title, word) in enumerate(zip(layout.titles, words, strict=True))
        if column not in layout.columns.values() and word not in BOOKKEEPING
    ]
    if unused:
        used = quoted(layout.titles[layout.columns["cost"]])
        source.warn(f"the costs are {used}; columns that are ignored: {', '.join(unused)}", line)


def _rows(source: Source, layout: Layout) -> Iterator[Row]:
    width = len(layout.titles) or 3
    start, end, cost = (layout.columns[role] for role in ("from", "to", "cost"))
    least = max(start, end, cost) + 1
    for row in rows(source, layout.delimiter, layout.first_line):
        cells = row.cells
        if len(cells) == 1 and _RULE.fullmatch(cells[0]):
            continue
        if len(cells) < least or any(cells[width:]):
            raise source.error(f"the row has {counted(len(cells), 'cell')}, not {width}", row.line)
        if not (cells[start] and cells[end]):
            raise source.error("the row does not name both ends of its leg", row.line)
        yield row


def _costs(
    source: Source, reader: CostCells, cells: list[str], lines: list[int], *, signed: bool
) -> Floats:
    try:
        costs = reader.costs(cells)
    except ValueError as error:
        raise source.error(f"the cost {error.args[1]}", lines[error.args[0]]) from None
    if signed:  # pgRouting's way to close one direction
        costs[costs < 0] = np.inf
    if (row := first_unusable(costs, allow_inf=True)) is not None:
        raise source.error(f"a cost {complaint(costs[row])}", lines[row])
    return costs


def _one_way(source: Source, cells: list[str], lines: list[int]) -> list[bool]:
    meanings = {cell: yes_or_no(cell) for cell in dict.fromkeys(cells)}
    for cell, meaning in meanings.items():
        if meaning is None:
            cause = f"oneway must be yes or no, not {quoted(cell)}"
            raise source.error(cause, lines[cells.index(cell)])
    return [bool(meanings[cell]) for cell in cells]


def _ways_back(source: Source, tails: Nodes, heads: Nodes, costs: Floats) -> Floats:
    there, back = tails.astype(np.int64) << 32 | heads, heads.astype(np.int64) << 32 | tails
    there = np.sort(there[tails != heads])
    if not len(there) or (there[np.searchsorted(there, back) % len(there)] == back).any():
        return np.full(len(costs), np.inf)
    advice = "to make them one-way, add the way back of any one pair with the cost NA"
    source.warn(f"no pair is listed both ways, so each is taken as two-way; {advice}")
    return costs


def _cheapest(tails: Nodes, heads: Nodes, costs: Floats) -> tuple[Nodes, Nodes, Floats]:
    """The open edges in order of their tails. Of parallel ones only the cheapest counts."""
    usable = np.flatnonzero((costs < np.inf) & (tails != heads))
    keys = tails[usable].astype(np.int64) << 32 | heads[usable]
    order = np.lexsort((costs[usable], keys))
    kept = usable[order[np.diff(keys[order], prepend=-1) > 0]]
    return tails[kept], heads[kept], costs[kept]
