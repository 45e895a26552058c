"""A table of stops as a spreadsheet saves it: finds its header, and reads its rows."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from pcstp_cli.formats.instances.columns import TENTATIVE, Choices, Columns, find_column, role_of
from pcstp_cli.formats.instances.stop_table import StopTable
from pcstp_cli.formats.text.notation import is_number
from pcstp_cli.formats.text.source import Source
from pcstp_cli.formats.text.table import DELIMITERS, Row, rows, split
from pcstp_cli.formats.text.units import split_unit
from pcstp_cli.wording import counted

MAX_TITLE_LINES = 100
MAX_HEADER_LENGTH = 10_000
NUMERIC = ("x", "y", "lat", "lon", "prize", "penalty")


class Header(NamedTuple):
    """Without a header, the titles are empty and the line is the one above the first row."""

    line: int
    delimiter: str
    titles: list[str]


def find_header(source: Source, choices: Choices) -> Header | None:
    """The line near the top, and the delimiter, that give the most known columns."""
    lines = ((line, text) for line, text in source.head.lines() if text.strip(" \t,;"))
    candidates = [
        Header(line, delimiter, split(re.sub(r"^\s*# +", "#", text[:MAX_HEADER_LENGTH]), delimiter))
        for line, text in itertools.islice(lines, MAX_TITLE_LINES)
        if choices or re.search("[A-DF-Za-df-z]", text)
        for delimiter in DELIMITERS
    ]
    best = max(candidates, key=lambda header: _merit(header, choices), default=None)
    if best is not None and _merit(best, choices) > 0:
        return best
    return _by_position(candidates, choices) if choices else None


def has_headless_rows(source: Source, delimiter: str) -> bool:
    """Whether the last rows at the top are alike, and could be stops: few cells, some numbers."""
    lines = [text[:MAX_HEADER_LENGTH] for _, text in source.head.lines() if text.strip()]
    last = [split(text, delimiter) for text in lines[-3:]]
    if len({*map(len, last)}) > 1 or not all(sum(map(is_number, cells)) >= 2 for cells in last):
        return False
    named = not any(is_number(cells[0]) for cells in last)
    return named or (delimiter in ",|" and not any(" " in cells[0] for cells in last))


def read_table(source: Source, header: Header, choices: Choices) -> StopTable:
    place = header.line if any(header.titles) else None
    columns = Columns(source, header.titles, choices, place)
    return StopTable(source, columns, _rows(source, header, columns), place, header.delimiter)


def _rows(source: Source, header: Header, columns: Columns) -> Iterator[Row]:
    titles = header.titles
    titled = [column for column, title in enumerate(titles) if title or not any(titles)]
    width = max(*titled, *columns.roles.values(), *columns.ignored, 0) + 1
    # An empty last cell is often left out, but a missing number means a truncated row.
    needed = [column for role, column in columns.roles.items() if role in ("name", *NUMERIC)]
    least = max(needed, default=0) + 1
    for line, cells in rows(source, header.delimiter, header.line + 1):
        if len(cells) < least or any(cells[width:]):
            first = "the header" if any(titles) else "the first"
            cause = f"the row has {counted(len(cells), 'cell')}, but {first} has {width}"
            if len(cells) > width and header.delimiter in ", ":
                cause += f"; put quotes around a cell that holds {header.delimiter!r}"
            raise source.error(cause, line)
        yield Row(line, cells)


def _merit(header: Header, choices: Choices) -> float:
    titles = header.titles
    roles = set(map(role_of, titles)) - {None, *TENTATIVE}
    if _holds_a_stop(titles, choices):
        return 0
    named = (column for _, column in choices if not column.isdigit())
    known = len(roles) + sum(find_column(titles, column) is not None for column in named)
    # A sentence splits at spaces too, but most of its words are no column names.
    if not known or (header.delimiter == " " and 3 * known < 2 * len(titles)):
        return 0
    if not titles[0].startswith("#") or titles[0] == "#":
        return known
    # NumPy writes a header as a comment. It must place the stops, and yields to a real one.
    return known - 0.5 if roles >= {"x", "y"} or roles >= {"lat", "lon"} else 0


def _holds_a_stop(cells: list[str], choices: Choices) -> bool:
    """Whether a column that was chosen by position, to hold numbers, has one in this row."""
    places = [int(at) for role, at in choices if role in NUMERIC and re.fullmatch(r"\d{1,9}", at)]
    found = (cells[place - 1] for place in places if 0 < place <= len(cells))
    return any(is_number(split_unit(cell)[0].rstrip("°º NSEW")) for cell in found)


def _by_position(candidates: list[Header], choices: Choices) -> Header | None:
    """No title is known. The first row that is wide enough is the header, unless it is a stop."""
    least = max((int(at) for _, at in choices if re.fullmatch(r"\d{1,9}", at)), default=1)
    usable = [each for each in candidates if each.titles and not each.titles[0].startswith("#")]
    wide = [each for each in usable if len(each.titles) >= least]
    widest = max(usable, key=lambda each: (each.delimiter != " ", len(each.titles)), default=None)
    # The rows show the delimiter better than a title does.
    last = [each for each in wide if each.line == wide[-1].line and len(each.titles) > 1]
    fitting = (each for each in wide if not last or each.delimiter == last[0].delimiter)
    if (first := next(fitting, widest)) is None:
        return None
    has_numbers = any(role in NUMERIC for role, _ in choices)
    if has_numbers and not _holds_a_stop(first.titles, choices):
        return first
    return Header(first.line - 1, first.delimiter, [""] * len(first.titles))
