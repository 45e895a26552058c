"""How the effort is shared between the search and the proof.

It is all reckoned in counted work, never by the clock, so that a seed repeats its run.
"""

import math
from bisect import bisect_right

from pcstp_cli.run import DEFAULT_SECONDS, Run

# The proof's work for each second of the search's, while it pays. Proofs get harder with size
# much faster than searches do, so above `EASY_SIZE` nodes the ratio falls with its cube.
RATIO = 4.0
EASY_SIZE = 500
EXACT_RATIO = 5.0
OUT_OF_REACH = 0.1  # the factor on the ratio once the proof no longer pays
NARROW_GAP, CLOSING = 0.005, 3.0  # within this gap the search has little left to gain
TRIAL = 8.0  # the work that an easy size gets before its progress is judged
FIRST_STEP_PER_PAIR = 2e-8  # the first step prices the whole graph, and cannot be cut short


class Effort:
    """Follows the bound as the proof works, and says whose turn it is."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._exact = run.options.method == "exact"
        size, limit = run.instance.size, run.options.time_limit
        self._ease = min(1.0, (EASY_SIZE / size) ** 3)
        self._horizon = DEFAULT_SECONDS / 2 if limit is None else limit
        self._first_step = FIRST_STEP_PER_PAIR * size**2
        self._works, self._bounds = [0.0], [0.0]  # each better bound, and the work it took
        self._work = 0.0

    def note(self, work: float) -> None:
        """Hear of the proof's total work, after one of its steps."""
        self._work, bound = work, self._run.lower_bound
        if bound is not None and bound > self._bounds[-1]:
            self._works.append(work)
            self._bounds.append(bound)

    @property
    def proof_pays(self) -> bool:
        """Whether the proof is wanted at any price, is still on trial, or is within reach."""
        if self._exact or self._run.best is None:
            return True
        on_trial = self._work + self._first_step < TRIAL * self._ease**0.5
        return on_trial or self._forecast() < self._horizon

    def proof_is_due(self, *, search_stalled: bool) -> bool:
        """Whether the next turn is the proof's."""
        if search_stalled and self._run.open_ended and not self._exact:
            return True  # only the proof keeps this run going
        ratio = EXACT_RATIO if self._exact else RATIO * self._ease
        if not (search_stalled or self.proof_pays):
            ratio *= OUT_OF_REACH
        elif self._bounds[-1] > (1 - NARROW_GAP) * self._run.objective and self.proof_pays:
            ratio *= CLOSING
        return self._work + self._first_step <= ratio * self._run.work

    def _forecast(self) -> float:
        """The work that the proof will take, if each doubling gains what the last one did."""
        earlier = self._bounds[bisect_right(self._works, self._work / 2) - 1]
        gain, gap = self._bounds[-1] - earlier, self._run.objective - self._bounds[-1]
        return self._work * 2 ** (gap / gain) if gap < 30 * gain else math.inf
