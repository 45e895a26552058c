"""How many members each population has.

A population of twice the size takes about twice the time, and ends about half as far from the
optimum. One that the time limit cuts short gives almost nothing.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from pcstp_cli.tour.run import TourRun
from pcstp_cli.tour.search.tuning import Tuning

INSTANT = 1e-6  # seconds; a clock may not have moved between two readings


class Sizes:
    """Each population is larger than the last by a factor, up to `most`."""

    def __init__(self, first: int, most: int, tuning: Tuning) -> None:
        self.first, self._most, self._tuning = first, most, tuning
        self._grown = self._planned = 0
        self.awaits_timing = False  # whether it needs some crossovers to tell the size

    def begin(self, generations: int, *, is_strict: bool) -> None:
        """A population begins, after so many generations of the run."""
        tuning = self._tuning
        if is_strict:
            self._planned = self.first
            return
        # Populations that converge at once earn no growth, or a generation's cost would explode.
        earned = min(tuning.growth * self._grown, tuning.members_per_generation * generations)
        self._planned = self._grown = max(self.first, min(earned, self._most))

    def missing(self, founded: int) -> int:
        """How many more founders the population is to get."""
        return self._planned - founded

    def kept(self, size: int) -> int:
        """How many of so many members go on to the next generation."""
        return size

    @contextmanager
    def timing(self, crossovers: int) -> Iterator[None]:
        """Around the crossovers of a generation."""
        yield


class TimedSizes(Sizes):
    """Once the time limit is in sight, a population is as large as the time left allows.

    `guess` is the seconds that a founder takes, until some have been timed.
    """

    def __init__(self, first: int, most: int, tuning: Tuning, run: TourRun, guess: float) -> None:
        super().__init__(first, most, tuning)
        self._time_left, self._work, self._guess = run.time_left, run.work, guess
        self._sight = max(tuning.sight, run.form.size // tuning.nodes_per_sight)
        self._time = math.inf  # that was left when this population began
        self._in_sight = 0  # if the time allows fewer members than this, it gets them all
        self._per_crossover = 0.0  # seconds, as last timed

    def begin(self, generations: int, *, is_strict: bool) -> None:
        super().begin(generations, is_strict=is_strict)
        planned, self._time = self._planned, self._time_left()
        self._in_sight = planned if is_strict else min(self._sight * planned, self._most)
        self._per_crossover, self.awaits_timing = 0.0, True

    def missing(self, founded: int) -> int:
        tuning, spent = self._tuning, max(self._time - self._time_left(), INSTANT)
        founding = spent / founded if founded else self._guess
        breeding = max(tuning.crossovers * self._per_crossover, tuning.least_breeding * founding)
        seconds = tuning.fitted_share * self._work.search_share * self._time
        fitting = max(2, int(seconds / (founding + breeding)))
        return max(0, (fitting if fitting < self._in_sight else self._planned) - founded)

    def kept(self, size: int) -> int:
        """Members go a few at a time, so that one slow generation costs little."""
        seconds = self._work.search_share * self._time_left() / self._tuning.generations_left
        fewer = int(size * self._tuning.shrinkage)
        is_late = size * self._per_crossover > seconds and fewer >= self._tuning.least_size
        return fewer if is_late else size

    @contextmanager
    def timing(self, crossovers: int) -> Iterator[None]:
        before = self._time_left()
        yield
        self._per_crossover = (before - self._time_left()) / crossovers
        self.awaits_timing = False
