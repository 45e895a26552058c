"""The cooling schedules of the three kinds of anneal."""

from typing import NamedTuple

from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.tuning import AnnealingTuning


class Schedule(NamedTuple):
    """One anneal: its length, and its first and last temperature and width."""

    steps: int
    hot: float
    cold: float
    first_width: float
    last_width: float


class Schedules:
    """The schedules for one instance."""

    def __init__(self, profile: InstanceProfile, tuning: AnnealingTuning) -> None:
        self._profile, self._tuning = profile, tuning

    def exploring(self, steps: float) -> Schedule:
        """An anneal that starts hot enough to change the tour's outline."""
        profile, tuning = self._profile, self._tuning
        hot, cold = tuning.map_exploring if profile.is_map else tuning.matrix_exploring
        hot = max(hot / profile.size_factor, tuning.least_cooling * cold)
        if not profile.is_map:
            steps *= tuning.matrix_exploring_share
        widths = (share * profile.room for share in tuning.exploring_widths)
        return self._schedule(steps, hot, cold, *widths)

    def refining(self, steps: float) -> Schedule:
        """An anneal that keeps the outline, and ends on the constraints."""
        size, room, tuning = self._profile.size, self._profile.room, self._tuning
        hot, cold = tuning.map_refining if self._profile.is_map else tuning.matrix_refining
        # A short anneal has no time to mend what much heat would break.
        hot *= min(1, max(tuning.least_heat, steps / (tuning.longest * size)))
        first = max(tuning.least_refining_width, tuning.refining_width * room)
        # With few nodes, a tour just short of the prize may be far cheaper than any near it that
        # has enough, and only an all but hard constraint gets the search past it.
        last = first / tuning.refining_narrowing * min(1, room / tuning.small_size) ** 3
        return self._schedule(steps, hot, cold, first, last)

    def quench(self) -> Schedule:
        """A short cold anneal, which makes a tour that is nearly feasible feasible."""
        tuning, cold = self._tuning, self._tuning.quench_temperature
        steps = tuning.quench_steps * self._profile.size
        return self._schedule(steps, cold, cold, *tuning.quench_widths)

    def _schedule(
        self, steps: float, hot: float, cold: float, first_width: float, last_width: float
    ) -> Schedule:
        unit = self._profile.unit
        return Schedule(int(steps), hot * unit, cold * unit, first_width, last_width)
