"""The state that every part of one run shares: the best tour, the bound and the clock."""

import math
import time
from collections.abc import Callable
from typing import Literal, NoReturn

from pcstp_cli._ext.deadline import Deadline
from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.rng import Random
from pcstp_cli.instance import Instance
from pcstp_cli.kernels import compile_problem
from pcstp_cli.options import Options
from pcstp_cli.result import Progress, StopReason

# A run with no limit ends within a minute, start-up and output included.
DEFAULT_SECONDS = 55.0
# With real data, a bound within this share of the objective proves it optimal.
OPTIMALITY_TOLERANCE = 1e-6


class Stop(Exception):
    """Unwinds the search from wherever it is. The best tour stays in the `Run`."""

    def __init__(self, reason: StopReason) -> None:
        self.reason = reason


class Run:
    """Parts offer their tours and bounds here, and are stopped from here."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        progress: Callable[[Progress], object] | None = None,
        started: float | None = None,
    ) -> None:
        self.instance, self.options, self._progress = instance, options, progress
        self._started = time.monotonic() if started is None else started
        self.open_ended = options.time_limit is None and options.generations is None
        limit = math.inf if options.time_limit is None else options.time_limit
        if self.open_ended and options.method != "exact":
            limit = DEFAULT_SECONDS
        self.deadline = Deadline(limit - self.seconds)
        self.problem = compile_problem(instance)
        self.random = Random(options.seed)
        self.initial: Individual | None = None
        self.best: Individual | None = None
        self.objective = math.inf
        self.lower_bound: float | None = None
        self.seconds_to_best = 0.0
        self.generation = 0
        self.clusters = 0
        # Counted effort, in rough seconds. Decisions read this and never the clock, so that a
        # seed repeats its run on any machine.
        self.work = 0.0
        self.work_to_best = 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def proven(self) -> bool:
        if self.best is None or self.lower_bound is None:
            return False
        tolerance = 0 if self.instance.integer_objective else OPTIMALITY_TOLERANCE
        return self.lower_bound >= self.objective * (1 - tolerance)

    def record(self, individual: Individual) -> None:
        """Keep the individual if it is the best feasible one so far."""
        if individual.objective < self.objective and individual.feasible:
            self.best, self.objective = individual, individual.objective
            self.seconds_to_best, self.work_to_best = self.seconds, self.work
            self._report("tour")

    def offer(self, individual: Individual) -> None:
        """Record the individual, and raise `Stop` if that or the clock ends the run."""
        if individual.objective < self.objective:
            self.record(individual)
            self.check()
        elif self.deadline.remaining <= 0:
            self.check()

    def raise_bound(self, bound: float) -> None:
        """Take a bound that holds for the whole instance, already rounded up if it may be."""
        if self.lower_bound is None or bound > self.lower_bound:
            self.lower_bound = bound
            self._report("bound")
        self.check()

    def end_generation(self) -> None:
        self.generation += 1
        self._report("generation")
        self.check_generations()

    def check_generations(self) -> None:
        self.check()
        if self.generation == self.options.generations:
            self.stop("generations")

    def check(self) -> None:
        """Raise `Stop` if the run is over."""
        if self.deadline.cancelled:
            self.stop("signal")
        if self.lower_bound is not None and self.proven:
            self.stop("optimal")
        if self.options.target is not None and self.objective <= self.options.target:
            self.stop("target")
        if self.deadline.remaining <= 0:
            self.stop("time_limit")

    def stop(self, reason: StopReason) -> NoReturn:
        raise Stop(reason)

    def _report(self, event: Literal["generation", "tour", "bound"]) -> None:
        if self._progress is None:
            return
        number = int if self.instance.integer_objective else float
        objective = None if self.best is None else number(self.objective)
        bound = None if self.lower_bound is None else number(min(self.lower_bound, self.objective))
        self._progress(
            Progress(event, self.generation, self.seconds, objective, bound, self.clusters)
        )
