cimport cython

from pcstp_cli._ext.core.problem cimport Problem, Totals


@cython.final
cdef class Individual:
    cdef Problem problem
    cdef int *genes  # every node once, in order; ~node marks one that is not visited
    cdef int *successor  # a node that is not visited is its own successor and predecessor
    cdef int *predecessor
    cdef readonly int size  # how many nodes are visited
    cdef Totals totals
    cdef readonly double objective
    cdef readonly bint feasible

    cdef void evaluate(self) noexcept nogil
    cdef void score(self) noexcept nogil
    cdef int edges_not_in(self, Individual other) noexcept nogil


cdef Individual blank(Problem problem)
cdef Individual from_links(Problem problem, const int *links, const Totals *totals=*)


cdef inline bint has_same_edges(Individual a, Individual b, int node, int symmetric) noexcept nogil:
    cdef int a0 = a.successor[node], a1 = a.predecessor[node]
    cdef int b0 = b.successor[node], b1 = b.predecessor[node]
    return (<int>(a0 == b0) & <int>(a1 == b1)) | (symmetric & <int>(a0 == b1) & <int>(a1 == b0))
