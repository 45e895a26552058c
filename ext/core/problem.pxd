cimport cython
from libc.math cimport sqrt


cdef enum Norm:
    EUCLIDEAN, MANHATTAN, MAXIMUM, ATT, GEO, SPHERE

cdef enum Rounding:
    UNROUNDED, NEAREST, UP, DOWN

cdef enum Source:
    TABLE, PLANE, FORMULA


cdef inline double rounded(double length, Rounding rounding) noexcept nogil:
    # A cast is much faster than floor() on the baseline instruction set.
    if rounding == NEAREST:
        return <double><long long>(length + 0.5)
    if rounding == UNROUNDED:
        return length
    cdef double whole = <double><long long>length
    return whole + (<int>(rounding == UP) & <int>(whole < length))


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
        cdef double square = dx * dx + dy * dy
        if self.norm == ATT:
            square /= 10
        return rounded(sqrt(square), self.rounding)

    cdef inline double detour(self, int a, int node, int b) noexcept nogil:
        """What a -> node -> b costs more than a -> b."""
        return self.cost(a, node) + self.cost(node, b) - self.cost(a, b)
