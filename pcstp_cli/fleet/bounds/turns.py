"""Shares out the work between the search and the bounds.

It is all counted, never timed, so that a seed repeats its run.
"""

import numpy as np

from pcstp_cli.fleet.bounds.model import Model
from pcstp_cli.fleet.bounds.proof import Proof
from pcstp_cli.fleet.search.method import FleetSearch

SMALL = 15  # customers, up to which a run with no limit waits for the proof


def is_large(model: Model) -> bool:
    """Whether it is a fleet that an ascent suits, and that is seldom proven."""
    form = model.form
    is_many = len(form.customers) >= model.tuning.large and form.instance.routes > 1
    return bool(is_many and form.travel_weight and form.features & {"capacity", "windows"})


def works_beside(model: Model) -> bool:
    """Whether the bounds have a thread of their own."""
    expects_proof = model.is_exact and not is_large(model)
    return model.run.options.threads > 1 and (expects_proof or model.run.options.method == "exact")


def opening_seconds(model: Model, planned: float) -> float:
    """Those of which the ascent or the head start gets its share.

    They are few if the routes reload again and again, since the bounds then know of no load.
    """
    run, plan = model.run, model.best or model.run.nearest
    if plan is None or run.options.method == "exact":
        return planned
    calls = np.count_nonzero(~run.form.instance.is_stop[plan.customers])
    return model.tuning.far_ratio * planned if calls > _routes_used(model) else planned


def _routes_used(model: Model) -> int:
    plan = model.best or model.run.nearest
    return 0 if plan is None else int((plan.counts > 0).sum())


class Turns:
    """The bounds have a head start, the search then works alone, and after that they take turns."""

    def __init__(
        self, model: Model, searcher: FleetSearch, proof: Proof, *, has_ascended: bool
    ) -> None:
        run = model.run
        self._run, self._model, self._searcher, self._proof = run, model, searcher, proof
        options, tuning, planned = run.options, model.tuning, searcher.seconds
        self._is_auto = options.method != "exact"
        self._most_ratio = tuning.auto_ratio if self._is_auto else tuning.exact_ratio
        self._earned = max(tuning.head_start * opening_seconds(model, planned), run.work.proof)
        per_square, is_first = tuning.per_square, self._is_auto and is_large(model)
        if is_first:
            per_square = tuning.large_per_square
            if has_ascended or _routes_used(model) > tuning.few_routes:
                self._earned = run.work.proof
        self._left = planned - self._earned
        self._alone = tuning.search_seconds + per_square * searcher.visited**2
        if is_first and self._alone > self._left:
            self._most_ratio = 0  # the search can use more time than there is
        if self._alone > self._left or (self._is_auto and not model.is_exact):
            self._alone = self._left
        self._is_beside = works_beside(model)
        if self._is_beside:
            from concurrent.futures import ThreadPoolExecutor

            self._beside = ThreadPoolExecutor(1)  # its thread ends when it is collected
            self._earned, self._most_ratio = min(self._earned, tuning.edge_delay), 0
        self._must_prove = not self._is_auto or len(run.form.customers) <= SMALL
        self._generations, self._has_searched = searcher.ecs.generations(), False
        self._has_stalled, self._shared = False, 0.0  # the search's work since it was alone

    def take_one(self) -> bool:
        """False if a run with no limit has nothing more to give."""
        options, proof = self._run.options, self._proof
        is_idle = options.open_ended and self._searcher.stalled()
        if is_idle and not (self._must_prove and proof.alive):
            return False
        if proof.alive and (self._run.work.proof < self._earned or (is_idle and self._is_auto)):
            proof.advance()
        elif proof.alive and self._is_beside:
            self._take_both()
        else:
            self._search()
        return True

    @property
    def _ratio(self) -> float:
        """The bounds' work for each unit of the search's. Far from the plan they get little."""
        model = self._model
        if not self._is_auto or model.best is None or (model.is_exact and self._has_stalled):
            return self._most_ratio
        gap = model.best.objective - self._proof.prospect
        is_near = gap <= model.tuning.useful_gap * self._run.changeable(model.best)
        return self._most_ratio if is_near else min(self._most_ratio, model.tuning.far_ratio)

    def _search(self) -> None:
        """The search works alone only while that brings better plans."""
        tuning, work = self._model.tuning, self._run.work
        if not (self._has_searched or self._is_beside):
            self._searcher.plan_for(self._alone + (self._left - self._alone) / (1 + self._ratio))
        self._has_searched = True
        next(self._generations)
        to_best = max(tuning.search_seconds, self._run.incumbent.work_to_best)
        if work.search > tuning.patience * to_best:
            self._alone = min(self._alone, work.search - tuning.search_seconds)
            self._has_stalled = True
        shared = max(work.search - self._alone, 0)
        self._earned += self._ratio * (shared - self._shared)
        self._shared = shared

    def _take_both(self) -> None:
        """Side by side, for equal work. Neither hears of the other until both are done."""
        until = self._run.work.proof + self._searcher.next_turn_seconds
        proving = self._beside.submit(self._proof.work_until, until)
        try:
            next(self._generations)
        except BaseException:
            self._proof.is_halted = True
            raise
        finally:
            proving.result()
            self._model.found = self._model.exchange()
