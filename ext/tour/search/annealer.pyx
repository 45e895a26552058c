"""Simulated annealing over kicks, each followed by a descent, on the augmented cost."""

cimport cython
from libc.math cimport INFINITY, log, pow

from pcstp_cli._ext.tour.search.candidates cimport Candidates
from pcstp_cli._ext.tour.search.descent cimport Descent
from pcstp_cli._ext.tour.search.evaluator cimport Evaluator
from pcstp_cli._ext.tour.search.feasibility cimport fill_length, fill_prize, trim_length
from pcstp_cli._ext.core.individual cimport Individual
from pcstp_cli._ext.tour.search.kicks cimport Kicker
from pcstp_cli._ext.core.problem cimport Problem, Totals, length_of
from pcstp_cli._ext.core.rng cimport Random
from pcstp_cli._ext.tour.search.working_tour cimport WorkingTour


cdef enum:
    STEPS_PER_KICK = 8  # besides those that the moves count
    KICKS_PER_UPDATE = 16  # which takes two powers, too slow for every kick
    MOST_DESCENT_STEPS = 2_000_000  # after one kick, so that the deadline is kept


@cython.final
cdef class Annealer:
    """One thread's anneals: call `begin`, then `advance` until it is over, then `best`.

    `moves` and `tuning` are from tour/search/tuning.py. A gain below `tolerance` counts as none.
    """

    cdef Problem problem
    cdef readonly WorkingTour tour
    cdef Descent descent
    cdef Kicker kicker
    cdef Random random
    cdef double hot, cold, first_weight, last_weight, temperature, multiplier_rate
    cdef long long start, length  # in steps; start is -1 during the first descent
    cdef bint has_best
    cdef Totals best_totals
    cdef readonly long long kicks

    def __init__(self, Problem problem, Candidates candidates, moves, tuning, tolerance):
        self.problem = problem
        self.random = Random(0)
        self.tour = WorkingTour(problem)
        self.descent = Descent(self.tour, candidates, moves, tuning, tolerance)
        self.kicker = Kicker(self.tour, candidates, self.random, tuning, moves)

    @property
    def best_objective(self):
        """Of the best feasible tour so far; infinite if there is none."""
        return self.problem.objective(&self.best_totals) if self.has_best else INFINITY

    def begin(self, Individual individual not None, cooling, Evaluator evaluator not None, seed):
        """Start from an individual that has every required node, but may break a constraint.

        `cooling` is a `Cooling`. The anneal changes `evaluator`, so it needs one of its own.
        """
        cdef int i
        self.random.state = seed
        self.descent.has_stretches = self.random.fraction() < cooling.stretch_share
        self.hot, self.cold = cooling.hot, cooling.cold
        self.first_weight, self.last_weight = cooling.first_weight, cooling.last_weight
        self.start, self.length, self.kicks = -1, cooling.steps, 0
        self.tour.evaluator, self.multiplier_rate = evaluator, cooling.multiplier_rate
        evaluator.set(evaluator.multiplier, evaluator.scale, self.first_weight)
        self.has_best, self.best_totals = individual.feasible, individual.totals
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
        """The best feasible tour so far, or else the start."""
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
            if self.kicks % KICKS_PER_UPDATE == 0:
                self.adjust()
            self.try_kick()
        self.make_feasible()
        return True

    cdef void adjust(self) noexcept nogil:
        """Cool, raise the constraints' weight, and move the multipliers."""
        cdef double progress = <double>(self.tour.steps - self.start) / self.length
        self.temperature = self.hot * pow(self.cold / self.hot, progress)
        self.tour.evaluator.set(
            self.tour.evaluator.multiplier,
            self.tour.evaluator.scale,
            self.first_weight * pow(self.last_weight / self.first_weight, progress),
        )
        self.tour.evaluator.update(
            self.tour.totals.prize, length_of(&self.tour.totals), self.multiplier_rate
        )

    cdef void try_kick(self) noexcept nogil:
        self.kicks += 1
        self.tour.steps += STEPS_PER_KICK
        self.kicker.kick()
        self.descent.descend(self.tour.steps + MOST_DESCENT_STEPS)
        self.keep_if_best()
        if self.tour.augmented_change() <= -self.temperature * log(1 - self.random.fraction()):
            self.tour.commit()
        else:
            self.tour.undo()

    cdef void make_feasible(self) noexcept nogil:
        fill_prize(self.kicker)
        self.shorten()
        if self.tour.evaluator.limited:
            trim_length(self.kicker)
            self.shorten()
            fill_length(self.kicker)
            self.shorten()

    cdef void shorten(self) noexcept nogil:
        """Descend without adding or dropping a node."""
        cdef int max_nodes = self.descent.max_nodes
        self.descent.max_nodes = 0
        self.descent.descend(self.tour.steps + MOST_DESCENT_STEPS)
        self.descent.max_nodes = max_nodes
        self.keep_if_best()

    cdef inline void keep_if_best(self) noexcept nogil:
        if self.has_best and not self.problem.prefers(&self.tour.totals, &self.best_totals):
            return
        if self.problem.admits(&self.tour.totals):
            self.has_best, self.best_totals = True, self.tour.totals
            self.tour.save()
