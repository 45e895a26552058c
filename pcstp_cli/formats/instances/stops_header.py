"""Finds the header of a table of stops, and what each of its columns means."""

import itertools
import re
from typing import NamedTuple

from pcstp_cli.formats.text.source import Source
from pcstp_cli.formats.text.table import DELIMITERS, split

# Each role's own name comes first. Case, spaces, punctuation and units in brackets don't count.
SYNONYMS = {
    "name": "name stopname id stopid nodeid label stop node city town place location site customer",
    "x": "x xcoord xcoordinate coordx xpos posx easting",
    "y": "y ycoord ycoordinate coordy ypos posy northing",
    "lat": "lat latitude stoplat",
    "lon": "lon lng long longitude stoplon",
    "prize": "prize prizes profit reward score value revenue",
    "penalty": "penalty penalties skippenalty skipcost penaltycost",
    "service": "service servicetime serviceminutes servicemin servicemins serviceduration",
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
            rivals = present[:1] if role in ("name", "service") or role in present else present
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
    lines = ((line, text) for line, text in source.head.lines() if text.strip(" \t,;"))
    candidates = [
        Header(line, delimiter, split(re.sub(r"^\s*# +", "#", text[:MAX_HEADER_LENGTH]), delimiter))
        for line, text in itertools.islice(lines, MAX_TITLE_LINES)
        if re.search("[A-DF-Za-df-z]", text)
        for delimiter in DELIMITERS
    ]
    best = max(candidates, key=_merit, default=None)
    return best if best is not None and _merit(best) > 0 else None


def _merit(header: Header) -> float:
    roles = {ROLES.get(keyword(title)) for title in header.titles} - {None}
    # A sentence splits at spaces too, but most of its words are no column names.
    if not roles or (header.delimiter == " " and 3 * len(roles) < 2 * len(header.titles)):
        return 0
    if not header.titles[0].startswith("#") or header.titles[0] == "#":
        return len(roles)
    # NumPy writes a header as a comment. It must place the stops, and yields to a real one.
    return len(roles) - 0.5 if roles >= {"x", "y"} or roles >= {"lat", "lon"} else 0
