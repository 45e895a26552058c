"""How the work is shared between the search and the proof.

It is all reckoned in counted work, never by the clock, so that a seed repeats its run.
"""

import math
from bisect import bisect_right
from enum import IntEnum

from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.options import Options
from pcstp_cli.ecs.stopping import DEFAULT_SECONDS
from pcstp_cli.tour.proof import effort
from pcstp_cli.tour.proof.tuning import Tuning
from pcstp_cli.tour.run import TourIncumbent

LEAST_SLICES = 12  # that the first-order method is worth starting for; a round takes about two


class Stage(IntEnum):
    """How a subproblem came about."""

    FIRST_ORDER = 0  # it is the root, for the first-order method
    ROOT = 1  # the simplex method has not yet had its LP
    TREE = 2  # from a split by the simplex method


class Scheduler:
    """Follows the bound as the proof works, and says whose turn it is."""

    def __init__(
        self,
        size: int,
        options: Options,
        incumbent: TourIncumbent,
        work: Work,
        tuning: Tuning,
        *,
        has_regions: bool = False,
    ) -> None:
        self._incumbent, self._work, self._tuning = incumbent, work, tuning
        self._exact, self._open_ended = options.method == "exact", options.open_ended
        # Proofs get harder with size much faster than searches do.
        ease, limit = (self._tuning.easy_size / size) ** 3, options.time_limit
        self._horizon = DEFAULT_SECONDS / 2 if limit is None else limit
        # On a map the LP guides the search little, so it must earn its time by a proof.
        self._ease = min(
            1.0, ease * (min(1.0, self._horizon / self._tuning.easy_time) if has_regions else 1)
        )
        # The first slice cannot be cut short: first-order iterations on a map, and else a pricing.
        entries, pairs = (tuning.iterations * size, 0) if has_regions else (0, size**2)
        self._first_slice = effort.seconds(entries=entries, steps=5 * pairs)
        # The first-order method brings most of the bound, so it is due even where no proof is.
        least = tuning.first_order_ratio * min(1.0, self._horizon / tuning.first_order_time) ** 3
        fits = LEAST_SLICES * self._first_slice < least * self._horizon
        self._first_order_ratio, self._stage = least if fits else 0, Stage.FIRST_ORDER
        self._works, self._bounds = [0.0], [0.0]  # each better bound, and the work it took

    def note_progress(self, stage: Stage) -> None:
        """Call this after each slice of the proof."""
        self._stage = stage
        bound = self._incumbent.lower_bound
        if bound is not None and bound > self._bounds[-1]:
            self._works.append(self._work.proof)
            self._bounds.append(bound)

    @property
    def proof_is_likely(self) -> bool:
        """Whether the proof is needed at any cost, is too young to judge, or is due in time."""
        if self._exact or self._incumbent.best is None:
            return True
        tuning = self._tuning
        trial = tuning.trial if self._gap < tuning.wide_gap else tuning.short_trial
        on_trial = self._work.proof + self._first_slice < trial * self._ease**0.5
        return on_trial or self._ends_in_time()

    def proof_is_due(self, *, search_stalled: bool) -> bool:
        """Whether the next turn is the proof's."""
        if search_stalled and self._open_ended and not self._exact:
            return True  # only the proof keeps this run going
        earned = self.ratio(search_stalled=search_stalled) * self._work.search
        return self._work.proof + self._first_slice <= earned

    def ratio(self, *, search_stalled: bool) -> float:
        """The work that the proof should now have had, over the search's."""
        tuning = self._tuning
        ease = 1 if self._exact else self._ease
        ratio = tuning.ratio * ease
        if not (search_stalled or self.proof_is_likely):
            ratio *= tuning.unlikely_factor
        elif self._gap < tuning.narrow_gap and self.proof_is_likely:
            ratio *= tuning.narrow_factor**ease
        return max(ratio, self._first_order_ratio) if self._stage is Stage.FIRST_ORDER else ratio

    @property
    def _gap(self) -> float:
        objective = self._incumbent.objective
        return (objective - self._bounds[-1]) / (abs(self._incumbent.form.reported(objective)) or 1)

    def _ends_in_time(self) -> bool:
        """If each doubling of the work gains what the last one did."""
        work = self._work.proof
        earlier = self._bounds[bisect_right(self._works, work / 2) - 1]
        gain, left = self._bounds[-1] - earlier, self._incumbent.objective - self._bounds[-1]
        return 0 < work < self._horizon and left < gain * math.log2(self._horizon / work)
