cimport cython

from pcstp_cli._ext.candidates cimport Candidates
from pcstp_cli._ext.exchange cimport MAX_GAPS, Exchange
from pcstp_cli._ext.problem cimport Problem
from pcstp_cli._ext.working_tour cimport Edges, WorkingTour


@cython.final
cdef class Descent:
    cdef WorkingTour tour
    cdef Edges[::1] edges
    cdef Problem problem
    cdef Candidates candidates
    cdef int max_gaps, max_nodes, max_steps, first_side
    cdef int breadth[MAX_GAPS]
    cdef double tolerance
    cdef Exchange move
    cdef double unit_price, anchor_potential

    cdef bint descend(self, long long step_limit) noexcept nogil
