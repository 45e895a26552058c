cimport cython

from pcstp_cli._ext.tour.proof.markowitz cimport Elimination
from pcstp_cli._ext.tour.proof.sparse cimport Vectors


@cython.final
cdef class Factor:
    cdef int capacity, size
    cdef int updates  # since the last factorisation
    cdef long long steps  # entries looked at: the effort, counted
    cdef Elimination rest  # the part of the basis that is still to be factorised
    cdef int[::1] listed  # the basis in its old order
    # L's columns, and then the row that each update added. Each belongs to its row in `pivots`.
    cdef Vectors etas
    cdef int[::1] pivots
    cdef int l_count
    cdef Vectors u_columns, u_rows  # U without its diagonal
    cdef double[::1] diagonal
    cdef int[::1] order  # of the rows, in which U is triangular
    cdef int ordered
    cdef Vectors kept  # what the solves for the entering column and the leaving row passed through

    cdef int factorise(self, Vectors columns, int *basis, int size) except -1 nogil
    cdef int forward(self, double *vector, bint entering) except -1 nogil
    cdef int backward(self, double *vector, bint leaving) except -1 nogil
    cdef int keep(self, int which, const double *vector) except -1 nogil
    cdef int replace(self, int row, double pivot) except -1 nogil
