"""Runs anneals on one or more threads, and keeps account of the work that is left for them."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from pcstp_cli._ext.fleet.search.annealer import Annealer
from pcstp_cli.ecs.threads import Threads
from pcstp_cli.fleet.run import FleetRun, Routes
from pcstp_cli.fleet.search import starts
from pcstp_cli.fleet.search.compilation import compile_fleet
from pcstp_cli.fleet.search.scales import STRICT, Cooling, Scales
from pcstp_cli.fleet.search.starts import Start
from pcstp_cli.fleet.search.tuning import Tuning

STEPS_PER_SECOND = 3.2e8
STEPS_PER_ANNEAL = 60_000  # what the Python around one costs
STEPS_PER_SLICE = 6_000_000  # between two looks at the deadline and at the best plan
PILOT_STEPS = 20_000  # for each stop visited, in the anneal that the scales are measured on
LAST_MOMENT = 0.98  # of the time that is left, by which an anneal must have cooled
LEAST_ROUTES = 8  # for each thread, if they are to share one anneal


class Workers:
    """Every plan that they make is offered to the incumbent.

    The threads go slice by slice together, so that what is reported does not depend on their speed.
    """

    def __init__(self, run: FleetRun, tuning: Tuning, seconds: float, threads: int) -> None:
        self._run, self._tuning, self.budget = run, tuning, seconds * STEPS_PER_SECOND
        self._planned_seconds, self.threads = seconds, threads
        self._fleet = fleet = compile_fleet(run.form)
        self._annealers = [Annealer(fleet, tuning) for _ in range(self.threads)]
        self._threads = Threads([None] * self.threads, run.stop.deadline)
        rules = self._annealers[0].rules
        self._measured = partial(Scales, run.form, fleet.neighbour_lists, rules, tuning)
        self.scales = self._measured(None)
        self.first = (
            starts.savings_start(run.form, fleet)
            if tuning.savings
            else starts.empty_start(run.form)
        )

    @property
    def left(self) -> float:
        """The steps of the budget that each thread still has; some, if the run outlasts it."""
        return max(self.budget - self._run.work.search * STEPS_PER_SECOND, self.budget / 50)

    @property
    def founder_steps(self) -> float:
        """Those that an anneal from nothing needs to do well."""
        return self._tuning.founder_iterations * self.scales.visited**2 * self._iteration_steps

    def construct(self, mending_steps: int = 0) -> Routes:
        """A plan by insertion. If that is not feasible, a cold anneal may try to mend it."""
        annealer = self._annealers[0]
        self.scales.weights = [STRICT * weight for weight in self.scales.weights]
        self._begin(annealer, self.first, self.scales.cooling(0, mending_steps))
        while mending_steps and annealer.best_objective == math.inf and not annealer.advance(1):
            pass
        return self._record(self._plan_of(annealer))

    def measure(self) -> None:
        """Take the scales from a first plan, and then from a short anneal."""
        self.scales = self._measured(self.construct())
        self._run.stop.check()
        steps = min(PILOT_STEPS * self.scales.visited, self.budget / 50)
        [self._pilot] = self.anneal([self.first], 1, steps)
        self.scales = self._measured(self._pilot)
        self._iteration_steps = self._annealers[0].steps / max(self._annealers[0].iterations, 1)

    def anneal(self, begun: Sequence[Start], heat: float, steps: float) -> list[Routes]:
        """The best plan of an anneal from each start."""
        cooling, plans = self.scales.cooling(heat, steps), list[Routes]()
        for first in range(0, len(begun), self.threads):
            seconds = LAST_MOMENT * self._run.stop.deadline.remaining
            batch = begun[first : first + self.threads]
            plans += map(self._record, self._together(batch, cooling, seconds))
            self._run.stop.check()
        return plans

    def anneal_once(self, start: Start, heat: float, share: float) -> list[Routes]:
        """One anneal for this share of all the search that is left.

        It fills that share of a time limit at any speed. Threads share it if it has enough routes.
        """
        run, cooling = self._run, self.scales.cooling(heat, share * self.left)
        seconds = LAST_MOMENT * run.stop.deadline.remaining
        if run.options.fills_time and seconds < math.inf:
            planned = self._planned_seconds - run.work.search - run.work.proof
            seconds *= share * self.left / max(planned * STEPS_PER_SECOND, self.left)
            cooling = cooling._replace(steps=math.inf)
        if self._can_share():
            return [self._in_parts(start, cooling, seconds)]
        plans = list(map(self._record, self._together([start] * self.threads, cooling, seconds)))
        run.stop.check()
        return plans

    def _can_share(self) -> bool:
        """Whether the threads can each take a part of the routes of one anneal."""
        has_enough = int((self._pilot.counts > 0).sum()) >= LEAST_ROUTES * self.threads
        rules = self._annealers[0].rules
        return self.threads > 1 and has_enough and starts.can_be_parted(self._run.form, rules)

    def _in_parts(self, start: Start, cooling: Cooling, seconds: float) -> Routes:
        """In each round the map is cut afresh, and each thread anneals one part."""
        run, rounds = self._run, self._tuning.rounds
        end = run.clock.seconds + seconds
        self._begin(self._annealers[0], start, cooling._replace(last=0))
        plan = best = self._plan_of(self._annealers[0])
        for done in range(rounds if plan.size else 0):
            stretch = cooling._replace(
                steps=cooling.steps / rounds, first=done / rounds, last=(done + 1) / rounds
            )
            parts = starts.parted(plan, self.threads, run.random)
            seconds = (end - run.clock.seconds) / (rounds - done)
            plan = self._record(starts.joined(self._together(parts, stretch, seconds)))
            best = min(best, plan, key=lambda each: each.rank)
            run.stop.check()
        return best

    def _together(self, begun: Sequence[Start], cooling: Cooling, seconds: float) -> list[Routes]:
        """They cool faster than the count would have it, if they must to end in these seconds."""
        run, annealers = self._run, self._annealers[: len(begun)]
        before, began = annealers[0].steps, run.clock.seconds
        for annealer, start in zip(annealers, begun, strict=True):
            self._begin(annealer, start, cooling)
        self._count(STEPS_PER_ANNEAL)
        due = 0.0  # so that the clock has no say in an anneal that is on time
        while True:
            done = self._threads.map(lambda _, each: each.advance(STEPS_PER_SLICE, due), annealers)  # noqa: B023
            self._count(annealers[0].steps - before)
            before = annealers[0].steps
            due = (run.clock.seconds - began) / seconds if seconds > 0 else 1
            if all(done) or run.stop.deadline.remaining <= 0:
                break
            for annealer, start in zip(annealers, begun, strict=True):
                if start.offered is None and annealer.best_objective < run.incumbent.objective:
                    self._record(self._plan_of(annealer))
                    run.stop.check()
        self.scales.learn(annealers[0].weights)
        return list(map(self._plan_of, annealers))

    def _begin(self, annealer: Annealer, start: Start, cooling: Cooling) -> None:
        annealer.begin(
            start, self.scales, cooling, self._run.random.seed(), self._run.stop.deadline
        )

    def _plan_of(self, annealer: Annealer) -> Routes:
        customers, counts, totals = annealer.result()
        form, cost = self._run.form, totals["cost"]
        excess = float(np.dot(self.scales.least_weights, totals["excess"]))
        objective = form.travel_weight * cost - totals["value"]
        return Routes(
            form, customers, counts, objective, cost, math.inf if annealer.left_out else excess
        )

    def _record(self, plan: Routes) -> Routes:
        run = self._run
        run.incumbent.record(plan)
        if run.nearest is None or plan.rank < run.nearest.rank:
            run.nearest = plan
        return plan

    def _count(self, steps: int) -> None:
        self._run.work.search += steps / STEPS_PER_SECOND
