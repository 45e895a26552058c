"""The LU factors of a simplex basis, with Forrest and Tomlin's update.

With m rows, variable i < m is the slack of row i and has the column −eᵢ. Variable m + j has
column j of the matrix. A basis lists one variable for each row.
"""

cimport cython
from libc.math cimport fabs
from libc.string cimport memmove

from pcstp_cli._ext.tour.proof.sparse cimport Entry, Vector, add_to, dot, push, take

import numpy as np

cdef double TINY = 1e-13


cdef enum:
    ENTERING, LEAVING


@cython.final
cdef class Factor:
    """It holds `capacity` rows, and `most_updates` between factorisations."""

    def __init__(self, int capacity, int most_updates):
        self.capacity, self.rest = capacity, Elimination(capacity)
        self.etas, self.u_columns, self.u_rows = Vectors(), Vectors(), Vectors()
        self.pivots = np.zeros(capacity + most_updates + 1, np.int32)
        self.diagonal = np.zeros(capacity)
        self.order, self.listed = np.zeros((2, capacity), np.int32)
        self.kept = Vectors()
        self.kept.reset(2)

    cdef int factorise(self, Vectors columns, int *basis, int size) except -1 nogil:
        """Reorder the basis so that each variable stands at its pivot's row.

        Slacks take the place of columns that depend on the others.
        """
        cdef int row, place, i
        cdef const Vector *column
        cdef Entry entry
        self.size = self.rest.size = size
        self.updates = self.ordered = self.etas.count = 0
        self.rest.clear()
        self.u_columns.reset(size)
        self.u_rows.reset(size)
        for place in range(size):
            self.listed[place], basis[place] = basis[place], -1
        for place in range(size):
            if self.listed[place] < size:
                basis[self.listed[place]] = self.order[self.ordered] = self.listed[place]
                self.diagonal[self.listed[place]] = -1
                self.ordered += 1
        for place in range(size):
            if self.listed[place] < size:
                continue
            column = &columns.at[self.listed[place] - size]
            for i in range(column.count):
                entry = column.entries[i]
                if basis[entry.index] < 0:
                    self.rest.add(entry.index, place, entry.value)
                else:
                    push(&self.rest.finished.at[place], entry.index, entry.value)
            self.rest.link(size + place)
            self.steps += 8 * column.count
        for row in range(size):
            if basis[row] < 0:
                self.rest.link(row)

        while self.rest.choose():
            row, place = self.rest.row, self.rest.column
            self.pivots[self.etas.count] = self.order[self.ordered] = row
            self.ordered += 1
            self.diagonal[row] = self.rest.eliminate(self.etas.append())
            if self.etas.at[self.etas.count - 1].count == 0:
                self.etas.count -= 1
            basis[row] = self.listed[place]
            for i in range(self.rest.finished.at[place].count):
                entry = self.rest.finished.at[place].entries[i]
                push(&self.u_columns.at[row], entry.index, entry.value)
                push(&self.u_rows.at[entry.index], row, entry.value)
        for row in range(size):
            if basis[row] < 0:
                basis[row] = self.order[self.ordered] = row
                self.diagonal[row] = -1
                self.ordered += 1
        self.l_count = self.etas.count
        self.steps += 2 * self.rest.steps + 60 * size
        return 0

    cdef int forward(self, double *vector, bint entering) except -1 nogil:
        """Solve B x = vector, in place. `replace` needs this of the entering column."""
        cdef const Vector *etas = self.etas.at
        cdef const Vector *columns = self.u_columns.at
        cdef const int *order = &self.order[0]
        cdef int i, row
        cdef long long steps = self.size + 2 * self.etas.count
        for i in range(self.l_count):
            if fabs(vector[self.pivots[i]]) > TINY:
                add_to(vector, &etas[i], -vector[self.pivots[i]])
                steps += 8 + etas[i].count
        for i in range(self.l_count, self.etas.count):
            vector[self.pivots[i]] += dot(vector, &etas[i])
            steps += 8 + etas[i].count
        if entering:
            self.keep(ENTERING, vector)
        for i in range(self.size - 1, -1, -1):
            row = order[i]
            if fabs(vector[row]) > TINY:
                vector[row] /= self.diagonal[row]
                add_to(vector, &columns[row], -vector[row])
                steps += 8 + columns[row].count
            else:
                vector[row] = 0
        self.steps += steps
        return 0

    cdef int backward(self, double *vector, bint leaving) except -1 nogil:
        """Solve x B = vector, in place. `replace` needs this of the leaving row's unit vector."""
        cdef const Vector *etas = self.etas.at
        cdef const Vector *rows = self.u_rows.at
        cdef const int *order = &self.order[0]
        cdef int i, row
        cdef long long steps = self.size + 2 * self.etas.count
        for i in range(self.size):
            row = order[i]
            if fabs(vector[row]) > TINY:
                vector[row] /= self.diagonal[row]
                add_to(vector, &rows[row], -vector[row])
                steps += 8 + rows[row].count
            else:
                vector[row] = 0
        if leaving:
            self.keep(LEAVING, vector)
        for i in range(self.etas.count - 1, self.l_count - 1, -1):
            if fabs(vector[self.pivots[i]]) > TINY:
                add_to(vector, &etas[i], vector[self.pivots[i]])
                steps += 8 + etas[i].count
        for i in range(self.l_count - 1, -1, -1):
            vector[self.pivots[i]] -= dot(vector, &etas[i])
            steps += 4 + etas[i].count
        self.steps += steps
        return 0

    cdef int keep(self, int which, const double *vector) except -1 nogil:
        cdef int row
        self.kept.at[which].count = 0
        for row in range(self.size):
            if fabs(vector[row]) > TINY:
                push(&self.kept.at[which], row, vector[row])
        return 0

    cdef int replace(self, int row, double pivot) except -1 nogil:
        """The entering column takes this row. `pivot` is its entry there after `forward`."""
        cdef Vector *u_column = &self.u_columns.at[row]
        cdef Vector *u_row = &self.u_rows.at[row]
        cdef Entry entry
        cdef int i, place = self.size - 1
        for i in range(u_column.count):
            take(&self.u_rows.at[u_column.entries[i].index], row)
        for i in range(u_row.count):
            take(&self.u_columns.at[u_row.entries[i].index], row)
        self.steps += self.size + 40 * (u_column.count + u_row.count)
        u_column.count = u_row.count = 0
        for i in range(self.kept.at[ENTERING].count):
            entry = self.kept.at[ENTERING].entries[i]
            if entry.index != row:
                push(u_column, entry.index, entry.value)
                push(&self.u_rows.at[entry.index], row, entry.value)
        self.pivots[self.etas.count] = row
        cdef Vector *eta = self.etas.append()
        for i in range(self.kept.at[LEAVING].count):
            entry = self.kept.at[LEAVING].entries[i]
            if entry.index != row:
                push(eta, entry.index, entry.value * self.diagonal[row])
        self.diagonal[row] *= pivot
        while self.order[place] != row:
            place -= 1
        memmove(&self.order[place], &self.order[place] + 1, (self.size - 1 - place) * sizeof(int))
        self.order[self.size - 1] = row
        self.updates += 1
        return 0
