"""Simulated annealing over kicks, each followed by a descent, with a price on the prize."""

cimport cython
from libc.math cimport INFINITY, log, pow

from pcstp_cli._ext.candidates cimport Candidates
from pcstp_cli._ext.descent cimport Descent
from pcstp_cli._ext.individual cimport Individual
from pcstp_cli._ext.kicks cimport Kicker
from pcstp_cli._ext.price cimport Price
from pcstp_cli._ext.problem cimport Problem
from pcstp_cli._ext.rng cimport Random
from pcstp_cli._ext.working_tour cimport WorkingTour


cdef enum:
    KICKS_PER_ADJUSTMENT = 16
    STEPS_PER_KICK = 8  # besides those that the moves count
    MAX_REPAIR_STEPS = 2000000

cdef double MULTIPLIER_RATE = 0.03


@cython.final
cdef class Annealer:
    cdef Problem problem
    cdef readonly WorkingTour tour
    cdef Descent descent
    cdef Kicker kicker
    cdef Random random
    cdef double hot, cold, soft, stiff, temperature
    cdef long long start, length  # in steps; start is -1 during the first descent
    cdef readonly double best_objective
    cdef readonly long long kicks

    def __init__(self, Problem problem, Candidates candidates, settings):
        self.problem = problem
        self.random = Random(0)
        self.tour = WorkingTour(problem)
        self.descent = Descent(self.tour, candidates, settings)
        self.kicker = Kicker(self.tour, candidates, self.random, settings.largest_group)

    @property
    def multiplier(self):
        return self.tour.price.multiplier

    def begin(self, Individual individual not None, schedule, double multiplier, seed):
        cdef int i
        self.random.state = seed
        self.hot, self.cold = schedule.hot, schedule.cold
        self.soft, self.stiff = schedule.soft, schedule.stiff
        self.start, self.length, self.kicks = -1, schedule.steps, 0
        self.tour.price = Price(multiplier, self.soft, self.problem.min_prize)
        self.best_objective = individual.objective if individual.feasible else INFINITY
        self.kicker.site = self.problem.depot
        with nogil:
            self.tour.load(individual)
            for i in range(self.problem.size):
                if individual.genes[i] >= 0:
                    self.tour.wake(individual.genes[i])

    def advance(self, long long steps):
        cdef bint finished
        with nogil:
            finished = self.anneal(self.tour.steps + steps)
        return finished

    def best(self):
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
            if self.kicks % KICKS_PER_ADJUSTMENT == 0:
                self.adjust()
            self.try_kick()
        self.make_feasible()
        return True

    cdef void adjust(self) noexcept nogil:
        """Cool, stiffen the price, and move its multiplier toward the minimum prize."""
        cdef double progress = <double>(self.tour.steps - self.start) / self.length
        cdef Price *price = &self.tour.price
        self.temperature = self.hot * pow(self.cold / self.hot, progress)
        price.stiffness = self.soft * pow(self.stiff / self.soft, progress)
        price.multiplier += MULTIPLIER_RATE * price.stiffness * (price.min_prize - self.tour.prize)
        price.multiplier = max(0.0, price.multiplier)

    cdef void try_kick(self) noexcept nogil:
        self.kicks += 1
        self.tour.steps += STEPS_PER_KICK
        self.kicker.kick()
        self.descent.descend(self.tour.steps + MAX_REPAIR_STEPS)
        self.keep_if_best()
        if self.tour.priced_change() <= -self.temperature * log(1 - self.random.fraction()):
            self.tour.commit()
        else:
            self.tour.undo()

    cdef void make_feasible(self) noexcept nogil:
        """Fill up a tour that ended short of the prize, and descend without dropping a node."""
        cdef int max_nodes = self.descent.max_nodes
        self.kicker.fill_prize()
        self.descent.max_nodes = 0
        self.descent.descend(self.tour.steps + MAX_REPAIR_STEPS)
        self.descent.max_nodes = max_nodes
        self.keep_if_best()

    cdef inline void keep_if_best(self) noexcept nogil:
        if self.tour.objective < self.best_objective and self.tour.prize >= self.problem.min_prize:
            self.best_objective = self.tour.objective
            self.tour.save()
