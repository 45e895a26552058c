"""Rows of cells from delimited text."""

import csv
import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from pcstp_cli.formats.notation import is_number
from pcstp_cli.formats.source import Source

if TYPE_CHECKING:
    from _csv import Reader

# In order of preference: a comma may also be a decimal mark, and a space part of a name.
DELIMITERS = ("\t", ";", ",", "|", " ")


class Row(NamedTuple):
    line: int
    cells: list[str]


def split(text: str, delimiter: str) -> list[str]:
    """The cells of one line; none if it cannot be split."""
    try:
        return _trimmed(next(_reader(iter([text]), delimiter)))
    except csv.Error:
        return []


def rows(source: Source, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """The rows from `first_line` on, with their cells trimmed, less empty rows and comments."""
    first_line = max(first_line, source.head.line)
    lines = (text for number, text in source.lines() if number >= first_line)
    # A quote that is never closed would swallow the rest of the file, this last line included.
    reader = _reader(itertools.chain(lines, ["\x03"]), delimiter)
    line = first_line
    try:
        for cells in reader:
            if cells and cells[-1].rstrip("\n").endswith("\x03"):
                if cells != ["\x03"]:
                    raise source.error("a quotation mark is never closed", line)
            elif any(cells) and any(cells := _trimmed(cells)) and not _is_comment(cells):
                yield Row(line, cells)
            line = first_line + reader.line_num
    except csv.Error:
        raise source.error("a cell is too long; is a quotation mark not closed?", line) from None


def _reader(lines: Iterator[str], delimiter: str) -> "Reader":
    if delimiter == " ":
        lines = (text.strip().replace("\t", " ") for text in lines)
    return csv.reader((f"{text}\n" for text in lines), delimiter=delimiter, skipinitialspace=True)


def _trimmed(cells: list[str]) -> list[str]:
    return list(map(str.strip, cells))


def _is_comment(cells: list[str]) -> bool:
    """A stop may be called "#1", so a row with numbers in it is never a comment."""
    return cells[0].startswith("#") and not any(map(is_number, cells[1:]))
