cimport cython

from pcstp_cli._ext.tour.search.candidates cimport Candidates
from pcstp_cli._ext.tour.search.evaluator cimport Rates
from pcstp_cli._ext.tour.search.exchange cimport MAX_REMOVALS, Exchange
from pcstp_cli._ext.core.problem cimport Problem
from pcstp_cli._ext.tour.search.stretches cimport Stretches
from pcstp_cli._ext.tour.search.working_tour cimport Edges, WorkingTour


@cython.final
cdef class Descent:
    cdef WorkingTour tour
    cdef Edges[::1] edges
    cdef Problem problem
    cdef Candidates candidates
    cdef Stretches stretches
    cdef bint has_stretches
    cdef int max_removals, max_nodes, max_changes, first_side
    cdef int breadth[MAX_REMOVALS]
    cdef double tolerance
    cdef Exchange move
    cdef Rates rates
    cdef double anchor_potential

    cdef bint descend(self, long long step_limit) noexcept nogil
