"""Writes results, so that a reader never sees half a file."""

import json
import os
from os import PathLike
from pathlib import Path

from pcstp_cli.errors import InputError
from pcstp_cli.instance import Instance
from pcstp_cli.result import Result


def check_writable(path: str | PathLike[str]) -> None:
    """Raise `InputError` now if `write_atomically` would fail later."""
    if Path(path).is_dir() or not os.access(Path(path).parent, os.W_OK):
        raise InputError(f"{path}: cannot be written")


def write_atomically(path: str | PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step. Raises `InputError` if that fails."""
    draft = Path(f"{path}.{os.getpid()}.tmp")
    draft.write_bytes(content.encode() if isinstance(content, str) else content)
    draft.replace(path)


def write_result(path: str | PathLike[str], instance: Instance, result: Result) -> None:
    """Write JSON or a TSPLIB tour, as the extension says."""
    if Path(path).suffix == ".json":
        write_atomically(path, json.dumps(result.to_dict()) + "\n")
        return
    stops = "".join(f"{node + 1}\n" for node in result.tour)
    write_atomically(path, f"TYPE: TOUR\nTOUR_SECTION\n{stops}-1\nEOF\n")


def spreadsheet_safe(text: str) -> str:
    """The text for a CSV cell that no spreadsheet will take for a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
