"""Recognises an instance file by its content, and hands it to its reader."""

import itertools
import re
from collections.abc import Iterable
from numbers import Integral
from os import fspath
from pathlib import Path

from numpy.typing import ArrayLike

from pcstp_cli.errors import InputError
from pcstp_cli.formats.instances.draft import Draft, Request
from pcstp_cli.formats.text.names import quoted
from pcstp_cli.formats.text.source import Source, StrPath, open_source
from pcstp_cli.model.instance import Instance

# In a folder, these are the files that lie beside instances.
NOT_INSTANCES = ".md .rst .tex .pdf .png .svg .py .tour .sol .json .jsonl"

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_TSPLIB = re.compile(
    r"(?im)^[^\S\n]*+(?:(?:DIMENSION|EDGE_WEIGHT_TYPE)[^\S\n]*:|TYPE[^\S\n]*:[^\S\n]*\w*TSP"
    r"|DIMENSION[ \t=]+\d|[A-Z_]+_SECTION[^\S\n]*(?::|$))"
)
_WORDED = re.compile(r"[^-+.\deE\s]")


def read(
    path: StrPath,
    *,
    min_prize: float | str | None = None,
    depot: str | int | None = None,
    costs: StrPath | None = None,
    index: int | None = None,
    end: str | int | None = None,
    closed: bool = True,
    max_length: float | None = None,
    service: ArrayLike | None = None,
    speed: float | None = None,
    goal: str | None = None,
) -> Instance:
    """Read an instance, whose format is recognised from its content. "-" is standard input.

    `min_prize` is an amount or a percentage, and overrides the file's. `depot` is a stop's label.
    `costs` is the path of a road matrix for a CSV of stops, and `index` picks an instance of an
    `.npz`, from 0. `end` is a label if it is a string, and else a position. The rest are those of
    `Instance`. Raises `InputError`; what is doubtful but usable gets a `PcstpWarning`.
    """
    request = Request(
        min_prize=min_prize,
        depot=depot,
        end=end,
        closed=closed,
        max_length=max_length,
        service=service,
        speed=speed,
        goal=goal,
    )
    if index is not None and not isinstance(index, Integral):
        raise InputError(f"index must be a whole number, not {index!r}")
    if costs is not None and str(costs) == str(path) == "-":
        raise InputError("the stops and their costs cannot both come from standard input")
    with open_source(path) as source:
        if source.start.startswith(_ZIP):
            from pcstp_cli.formats.instances.npz import read_npz

            _refuse_costs(source, costs)
            draft = read_npz(source, index)
        elif index is not None:
            raise source.error("--index picks an instance of an .npz data set, which this is not")
        else:
            draft = _read_text(source, request, costs)
            draft.comment = _leading_comment(source) or draft.comment
        if fspath(path) != "-":
            draft.name = Path(Path(path).name.removesuffix(".gz")).stem
        if index is not None:
            draft.name += f"[{index}]"
        return draft.instance(request)


def expand(paths: Iterable[StrPath]) -> list[tuple[Path, int | None]]:
    """Each instance in these files and folders, as a path and an `index` for `read`.

    A file that cannot be read is listed once, so that `read` reports it in its turn.
    """
    files = (file for path in map(Path, paths) for file in _files(path))
    return [(file, index) for file in files for index in _indices(file)]


def _read_text(source: Source, request: Request, costs: StrPath | None) -> Draft:
    top = _first_lines(source)
    # The searches for keywords and for a header are spared where there are only bare numbers.
    worded = any(_WORDED.search(text[:200]) for _, text in top)
    if worded and _TSPLIB.search(source.head.text):
        from pcstp_cli.formats.instances.tsplib import read_tsplib

        _refuse_costs(source, costs)
        return read_tsplib(source, request.ignores_cost_limit)
    if top and _is_orienteering(top):
        from pcstp_cli.formats.instances.orienteering import read_orienteering

        _refuse_costs(source, costs)
        return read_orienteering(source)
    if worded and (draft := _read_table(source, request, costs)) is not None:
        return draft
    _refuse_costs(source, costs)
    if top and not re.match(r"[-+.]?\d|(?i:nan|inf)\b", top[0][1]):
        cause = "not an instance: expected numbers, TSPLIB keywords or a CSV header (name,x,y,...)"
        raise source.error(f"{cause}, but found {quoted(top[0][1])}", top[0][0])
    from pcstp_cli.formats.instances.layouts import read_layout

    return read_layout(source)


def _is_orienteering(top: list[tuple[int, str]]) -> bool:
    """Chao's first line is "n 32". Tsiligirides has two numbers above rows of three."""
    rows = [text[:200].replace(";", " ").split() for _, text in top]
    if len(rows[0]) != 2 or not rows[0][1][0].isdigit():
        return False
    return rows[0][0].lower() == "n" or (rows[0][0][0].isdigit() and {*map(len, rows[1:])} == {3})


def _read_table(source: Source, request: Request, costs: StrPath | None) -> Draft | None:
    from pcstp_cli.formats.instances.stops import read_stops
    from pcstp_cli.formats.instances.stops_header import find_header
    from pcstp_cli.formats.matrices.road_matrix import read_road_matrix

    if (header := find_header(source)) is None:
        return None
    draft = read_stops(source, header, costs is not None, request.max_length is not None)
    if costs is not None:
        with open_source(costs) as roads:
            draft.costs = read_road_matrix(roads, draft.labels)
    return draft


def _refuse_costs(source: Source, costs: StrPath | None) -> None:
    if costs is not None:
        raise source.error("--costs goes with a CSV of stops under a header, which this is not")


def _first_lines(source: Source) -> list[tuple[int, str]]:
    """The first few lines that are neither blank nor comments."""
    lines = ((line, text.partition("#")[0].strip()) for line, text in source.head.lines())
    return list(itertools.islice((line for line in lines if line[1]), 3))


def _leading_comment(source: Source) -> str:
    first_line = source.head.text.lstrip().partition("\n")[0]
    return first_line.strip("# \t,;") if first_line.startswith("#") else ""


def _files(path: Path) -> list[Path]:
    try:
        entries = sorted(path.iterdir(), key=_natural_order)
    except OSError:
        return [path]
    return [
        entry
        for entry in entries
        if entry.is_file()
        and entry.suffix.lower() not in NOT_INSTANCES.split()
        and not entry.name.upper().startswith((".", "README", "LICENSE"))
    ]


def _natural_order(path: Path) -> str:
    """A key that puts v20 before v100."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name)


def _indices(path: Path) -> Iterable[int | None]:
    try:
        # Looking into a pipe would use it up.
        if path.is_file():
            with open_source(path) as source:
                if source.start.startswith(_ZIP):
                    from pcstp_cli.formats.instances.npz import count_instances

                    return range(count_instances(source))
    except (InputError, OSError):
        pass
    return [None]
