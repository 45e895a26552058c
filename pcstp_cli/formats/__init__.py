"""Reads instances and tours, and writes results. Only this package knows file layouts.

A reader is imported only when a file calls for it, which keeps the command's start-up short.
"""

from pcstp_cli.formats.instance_files import expand, read
from pcstp_cli.formats.names import spreadsheet_safe
from pcstp_cli.formats.output import check_writable, write_atomically
from pcstp_cli.formats.result_files import write_result
from pcstp_cli.formats.tour_files import UnknownStopError, read_tour

__all__ = [
    "UnknownStopError",
    "check_writable",
    "expand",
    "read",
    "read_tour",
    "spreadsheet_safe",
    "write_atomically",
    "write_result",
]
