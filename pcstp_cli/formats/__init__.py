"""Reads instances and tours, and writes results. Only this package knows file layouts."""

import json
import re
import sys
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import numpy as np

from pcstp_cli.arrays import Floats
from pcstp_cli.errors import InputError
from pcstp_cli.formats.output import (
    check_writable,
    spreadsheet_safe,
    write_atomically,
    write_result,
)
from pcstp_cli.instance import Instance

__all__ = [
    "check_writable",
    "expand",
    "read",
    "read_tour",
    "spreadsheet_safe",
    "write_atomically",
    "write_result",
]


def read(
    path: str | PathLike[str],
    *,
    min_prize: float | str | None = None,
    depot: str | int | None = None,
    costs: str | PathLike[str] | None = None,
    index: int | None = None,
) -> Instance:
    """Read an instance, whose format is recognised from its content. "-" is standard input."""
    text, name = _text(path), Path(path).stem
    instance = _tsplib(text, name) if "DIMENSION" in text else _layout(text, name)
    return instance if min_prize is None else instance.with_min_prize(min_prize)


def read_tour(path: str | PathLike[str], instance: Instance) -> list[int]:
    """The stops of a tour file, as 0-based positions in the instance."""
    text = _text(path)
    if text.startswith("{"):
        return list(json.loads(text)["tour"])
    return [int(stop) - 1 for stop in re.findall(r"(?m)^\d+", text.rpartition("_SECTION")[2])]


def expand(paths: Iterable[str | PathLike[str]]) -> list[tuple[Path, int | None]]:
    """Each instance in these files and folders, as a path and an `index` for `read`."""
    folders = (sorted(path.iterdir()) if path.is_dir() else [path] for path in map(Path, paths))
    return [(file, None) for folder in folders for file in folder]


def _text(path: str | PathLike[str]) -> str:
    try:
        return sys.stdin.read() if path == "-" else Path(path).read_text()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _layout(text: str, name: str) -> Instance:
    rows = [line for line in text.splitlines() if line.strip() and not line.startswith("#")]
    table = np.loadtxt(rows[len(rows[0].split()) == 1 :], ndmin=2)
    comment = text.partition("\n")[0][1:].strip() if text.startswith("#") else ""
    return Instance(
        costs=table[2:], prizes=table[0], penalties=table[1], name=name, comment=comment
    )


def _tsplib(text: str, name: str) -> Instance:
    header = dict(re.findall(r"(?m)^(\w+) *: *(\S+)", text))
    size, metric = int(header["DIMENSION"]), header["EDGE_WEIGHT_TYPE"]

    def section(key: str, first_column: int) -> Floats | None:
        found = re.search(key + r"_SECTION([-+.\de\s]*)", text)
        if found is None:
            return None
        return np.array(found[1].split(), float).reshape(size, -1)[:, first_column:].squeeze()

    return Instance(
        costs=section("EDGE_WEIGHT", 0),
        coordinates=section("NODE_COORD", 1),
        prizes=section("NODE_SCORE", 1),
        penalties=section("NODE_PENALTY", 1),
        min_prize=header.get("PRIZE_LIMIT"),
        metric="euclidean" if metric == "EXPLICIT" else metric,
        labels=range(1, size + 1),
        name=name,
    )
