cimport cython
from libc.stdint cimport uint64_t


@cython.final
cdef class Random:
    cdef uint64_t state

    cdef inline uint64_t bits(self) noexcept nogil:
        # SplitMix64
        self.state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t z = self.state
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
        return z ^ (z >> 31)

    cdef inline int index(self, int count) noexcept nogil:
        """Uniform in 0..count-1."""
        return <int>(((self.bits() >> 32) * <uint64_t>count) >> 32)

    cdef inline double fraction(self) noexcept nogil:
        """Uniform in [0, 1)."""
        return (self.bits() >> 11) * (1.0 / 9007199254740992.0)
