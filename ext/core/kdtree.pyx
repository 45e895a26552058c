"""A k-d tree for nearest neighbours, overall or by quadrant."""

cimport cython
from libc.math cimport INFINITY

import numpy as np


cdef enum:
    LEAF_SIZE = 8
    ANY_QUADRANT = -1

cdef struct Query:
    int origin  # a place in the tree's order
    int quadrant  # bit 0: not left of the origin; bit 1: not below it
    int count
    int *found
    double *squares  # squared distances, ascending


@cython.final
cdef class KdTree:
    """Cell c holds a range of `order`. Its halves are the cells 2c and 2c + 1."""

    cdef readonly object order  # the points cell by cell, so mostly next to those near them
    cdef int[::1] index
    cdef double[:, ::1] points, low, high
    cdef int axes

    def __init__(self, points):
        size, self.axes = points.shape
        self.points = np.array(points, np.float64, order="C")
        self.index = self.order = np.arange(size, dtype=np.int32)
        cells = 4 * (size // LEAF_SIZE + 1)
        self.low, self.high = np.zeros((2, cells, self.axes))
        self.build(1, 0, size)

    def nearest(self, int count, int quadrant=ANY_QUADRANT):
        """Each point's nearest others, nearest first, padded with -1. Quadrants are 0 to 3."""
        result = np.full((len(self.order), count), -1, np.int32)
        cdef int[:, ::1] found = result
        cdef double[::1] squares = np.empty(count + 1)
        cdef Query query = Query(0, quadrant, count, NULL, &squares[0])
        cdef int place
        with nogil:
            for place in range(self.index.shape[0] if count else 0):
                squares[:] = INFINITY
                query.origin, query.found = place, &found[self.index[place], 0]
                self.search(&query, 1, 0, self.index.shape[0])
        return result

    cdef void build(self, int cell, int start, int stop) noexcept nogil:
        cdef int axis, place, widest = 0
        for axis in range(self.axes):
            self.low[cell, axis], self.high[cell, axis] = INFINITY, -INFINITY
            for place in range(start, stop):
                self.low[cell, axis] = min(self.low[cell, axis], self.points[place, axis])
                self.high[cell, axis] = max(self.high[cell, axis], self.points[place, axis])
            if (
                self.high[cell, axis] - self.low[cell, axis]
                > self.high[cell, widest] - self.low[cell, widest]
            ):
                widest = axis
        if stop - start > LEAF_SIZE:
            self.select(widest, start, stop - 1, (start + stop) // 2)
            self.build(2 * cell, start, (start + stop) // 2)
            self.build(2 * cell + 1, (start + stop) // 2, stop)

    cdef void select(self, int axis, int left, int right, int middle) noexcept nogil:
        """Hoare's selection: put the median along the axis in the middle."""
        cdef int i, j
        cdef double pivot
        while left < right:
            i, j, pivot = left, right, self.points[middle, axis]
            while i <= j:
                while self.points[i, axis] < pivot:
                    i += 1
                while self.points[j, axis] > pivot:
                    j -= 1
                if i <= j:
                    self.swap(i, j)
                    i, j = i + 1, j - 1
            if j < middle:
                left = i
            if i > middle:
                right = j

    cdef inline void swap(self, int i, int j) noexcept nogil:
        cdef int axis
        self.index[i], self.index[j] = self.index[j], self.index[i]
        for axis in range(self.axes):
            self.points[i, axis], self.points[j, axis] = self.points[j, axis], self.points[i, axis]

    cdef void search(self, Query *query, int cell, int start, int stop) noexcept nogil:
        cdef int place, half, _, middle = (start + stop) // 2
        cdef double squares[2]
        if stop - start <= LEAF_SIZE:
            for place in range(start, stop):
                if place != query.origin:
                    self.consider(query, place)
            return
        for half in range(2):
            squares[half] = self.square_to_box(
                query, &self.low[2 * cell + half, 0], &self.high[2 * cell + half, 0]
            )
        half = squares[1] < squares[0]
        for _ in range(2):
            if squares[half] < query.squares[query.count - 1]:
                self.search(
                    query, 2 * cell + half, middle if half else start, stop if half else middle
                )
            half = 1 - half

    cdef inline double square_to_box(
        self, const Query *query, const double *low, const double *high
    ) noexcept nogil:
        """The squared distance from the origin to a box; infinite if it misses the quadrant."""
        cdef double origin, step, square = 0
        cdef int axis
        for axis in range(self.axes):
            origin = self.points[query.origin, axis]
            if query.quadrant != ANY_QUADRANT and axis < 2:
                if high[axis] < origin if query.quadrant >> axis & 1 else low[axis] >= origin:
                    return INFINITY
            step = max(low[axis] - origin, origin - high[axis], 0.0)
            square += step * step
        return square

    cdef inline void consider(self, Query *query, int place) noexcept nogil:
        cdef double *point = &self.points[place, 0]
        cdef double square = self.square_to_box(query, point, point)
        cdef int k = query.count - 1
        if square >= query.squares[k]:
            return
        while k and query.squares[k - 1] > square:
            query.squares[k], query.found[k] = query.squares[k - 1], query.found[k - 1]
            k -= 1
        query.squares[k], query.found[k] = square, self.index[place]
