cimport cython
from libc.math cimport sqrt


cdef enum Norm:
    EUCLIDEAN, MANHATTAN, MAXIMUM, ATT, GEO, SPHERE

cdef enum Rounding:
    UNROUNDED, NEAREST, UP, DOWN

cdef enum Source:
    TABLE, ROUNDED_PLANE, PLANE, FORMULA


@cython.final
cdef class Problem:
    cdef readonly int size, depot
    cdef readonly double min_prize, total_penalty
    cdef readonly double forbidden  # the cost of a forbidden leg: above any feasible objective
    cdef readonly bint symmetric
    cdef const double[::1] prizes, penalties
    cdef const unsigned char[::1] required
    cdef const double[:, ::1] costs, points
    cdef Source source
    cdef Norm norm
    cdef Rounding rounding

    cdef double formula(self, int a, int b) noexcept nogil

    cdef inline double cost(self, int a, int b) noexcept nogil:
        """The cost of the leg from a to b; 0 if they are the same node."""
        if self.source == TABLE:
            return self.costs[a, b]
        if self.source == FORMULA:
            return self.formula(a, b)
        cdef double dx = self.points[a, 0] - self.points[b, 0]
        cdef double dy = self.points[a, 1] - self.points[b, 1]
        cdef double length = sqrt(dx * dx + dy * dy)
        return length if self.source == PLANE else <double><long long>(length + 0.5)
