"""The cooling schedules of the four kinds of anneal."""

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
    multiplier_rate: float = 0.0  # share of the augmented Lagrangian's full update
    region_share: float = 0.0  # of the steps, that go to kicks of whole regions
    # If it is not 0, the first descent has this width, and then sets the multipliers.
    opening_width: float = 0.0


class Schedules:
    """The schedules for one instance."""

    def __init__(self, profile: InstanceProfile, tuning: AnnealingTuning) -> None:
        self._profile, self._tuning = profile, tuning
        self.longest = tuning.longest * profile.span

    def exploring(self, steps: float) -> Schedule:
        """An anneal of a rough start, for whose regions the multipliers may be far off."""
        tuning, opening = self._tuning, self._tuning.opening_width * self._profile.room
        schedule = self.varying(steps)
        opening *= self._profile.is_map  # elsewhere all starts want much the same multipliers
        share = min(schedule.region_share, tuning.exploring_region_share)
        return schedule._replace(region_share=share, opening_width=opening)

    def varying(self, steps: float) -> Schedule:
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
        room, tuning = self._profile.room, self._tuning
        hot, cold = tuning.map_refining if self._profile.is_map else tuning.matrix_refining
        # A short anneal has no time to mend what much heat would break.
        hot *= min(1, max(tuning.least_heat, steps / self.longest))
        first = max(tuning.least_refining_width, tuning.refining_width * room)
        # With few nodes, a tour just short of the prize may be far cheaper than any near it that
        # has enough, and only an all but hard constraint gets the search past it.
        last = first / tuning.refining_narrowing * min(1, room / tuning.small_size) ** 3
        return self._schedule(steps, hot, cold, first, last)

    def quench(self) -> Schedule:
        """A short cold anneal, which makes a tour that is nearly feasible feasible."""
        tuning, cold = self._tuning, self._tuning.quench_temperature
        steps = tuning.quench_steps * self._profile.span
        return self._schedule(steps, cold, cold, *tuning.quench_widths)._replace(region_share=0)

    def _schedule(
        self, steps: float, hot: float, cold: float, first_width: float, last_width: float
    ) -> Schedule:
        tuning, unit = self._tuning, self._profile.unit
        # A short anneal has few updates, so each must go further.
        rate = min(max(tuning.multiplier_rate, tuning.rate_steps / (steps + 1)), tuning.most_rate)
        share = 0 if self._profile.form.required.all() else tuning.region_share
        return Schedule(int(steps), hot * unit, cold * unit, first_width, last_width, rate, share)
