"""Time, in two forms: the wall clock, which ends a run, and counted work, which steers it."""

import time
from dataclasses import dataclass

from pcstp_cli._ext.core.deadline import Deadline


class Clock:
    """Wall time since `started`, a reading of `time.monotonic`, with a deadline at `limit`."""

    def __init__(self, limit: float, started: float | None = None) -> None:
        self._started = time.monotonic() if started is None else started
        self.deadline = Deadline(limit - self.seconds)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started


@dataclass(slots=True)
class Work:
    """Seconds estimated from counted steps. A part adds the cost of each thing that it has done.

    Decisions read this, so that a seed repeats its run at any speed. Only the size of the last
    populations before a time limit depends on the clock.
    """

    search: float = 0.0
    proof: float = 0.0
    search_share: float = 1.0  # of the time from now on, as far as can be told
