"""The order of points along Hilbert's space-filling curve."""

import numpy as np


cdef enum:
    BITS = 26


def hilbert_order(points):
    """Points that are close in this order are close in the plane of the first two axes."""
    points = np.ascontiguousarray(points[:, :2])
    low, side = points.min(axis=0), np.ptp(points, axis=0).max() or 1
    cdef const unsigned int[:, ::1] cells = ((points - low) / side * (2**BITS - 1)).astype("u4")
    result = np.zeros(len(points), np.int64)
    cdef long long[::1] keys = result
    cdef unsigned int x, y, right, up, flip
    cdef int i, bit
    with nogil:
        for i in range(cells.shape[0]):
            x, y = cells[i, 0], cells[i, 1]
            for bit in range(BITS - 1, -1, -1):
                right, up = x >> bit & 1, y >> bit & 1
                keys[i] = keys[i] << 2 | ((3 * right) ^ up)
                # The two lower quarters are mirrored in a diagonal.
                flip = ((x ^ y) ^ (0 - right)) & (up - 1)
                x, y = x ^ flip, y ^ flip
    return np.argsort(result, kind="stable").astype(np.int32)
