"""Short anneals of tours in hand, with no population."""

from collections.abc import Sequence

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.tour.run import TourRun
from pcstp_cli.tour.search.method import TUNING, StrongSearch
from pcstp_cli.tour.search.workers import SECONDS_PER_STEP


def refine(run: TourRun, starts: Sequence[Individual], seconds: float) -> None:
    """Anneal each start and merge them, and go on with the outcome for so much counted work."""
    search = StrongSearch(run)
    operators, steps = search.operators, TUNING.centre_steps
    tours = [operators.refine(search.starts.completed(start), steps) for start in starts]
    best = operators.merge(min(tours, key=operators.evaluator.augmented_cost), tours)
    one_step = SECONDS_PER_STEP * search.profile.scales.span
    while (left := (seconds - run.work.search) / one_step) > steps:
        best = operators.refine(best, min(left, TUNING.refining_steps))
