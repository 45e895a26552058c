"""The primal-dual hybrid gradient method, with Halpern's anchoring and reflection.

It minimises costs · x, for lower ≤ x ≤ upper and rows that are at least, or equal to, constants.
"""

cimport cython

import numpy as np


@cython.final
cdef class Pdhg:
    """The matrix is given by its nonzeros. Its first `equations` rows are the equations.

    It keeps the columns in `order` of length, so that the processor foresees where each ends.
    """

    cdef int height, width, equations
    cdef int[::1] first, rows  # column j is rows[first[j]:first[j + 1]]
    cdef float[::1] values
    cdef object order, places
    cdef const double[::1] constants, costs, lower, upper

    def __init__(
        self,
        const int[::1] rows,
        const int[::1] columns,
        const double[::1] values,
        constants,
        int equations,
        costs,
        lower,
        upper,
    ):
        self.height, self.width, self.equations = len(constants), len(costs), equations
        counts = np.bincount(columns, minlength=self.width)
        self.order = np.argsort(counts.clip(max=255).astype(np.uint8), kind="stable")
        self.places = np.empty(self.width, np.int32)
        self.places[self.order] = np.arange(self.width)
        self.constants, self.costs = constants, costs[self.order]
        self.lower, self.upper = lower[self.order], upper[self.order]
        self.first = np.append(0, counts[self.order].cumsum()).astype(np.int32)
        self.rows, self.values = np.empty(len(rows), np.int32), np.empty(len(rows), np.float32)
        cdef int[::1] free = np.asarray(self.first)[self.places]
        cdef Py_ssize_t i
        for i in range(rows.shape[0]):
            self.rows[free[columns[i]]], self.values[free[columns[i]]] = rows[i], values[i]
            free[columns[i]] += 1

    def iterate(
        self, values, const double[::1] duals, sizes, const double[::1] dual_sizes, int iterations
    ):
        """New values and duals from these. The sizes say how far each may have to move.

        Any positive sizes give iterations that converge (Pock and Chambolle's preconditioning).
        """
        cdef const double[::1] primal = values[self.order], primal_sizes = sizes[self.order]
        cdef double[::1] x, next_x, primal_rates, y, next_y, dual_rates, activity
        x, next_x, primal_rates = np.array([primal, primal, primal])
        y, next_y = np.array([duals, duals])
        dual_rates, activity = np.zeros((2, self.height))
        cdef int i, j, k, done
        cdef double total, reflected, anchor
        with nogil:
            for j in range(self.width):
                total = 1e-300
                for k in range(self.first[j], self.first[j + 1]):
                    total += abs(self.values[k]) * dual_sizes[self.rows[k]]
                    dual_rates[self.rows[k]] += abs(self.values[k]) * primal_sizes[j]
                primal_rates[j] = primal_sizes[j] / total
            for i in range(self.height):
                dual_rates[i] = dual_sizes[i] / (dual_rates[i] or 1)

            for done in range(iterations):
                anchor = 1.0 / (done + 2)
                for j in range(self.width):
                    total = self.costs[j]
                    for k in range(self.first[j], self.first[j + 1]):
                        total -= self.values[k] * y[self.rows[k]]
                    total = x[j] - primal_rates[j] * total
                    next_x[j] = min(max(total, self.lower[j]), self.upper[j])
                    reflected = 2 * next_x[j] - x[j]
                    x[j] = reflected + anchor * (primal[j] - reflected)
                    if reflected != 0:
                        for k in range(self.first[j], self.first[j + 1]):
                            activity[self.rows[k]] += self.values[k] * reflected
                for i in range(self.height):
                    total = y[i] + dual_rates[i] * (self.constants[i] - activity[i])
                    next_y[i] = total if i < self.equations else max(total, 0)
                    reflected = 2 * next_y[i] - y[i]
                    y[i], activity[i] = reflected + anchor * (duals[i] - reflected), 0
        return np.asarray(next_x)[self.places], np.asarray(next_y)
