"""An instance as flat arrays. The formulas are those of pcstp_cli/model/metrics.py."""

cimport cython
from libc.math cimport acos, asin, cos, fabs, sin, sqrt

import math

from pcstp_cli.model import metrics

cdef double EARTH_RADIUS = metrics.EARTH_RADIUS_KM
cdef double TSPLIB_EARTH_RADIUS = metrics.TSPLIB_EARTH_RADIUS_KM

NORMS = {
    "euclidean": EUCLIDEAN, "manhattan": MANHATTAN, "maximum": MAXIMUM,
    "att": ATT, "geo": GEO, "sphere": SPHERE,
}
ROUNDINGS = {"none": UNROUNDED, "nearest": NEAREST, "up": UP, "down": DOWN}


@cython.final
cdef class Problem:
    """What every kernel reads. `compile_problem` makes one from an instance.

    Costs come from the n×n table `costs` or, if that is None, from `points` by `norm` and
    `rounding`; on a sphere the points are in radians. `prizes`, `penalties` and `required` have
    one entry a node. `forbidden` is the cost that stands for a forbidden leg.
    """

    def __init__(
        self, *, costs, points, norm, rounding, prizes, penalties, required, depot, min_prize,
        symmetric, forbidden,
    ):
        self.size = len(prizes)
        self.costs = costs
        self.points = points
        self.norm = NORMS[norm]
        self.rounding = ROUNDINGS[rounding]
        self.prizes = prizes
        self.penalties = penalties
        self.total_penalty = math.fsum(penalties)
        self.required = required
        self.depot = depot
        self.min_prize = min_prize
        self.symmetric = symmetric
        self.forbidden = forbidden
        if costs is not None:
            self.source = TABLE
        elif norm in ("euclidean", "att") and points.shape[1] == 2:
            self.source = PLANE
        else:
            self.source = FORMULA

    def leg(self, int a, int b):
        """The cost from a to b."""
        return self.cost(a, b)

    cdef double formula(self, int a, int b) noexcept nogil:
        if a == b:
            return 0
        cdef double length
        if self.norm == GEO or self.norm == SPHERE:
            length = arc(self.norm, &self.points[a, 0], &self.points[b, 0])
        else:
            length = span(self.norm, &self.points[a, 0], &self.points[b, 0], self.points.shape[1])
        return rounded(length, self.rounding)


cdef inline double span(Norm norm, const double *a, const double *b, int axes) noexcept nogil:
    cdef double step, total = 0
    cdef int axis
    for axis in range(axes):
        step = fabs(a[axis] - b[axis])
        if norm == MANHATTAN:
            total += step
        elif norm == MAXIMUM:
            total = max(total, step)
        else:
            total += step * step
    if norm == EUCLIDEAN:
        return sqrt(total)
    return sqrt(total / 10) if norm == ATT else total


cdef inline double arc(Norm norm, const double *a, const double *b) noexcept nogil:
    """The distance between two (latitude, longitude) points, given in radians."""
    cdef double q1, q2, q3
    if norm == GEO:
        q1, q2, q3 = cos(a[1] - b[1]), cos(a[0] - b[0]), cos(a[0] + b[0])
        q1 = ((1 + q1) * q2 - (1 - q1) * q3) / 2
        return TSPLIB_EARTH_RADIUS * acos(max(-1.0, min(1.0, q1))) + 1
    q1, q2 = sin((a[0] - b[0]) / 2), sin((a[1] - b[1]) / 2)
    q3 = q1 * q1 + cos(a[0]) * cos(b[0]) * (q2 * q2)
    return 2 * EARTH_RADIUS * asin(sqrt(min(1.0, q3)))
