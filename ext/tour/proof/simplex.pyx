"""The dual simplex method, with steepest-edge pricing and the bound-flipping ratio test.

Every variable has two finite bounds, so any basis is dual feasible once each other variable stands
at the right bound. Rows, columns and bounds may therefore change freely between runs, and the
basis and its weights carry over.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from pcstp_cli._ext.core.deadline cimport Deadline
from pcstp_cli._ext.tour.proof.factor cimport Factor
from pcstp_cli._ext.tour.proof.program cimport COST, LOWER, SIDE, UPPER, WEIGHT, LinearProgram
from pcstp_cli._ext.tour.proof.sparse cimport add_to, dot

import numpy as np

cdef double PRIMAL_TOLERANCE = 1e-7, DUAL_TOLERANCE = 1e-7
cdef double LEAST_PIVOT = 1e-9, SAFE_PIVOT = 1e-4, TINY = 1e-13
cdef double LARGEST_SHIFT = 1e-4  # of a cost; a reduced cost that is further off flips its bound
cdef double LEAST_WEIGHT = 1e-4
cdef int MOST_UPDATES = 100
cdef int POLL_EVERY = 20_000_000  # steps; a poll takes the GIL, for which it may have to wait


cpdef enum Outcome:
    OPTIMAL, CUT_OFF, UNFINISHED


@cython.final
cdef class Simplex(LinearProgram):
    cdef readonly double objective  # of the basis: it rises to the optimum
    cdef Deadline deadline
    cdef Factor factor
    cdef int[::1] basis
    # By variable. A move is its side, or 0 if it is fixed.
    cdef double[::1] lower, upper, sides, weights, costs, moves, reduced, pivot_row
    cdef int[::1] candidates
    # By row. `floors`, `ceilings` and `norms` repeat the bounds and weights of the basis.
    cdef double[::1] values, floors, ceilings, norms, inverse_row, column, product, flipped
    cdef double[::1] ray
    cdef int candidate_count
    cdef long long next_poll
    cdef double slope, last_ratio  # of the objective, where the last ratio test ended

    def __init__(self, Deadline deadline):
        super().__init__()
        self.deadline, self.factor = deadline, Factor(1, MOST_UPDATES)

    @property
    def steps(self):
        """Entries looked at so far: the effort, counted."""
        return self.own_steps + self.factor.steps

    def primal(self):
        """The values of the columns, after a run."""
        values = np.where(np.asarray(self.sides) > 0, self.lower, self.upper)
        values[self.basis] = self.values
        return values[self.height:]

    def duals(self):
        """The duals of the rows, after a run."""
        self.find_duals()
        return np.add(self.ray, self.product)

    def run(self, int most_pivots, double cutoff):
        """Pivot until the LP is solved or its objective passes `cutoff`, which is finite.

        The duals of an infeasible LP are taken along their ray until it does.
        """
        self.prepare()
        cdef Outcome outcome
        with nogil:
            self.refresh(not self.factorised)
            outcome = self.iterate(most_pivots, cutoff)
            self.save_weights()
        return outcome

    cdef int prepare(self) except -1:
        self.lower, self.upper = self.state[LOWER], self.state[UPPER]
        self.sides, self.weights = self.state[SIDE], self.state[WEIGHT]
        self.costs = self.state[COST].copy()
        self.moves, self.reduced, self.pivot_row = np.zeros((3, self.height + self.width))
        self.candidates = np.zeros(self.height + self.width, np.int32)
        self.values, self.floors, self.ceilings, self.norms, self.ray = np.zeros((5, self.height))
        self.inverse_row, self.column, self.product, self.flipped = np.zeros((4, self.height))
        if self.factor.capacity < self.height:
            self.own_steps += self.factor.steps
            self.factor = Factor(2 * self.height, MOST_UPDATES)
        if not self.factorised:
            self.basis = np.flatnonzero(self.state[SIDE] == 0).astype(np.int32)
            if self.basis.shape[0] != self.height:
                raise ValueError("a basis needs one variable for each row")
        return 0

    cdef int find_duals(self) except -1 nogil:
        """Those of the basis, into `product`."""
        cdef int row
        for row in range(self.height):
            self.product[row] = self.costs[self.basis[row]]
        return self.factor.backward(&self.product[0], False)

    cdef void save_weights(self) noexcept nogil:
        cdef int row
        for row in range(self.height):
            self.weights[self.basis[row]] = self.norms[row]

    cdef int refresh(self, bint factorise) except -1 nogil:
        """Work out the reduced costs and the values afresh, which clears their rounding errors."""
        cdef int row, j, height = self.height
        cdef double value
        if factorise:
            for row in range(height):
                self.sides[self.basis[row]] = 1
            self.factor.factorise(self.columns, &self.basis[0], height)
            self.factorised = True
            for row in range(height):
                self.sides[self.basis[row]] = 0
        self.find_duals()
        self.values[:] = 0
        self.objective = 0
        for j in range(height + self.width):
            self.moves[j] = self.sides[j] if self.lower[j] < self.upper[j] else 0
            if self.moves[j]:
                self.price(j, &self.product[0])
            value = self.lower[j] if self.sides[j] > 0 else self.upper[j]
            if self.sides[j] and value:
                self.add_column(&self.values[0], j, -value)
                self.objective += self.costs[j] * value
        self.factor.forward(&self.values[0], False)
        for row in range(height):
            j = self.basis[row]
            self.floors[row], self.ceilings[row] = self.lower[j], self.upper[j]
            self.norms[row] = self.weights[j]
            self.objective += self.costs[j] * self.values[row]
            if self.norms[row] == 0:
                self.invert_row(row, False)
        self.own_steps += 20 * (height + self.width)
        return 0

    cdef inline void price(self, int j, const double *duals) noexcept nogil:
        """Find a variable's reduced cost, and put it at the bound that this asks for."""
        if j < self.height:
            self.reduced[j] = self.costs[j] + duals[j]
        else:
            self.reduced[j] = self.costs[j] - dot(duals, &self.columns.at[j - self.height])
            self.own_steps += self.columns.at[j - self.height].count
        if self.moves[j] * self.reduced[j] < -LARGEST_SHIFT:
            self.sides[j] = self.moves[j] = -self.moves[j]
        elif self.moves[j] * self.reduced[j] < -DUAL_TOLERANCE:
            self.costs[j] -= self.reduced[j]
            self.reduced[j] = 0

    cdef inline void add_column(self, double *vector, int j, double factor) noexcept nogil:
        if j < self.height:
            vector[j] -= factor
        else:
            add_to(vector, &self.columns.at[j - self.height], factor)

    cdef int invert_row(self, int row, bint leaving) except -1 nogil:
        """Find this row of the inverse of the basis. Its squared length is the row's weight."""
        cdef double *inverse = &self.inverse_row[0]
        cdef int i
        cdef double norm = 0
        memset(inverse, 0, self.height * sizeof(double))
        inverse[row] = 1
        self.factor.backward(inverse, leaving)
        for i in range(self.height):
            norm += inverse[i] * inverse[i]
        self.norms[row] = norm
        self.own_steps += self.height
        return 0

    cdef Outcome iterate(self, int most_pivots, double cutoff) except? UNFINISHED nogil:
        cdef int row, entering, done, i
        cdef double excess, sign, length
        for done in range(most_pivots + 1):
            if self.objective > cutoff:
                return CUT_OFF
            row = self.leaving_row()
            if row < 0:
                return OPTIMAL
            if done == most_pivots or self.is_out_of_time():
                break
            sign = 1 if self.values[row] > self.ceilings[row] else -1
            excess = max(self.values[row] - self.ceilings[row], self.floors[row] - self.values[row])
            self.invert_row(row, True)
            entering = self.entering_variable(sign, excess)
            if entering < 0:
                length = self.last_ratio + 2 * (cutoff - self.objective) / self.slope
                for i in range(self.height):
                    self.ray[i] = sign * length * self.inverse_row[i]
                self.objective += 2 * (cutoff - self.objective)
                return CUT_OFF
            if not self.pivot(row, entering, sign, excess) or self.factor.updates == MOST_UPDATES:
                self.save_weights()
                self.refresh(True)
        return UNFINISHED

    cdef int is_out_of_time(self) except -1 nogil:
        if self.own_steps + self.factor.steps < self.next_poll:
            return False
        self.next_poll = self.own_steps + self.factor.steps + POLL_EVERY
        return self.deadline.expired()

    cdef int leaving_row(self) noexcept nogil:
        """The row that is furthest out of its bounds for its weight, or -1."""
        cdef const double *values = &self.values[0]
        cdef const double *floors = &self.floors[0]
        cdef const double *ceilings = &self.ceilings[0]
        cdef const double *norms = &self.norms[0]
        cdef int row, chosen = -1
        cdef double excess, best = 0
        for row in range(self.height):
            excess = max(floors[row] - values[row], values[row] - ceilings[row])
            if excess > PRIMAL_TOLERANCE and excess * excess > best * norms[row]:
                chosen, best = row, excess * excess / norms[row]
        return chosen

    cdef void list_candidates(self, double sign) noexcept nogil:
        """Find the pivot row, and the variables whose reduced costs it takes toward zero."""
        cdef double *row = &self.pivot_row[0]
        cdef const double *inverse = &self.inverse_row[0]
        cdef const double *moves = &self.moves[0]
        cdef int *candidates = &self.candidates[0]
        cdef int i, count = 0, height = self.height
        memset(row + height, 0, self.width * sizeof(double))
        for i in range(height):
            row[i] = -sign * inverse[i]
            if fabs(inverse[i]) > TINY:
                add_to(row + height, &self.rows.at[i], sign * inverse[i])
                self.own_steps += 8 + self.rows.at[i].count
        for i in range(height + self.width):
            candidates[count] = i
            # No branch, since each pivot tests every column and the signs cannot be predicted.
            count += row[i] * moves[i] > LEAST_PIVOT
        self.candidate_count = count

    cdef int entering_variable(self, double sign, double excess) noexcept nogil:
        """Pass groups of near ties while the objective still rises. -1 if it always does.

        The variables that were passed, and so must flip, end up as the list of candidates.
        """
        self.list_candidates(sign)
        cdef const double *row = &self.pivot_row[0]
        cdef const double *reduced = &self.reduced[0]
        cdef const double *moves = &self.moves[0]
        cdef int *candidates = &self.candidates[0]
        cdef int i, j, best, start, passed = 0, safe = -1, safe_start = 0
        cdef double limit
        self.slope, self.last_ratio = excess, 0
        while passed < self.candidate_count:
            limit, start, best = INFINITY, passed, -1
            for i in range(passed, self.candidate_count):
                j = candidates[i]
                if moves[j] * reduced[j] + DUAL_TOLERANCE < limit * fabs(row[j]):
                    limit = (moves[j] * reduced[j] + DUAL_TOLERANCE) / fabs(row[j])
                    best = j
            for i in range(start, self.candidate_count):
                j = candidates[i]
                if moves[j] * reduced[j] <= limit * fabs(row[j]) or j == best:
                    candidates[i], candidates[passed] = candidates[passed], j
                    passed += 1
            for i in range(start, passed):
                j = candidates[i]
                self.slope -= fabs(row[j]) * (self.upper[j] - self.lower[j])
                if fabs(row[j]) > fabs(row[best]):
                    best = j
            self.own_steps += 4 * (self.candidate_count - start)
            self.last_ratio = limit
            if fabs(row[best]) >= SAFE_PIVOT or safe < 0 or fabs(row[best]) > fabs(row[safe]):
                safe, safe_start = best, start
            if self.slope <= PRIMAL_TOLERANCE / 2:
                self.candidate_count = safe_start
                return safe
        return -1

    cdef bint pivot(self, int row, int entering, double sign, double excess) except -1 nogil:
        """Exchange the two variables. False, with nothing done, if the factors have decayed."""
        cdef double *column = &self.column[0]
        cdef int leaving = self.basis[row]
        memset(column, 0, self.height * sizeof(double))
        self.add_column(column, entering, 1)
        self.factor.forward(column, True)
        cdef double pivot = column[row], expected = sign * self.pivot_row[entering]
        if fabs(pivot - expected) > 1e-7 * fabs(expected):
            if self.factor.updates:
                return False
            pivot = expected

        self.move_duals(entering, leaving, sign, excess)
        self.flip_bounds()
        cdef double bound = self.ceilings[row] if sign > 0 else self.floors[row]
        cdef double shift = (self.values[row] - bound) / pivot
        self.move_values(row, shift, pivot)
        self.basis[row] = entering
        self.floors[row], self.ceilings[row] = self.lower[entering], self.upper[entering]
        self.values[row] = shift + (
            self.floors[row] if self.sides[entering] > 0 else self.ceilings[row]
        )
        self.sides[entering] = self.moves[entering] = 0
        self.sides[leaving], self.weights[leaving] = -sign, 0
        self.moves[leaving] = -sign if self.lower[leaving] < self.upper[leaving] else 0
        self.factor.replace(row, pivot)
        self.own_steps += 6 * self.height + 3 * self.width
        return True

    cdef void move_duals(
        self, int entering, int leaving, double sign, double excess
    ) noexcept nogil:
        cdef double *reduced = &self.reduced[0]
        cdef const double *row = &self.pivot_row[0]
        cdef double shift = reduced[entering] / row[entering]
        cdef int j
        if shift > 0:
            for j in range(self.height + self.width):
                reduced[j] -= shift * row[j]
        else:  # it was just beyond zero, within the tolerance
            self.costs[entering] -= reduced[entering]
            shift = 0
        reduced[leaving] = -sign * shift
        self.objective += shift * excess

    cdef int flip_bounds(self) except -1 nogil:
        cdef double *flipped = &self.flipped[0]
        cdef double *values = &self.values[0]
        cdef int i, j
        cdef double change
        if not self.candidate_count:
            return 0
        for i in range(self.candidate_count):
            j = self.candidates[i]
            change = self.moves[j] * (self.upper[j] - self.lower[j])
            self.add_column(flipped, j, change)
            self.objective += self.reduced[j] * change
            self.sides[j] = self.moves[j] = -self.moves[j]
        self.factor.forward(flipped, False)
        for i in range(self.height):
            values[i] -= flipped[i]
            flipped[i] = 0
        return 0

    cdef int move_values(self, int row, double shift, double pivot) except -1 nogil:
        """Update the values of the basis, and its weights by Forrest and Goldfarb's rule."""
        cdef const double *column = &self.column[0]
        cdef double *product = &self.product[0]
        cdef double *values = &self.values[0]
        cdef double *norms = &self.norms[0]
        cdef double norm = norms[row] / (pivot * pivot), twice = 2 / pivot, weight
        cdef int i
        memcpy(product, &self.inverse_row[0], self.height * sizeof(double))
        self.factor.forward(product, False)
        for i in range(self.height):
            values[i] -= shift * column[i]
            weight = norms[i] + column[i] * (column[i] * norm - twice * product[i])
            norms[i] = weight if weight > LEAST_WEIGHT else LEAST_WEIGHT
        norms[row] = max(norm, LEAST_WEIGHT)
        return 0
