cimport cython


cdef struct Candidate:
    int node
    double reach  # the cost plus the far node's potential: what the gain criterion compares
    double cost


@cython.final
cdef class Candidates:
    cdef readonly int width
    cdef Candidate[:, ::1] table  # each row in order of reach
    cdef const double[::1] potentials
