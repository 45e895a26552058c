cimport cython

from pcstp_cli._ext.core.problem cimport Problem
from pcstp_cli._ext.tour.search.candidates cimport Candidate, Candidates
from pcstp_cli._ext.tour.search.evaluator cimport Rates
from pcstp_cli._ext.tour.search.working_tour cimport Edges, WorkingTour


@cython.final
cdef class Stretches:
    cdef WorkingTour tour
    cdef Edges[::1] edges
    cdef Problem problem
    cdef Candidates candidates
    cdef int longest
    cdef double way_back, tolerance
    cdef int[::1] path

    cdef bint drop(self, const Rates *rates, int first, int side) noexcept nogil
    cdef bint add(self, const Rates *rates, int first, int side) noexcept nogil
    cdef inline const Candidate *best_edge(self, const Rates *rates, int end) noexcept nogil
    cdef inline double cost_to(self, int node, int neighbour) noexcept nogil
