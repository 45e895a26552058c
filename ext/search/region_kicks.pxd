cimport cython

from pcstp_cli._ext.search.hierarchy cimport Hierarchy
from pcstp_cli._ext.search.kicks cimport Kicker


@cython.final
cdef class RegionKicker:
    cdef Kicker kicker
    cdef Hierarchy hierarchy
    cdef const int[::1] lottery
    cdef int draws
    cdef double overpay

    cdef void kick(self) noexcept nogil
