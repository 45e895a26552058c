"""Finds the header of a table of stops, and what each of its columns means."""

import itertools
import re
from typing import NamedTuple

from pcstp_cli.formats.source import Source
from pcstp_cli.formats.table import DELIMITERS, split

# Each role's own name comes first. Case, spaces, punctuation and units in brackets don't count.
SYNONYMS = {
    "name": "name stopname id stopid nodeid label stop node city town place location site customer",
    "x": "x xcoord xcoordinate coordx xpos posx easting",
    "y": "y ycoord ycoordinate coordy ypos posy northing",
    "lat": "lat latitude stoplat",
    "lon": "lon lng long longitude stoplon",
    "prize": "prize prizes profit reward score value revenue",
    "penalty": "penalty penalties skippenalty skipcost penaltycost",
    "required": "required mandatory mustvisit must compulsory isrequired",
}
ROLES = {word: role for role, words in SYNONYMS.items() for word in words.split()}
MAX_TITLE_LINES = 100
MAX_HEADER_LENGTH = 10_000


class Header(NamedTuple):
    line: int
    delimiter: str
    titles: list[str]

    def columns(self, source: Source) -> dict[str, int]:
        """The column for each role that the table has."""
        words = [keyword(title) for title in self.titles]
        columns = {}
        for role, synonyms in SYNONYMS.items():
            present = [word for word in synonyms.split() if word in words]
            # A role's own name beats its synonyms, and any name will do for a stop.
            rivals = present[:1] if role == "name" or role in present else present
            found = [column for column, word in enumerate(words) if word in rivals]
            if len(found) > 1:
                both = " and ".join(repr(self.titles[column]) for column in found[:2])
                raise source.error(f"the columns {both} both give the {role}; keep one", self.line)
            if found:
                columns[role] = found[0]
        return columns


def keyword(title: str) -> str:
    return re.sub(r"[(\[].*|[\W_]", "", title.casefold())


def find_header(source: Source) -> Header | None:
    """The line near the top, and the delimiter, that give the most known columns."""
    best, most = None, 0
    lines = (line for line in source.head.lines() if line[1].strip(" \t,;"))
    for (line, text), delimiter in itertools.product(
        itertools.islice(lines, MAX_TITLE_LINES), DELIMITERS
    ):
        titles = split(text[:MAX_HEADER_LENGTH].lstrip("# "), delimiter)
        known = len({ROLES.get(keyword(title)) for title in titles} - {None})
        if text.lstrip().startswith("#") and delimiter != " ":
            titles = split(text[:MAX_HEADER_LENGTH], delimiter)
        # A sentence splits at spaces too, but most of its words are no column names.
        prose = delimiter == " " and 3 * known < 2 * len(titles)
        # Of two equal lines, one that is no comment is the header.
        merit = 2 * known - text.lstrip().startswith("#")
        if merit > most and not prose:
            best, most = Header(line, delimiter, titles), merit
    return best
