cimport cython

from pcstp_cli._ext.core.individual cimport Individual
from pcstp_cli._ext.core.problem cimport Problem, Totals
from pcstp_cli._ext.core.rng cimport Random


@cython.final
cdef class AbCycles:
    cdef Problem problem
    cdef Random random
    cdef int count
    # Cycle c is nodes[start[c]:start[c + 1]]. Its first edge is A's, and the edges alternate.
    cdef int[::1] nodes, start
    cdef Totals[::1] deltas  # what each cycle adds to A
    cdef int[::1] differing  # the nodes whose edges are not the same in both tours
    cdef int differing_count
    cdef int[:, :, ::1] unused  # [node, parent]: the far ends of edges not yet in a cycle, or -1
    cdef int[::1] path
    cdef int[:, ::1] place  # [node, parity]: where the node is on the path, or -1

    cdef void find(self, Individual a, Individual b) noexcept nogil
