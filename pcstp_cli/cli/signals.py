"""SIGINT and SIGTERM: quit at once while there is nothing to lose, else wind down."""

import os
import signal
import time
from collections.abc import Callable
from types import FrameType

# Signals often come in pairs, to a process and to its group, so only a later one is impatience.
GRACE_SECONDS = 3.0

_received: list[tuple[int, float]] = []  # each signal's number and time
_wind_down: Callable[[], object] | None = None


def install() -> None:
    signal.signal(signal.SIGINT, _handle)
    signal.signal(signal.SIGTERM, _handle)
    # A closed terminal should not cost the result either, but nohup has the last word.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, _handle)


def defer(wind_down: Callable[[], object] = lambda: None) -> None:
    """From now on a signal calls `wind_down`, and the command goes on to its end."""
    global _wind_down
    _wind_down = wind_down


def exit_status() -> int:
    """The shell's status for the first signal received, or 0."""
    return 128 + _received[0][0] if _received else 0


def _handle(number: int, _frame: FrameType | None) -> None:
    _received.append((number, time.monotonic()))
    if _wind_down is None or time.monotonic() - _received[0][1] > GRACE_SECONDS:
        # An exception would not do: an import in progress can swallow it or rename it.
        os._exit(exit_status())
    _wind_down()
