"""A seeded generator of our own, so that a seed means the same on every platform."""

cimport cython

import numpy as np


@cython.final
cdef class Random:
    def __init__(self, uint64_t seed):
        self.state = seed
        self.state = self.bits()

    def below(self, int count):
        """Uniform in 0..count-1."""
        return self.index(count)

    def uniform(self):
        """Uniform in [0, 1)."""
        return self.fraction()

    def seed(self):
        """A seed for another generator."""
        return self.bits()

    def permutation(self, int count):
        """0..count-1 in random order."""
        result = np.zeros(count, np.int32)
        cdef int[::1] order = result
        cdef int i, j
        for i in range(count):
            j = self.index(i + 1)
            order[i] = order[j]
            order[j] = i
        return result
