"""Splits a TSPLIB instance into its keywords and sections, and refuses those we cannot honour."""

import re
from typing import NamedTuple

from pcstp_cli.formats.text.names import quoted
from pcstp_cli.formats.text.numbers import Numbers
from pcstp_cli.formats.text.source import Block, Source
from pcstp_cli.model.limits import MAX_COORDINATE_NODES

KEYWORDS = {
    *("NAME", "COMMENT", "TYPE", "TPYE", "DIMENSION", "PRIZE_LIMIT", "COST_LIMIT"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
}
SECTIONS = {
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "DEPOT_SECTION"),
    *("NODE_SCORE_SECTION", "NODE_PENALTY_SECTION"),
}
SPELLINGS = {"PRIZE_SECTION": "NODE_SCORE_SECTION", "PENALTY_SECTION": "NODE_PENALTY_SECTION"}
TYPES = ("TSP", "ATSP", "PCTSP", "APCTSP", "PCATSP", "OP")
VEHICLES = "(?:NUM_|NO_OF_)?(?:VEHICLES?|SALESMEN)"
# Constraints of other problems, by a pattern for their keywords.
UNMODELLED = {
    "CAPACITY|DEMAND.*": "vehicle capacity",
    ".*TIME_?WINDOW.*|SERVICE_TIME.*|RELEASE_TIME.*": "time windows",
    "FIXED_EDGE.*": "fixed edges",
    "EDGE_DATA.*": "a list of allowed edges",
    "DISTANCE|MAX_.*|.*_LIMIT|TMAX": "a limit on the route",
    VEHICLES: "several vehicles",
    "GTSP_SET.*|PRECEDENCE.*|PICKUP.*": "sets or orders of nodes",
}
MAX_KEYWORD_LINES = 10_000

# A line that starts with a word; searching for the line end first is far faster than for ^.
_WORD_LINE = re.compile(r"\n[^\S\n]*+(?!(?i:nan|inf|infinity)\b)([^\W\d]\w*)(.*)")


class Entry(NamedTuple):
    line: int
    value: str


class Document:
    """The keywords and sections of a file, in whatever order it has them."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.entries: dict[str, Entry] = {}
        self.sections: dict[str, Numbers] = {}
        self.size = 0
        self._section = ""
        self._keyword_lines = 0
        self._ended = False
        for block in source.blocks():
            rest = block if self._ended else self._split(block)
            if rest and (line := next((at for at, text in rest.lines() if _is_data(text)), None)):
                source.warn("all that follows EOF is ignored", line)
                break

    def value(self, key: str) -> str:
        """The first word of a keyword's value, in capitals; "" if there is none."""
        words = self.entries[key].value.upper().split() if key in self.entries else []
        return words[0] if words else ""

    def error(self, cause: str, key: str) -> Exception:
        return self.source.error(cause, self.entries[key].line if key in self.entries else None)

    def _split(self, block: Block) -> Block | None:
        """Returns what follows EOF, if the block has that."""
        text, line, done = "\n" + block.text, block.line - 1, 0
        for found in _WORD_LINE.finditer(text):
            self._add_data(Block(line, text[done : found.start()]))
            line += text.count("\n", done, found.end())
            done = found.end()
            if found[1].upper() == "EOF":
                self._ended = True
                return Block(line, text[done:])
            self._add_word_line(line, found[1], found[2].strip())
        self._add_data(Block(line, text[done:]))
        return None

    def _add_word_line(self, line: int, word: str, rest: str) -> None:
        self._keyword_lines += 1
        if self._keyword_lines > MAX_KEYWORD_LINES:
            raise self.source.error(f"over {MAX_KEYWORD_LINES:,} lines of keywords", line)
        key = SPELLINGS.get(word.upper(), word.upper())
        value = rest.lstrip(":= \t\xa0")
        section, self._section = self._section, ""
        if key in SECTIONS:
            self._open_section(line, key)
            self._add_data(Block(line, value))
        elif key in KEYWORDS:
            self._set(line, key, value)
        elif not (re.fullmatch(VEHICLES, key) and re.fullmatch(r"0*1(\.0*)?", value)):
            self._refuse_constraint(line, key)
            if rest.startswith((":", "=")):
                self.source.warn(f"the unknown keyword {quoted(word)} is ignored", line)
            elif self.entries:  # above the first keyword it is a title
                expected = "a number or a keyword" if section else "a TSPLIB keyword"
                raise self.source.error(f"{quoted(word)} is not {expected}", line)

    def _open_section(self, line: int, key: str) -> None:
        if key in self.sections:
            raise self.source.error(f"{key} is repeated from line {self.entries[key].line}", line)
        self.entries[key], self.sections[key] = Entry(line, ""), Numbers(self.source)
        self._section = key
        self._check_size()

    def _set(self, line: int, key: str, value: str) -> None:
        earlier = self.entries.setdefault(key, Entry(line, value))
        if earlier.value != value and key != "COMMENT":
            raise self.source.error(f"{key} disagrees with line {earlier.line}", line)
        if key in ("TYPE", "TPYE") and self.value(key) not in ("", *TYPES):
            if self.value(key) == "TOUR":
                raise self.source.error("this is a tour, not an instance", line)
            cause = f"TYPE {quoted(value)} has constraints that a PCTSP does not"
            raise self.source.error(f"{cause}; to solve it without them, make it TSP", line)
        if key == "DIMENSION" and earlier.line == line:
            if not re.fullmatch(r"\+?\d{1,18}(\.\d*)?(E\+?\d\d?)?", size := self.value(key)):
                raise self.source.error(f"DIMENSION {quoted(value)} is not a number of nodes", line)
            if not float(size).is_integer():
                raise self.source.error(f"DIMENSION {size} is not a whole number", line)
            self.size = int(float(size))
            self.source.expect(self.size, line, matrix=False)
        if key in ("DIMENSION", "EDGE_WEIGHT_TYPE") and earlier.line == line:
            self._check_size()

    def _check_size(self) -> None:
        explicit = self._section == "EDGE_WEIGHT_SECTION"
        if self.size and (explicit or self.value("EDGE_WEIGHT_TYPE") == "EXPLICIT"):
            self.source.expect(self.size, self.entries["DIMENSION"].line, matrix=True)

    def _refuse_constraint(self, line: int, key: str) -> None:
        if key in ("TOUR_SECTION", "NODE_SEQUENCE_SECTION"):
            raise self.source.error("this is a tour, not an instance", line)
        found = [what for pattern, what in UNMODELLED.items() if re.fullmatch(pattern, key)]
        if found or key.endswith("_SECTION"):
            cause = f"states {found[0]}, which is not modelled" if found else "is not supported"
            advice = "to solve the file as a PCTSP without it, delete it"
            raise self.source.error(f"{quoted(key)} {cause}; {advice}", line)

    def _add_data(self, block: Block) -> None:
        if not self._section:
            self._refuse_stray_data(block)
            return
        numbers = self.sections[self._section]
        numbers.extend(block)
        # The exact count is checked later; this only stops a flood early.
        most = 4 * (self.size or MAX_COORDINATE_NODES) + 1
        if self._section == "EDGE_WEIGHT_SECTION":
            most = self.size**2 or len(numbers)
        if len(numbers) > most:
            limit = f"DIMENSION {self.size}" if self.size else "the limit on nodes"
            raise numbers.error(f"{self._section} has surplus data for {limit}", most)

    def _refuse_stray_data(self, block: Block) -> None:
        if self.entries and not block.text.isspace():
            for line, text in block.lines():
                if data := text.partition("#")[0].strip():
                    raise self.source.error(f"{quoted(data)} is outside any section", line)


def _is_data(text: str) -> bool:
    return text.partition("#")[0].strip().upper() not in ("", "EOF")
