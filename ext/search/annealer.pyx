"""Simulated annealing over kicks, each followed by a descent, on the penalised cost."""

cimport cython
from libc.math cimport INFINITY, log, pow

from pcstp_cli._ext.search.candidates cimport Candidates
from pcstp_cli._ext.search.descent cimport Descent
from pcstp_cli._ext.core.individual cimport Individual
from pcstp_cli._ext.search.kicks cimport Kicker
from pcstp_cli._ext.search.augmented_lagrangian cimport AugmentedLagrangian
from pcstp_cli._ext.core.problem cimport Problem
from pcstp_cli._ext.core.rng cimport Random
from pcstp_cli._ext.search.working_tour cimport WorkingTour


cdef enum:
    STEPS_PER_KICK = 8  # besides those that the moves count


@cython.final
cdef class Annealer:
    """One thread's anneals: call `begin`, then `advance` until it is over, then `best`.

    `neighbourhood`, `kicks` and `tuning` are dataclasses of ecs/strong/tuning.py. A gain below
    `tolerance` counts as none.
    """

    cdef Problem problem
    cdef readonly WorkingTour tour
    cdef Descent descent
    cdef Kicker kicker
    cdef Random random
    cdef double hot, cold, first_weight, last_weight, temperature, multiplier_rate
    cdef int kicks_per_update, most_descent_steps
    cdef long long start, length  # in steps; start is -1 during the first descent
    cdef readonly double best_objective
    cdef readonly long long kicks

    def __init__(
        self, Problem problem, Candidates candidates, neighbourhood, kicks, tuning, tolerance
    ):
        self.problem = problem
        self.multiplier_rate = tuning.multiplier_rate
        self.kicks_per_update = tuning.kicks_per_update
        self.most_descent_steps = tuning.most_descent_steps
        self.random = Random(0)
        self.tour = WorkingTour(problem)
        self.descent = Descent(self.tour, candidates, neighbourhood, tolerance)
        self.kicker = Kicker(self.tour, candidates, self.random, kicks, neighbourhood.largest_group)

    @property
    def multiplier(self):
        """Where the anneal has taken the multiplier so far."""
        return self.tour.lagrangian.multiplier

    def begin(self, Individual individual not None, schedule, double multiplier, seed):
        """Start from an individual that has every required node. It may be short of the prize.

        `schedule` is a `Schedule`, and `multiplier` the first one of the augmented Lagrangian.
        """
        cdef int i
        self.random.state = seed
        self.hot, self.cold = schedule.hot, schedule.cold
        self.first_weight, self.last_weight = schedule.first_weight, schedule.last_weight
        self.start, self.length, self.kicks = -1, schedule.steps, 0
        self.tour.lagrangian = AugmentedLagrangian(
            multiplier, self.first_weight, self.problem.min_prize
        )
        self.best_objective = individual.objective if individual.feasible else INFINITY
        self.kicker.site = self.problem.depot
        with nogil:
            self.tour.load(individual)
            for i in range(self.problem.size):
                if individual.genes[i] >= 0:
                    self.tour.wake(individual.genes[i])

    def advance(self, long long steps):
        """Work for about this many steps, and say whether the anneal is over."""
        cdef bint finished
        with nogil:
            finished = self.anneal(self.tour.steps + steps)
        return finished

    def best(self):
        """The best tour with enough prize so far, or else the start."""
        return self.tour.saved()

    cdef bint anneal(self, long long step_limit) noexcept nogil:
        cdef bint settled
        if self.start < 0:
            settled = self.descent.descend(step_limit)
            self.keep_if_best()
            if not settled:
                return False
            self.tour.commit()
            self.start = self.tour.steps
        while self.tour.steps - self.start < self.length:
            if self.tour.steps >= step_limit:
                return False
            if self.kicks % self.kicks_per_update == 0:
                self.adjust()
            self.try_kick()
        self.make_feasible()
        return True

    cdef void adjust(self) noexcept nogil:
        """Cool, raise the penalty weight, and move the multiplier toward the minimum prize."""
        cdef double progress = <double>(self.tour.steps - self.start) / self.length
        cdef AugmentedLagrangian *h = &self.tour.lagrangian
        self.temperature = self.hot * pow(self.cold / self.hot, progress)
        h.weight = self.first_weight * pow(self.last_weight / self.first_weight, progress)
        h.multiplier += self.multiplier_rate * h.weight * (h.min_prize - self.tour.prize)
        h.multiplier = max(0.0, h.multiplier)

    cdef void try_kick(self) noexcept nogil:
        self.kicks += 1
        self.tour.steps += STEPS_PER_KICK
        self.kicker.kick()
        self.descent.descend(self.tour.steps + self.most_descent_steps)
        self.keep_if_best()
        if self.tour.penalised_change() <= -self.temperature * log(1 - self.random.fraction()):
            self.tour.commit()
        else:
            self.tour.undo()

    cdef void make_feasible(self) noexcept nogil:
        """Fill up a tour that ended short of the prize, and descend without dropping a node."""
        cdef int max_nodes = self.descent.max_nodes
        self.kicker.fill_prize()
        self.descent.max_nodes = 0
        self.descent.descend(self.tour.steps + self.most_descent_steps)
        self.descent.max_nodes = max_nodes
        self.keep_if_best()

    cdef inline void keep_if_best(self) noexcept nogil:
        if self.tour.objective < self.best_objective and self.tour.prize >= self.problem.min_prize:
            self.best_objective = self.tour.objective
            self.tour.save()
