cimport cython

from pcstp_cli._ext.tour.search.candidates cimport Candidates
from pcstp_cli._ext.core.problem cimport Problem
from pcstp_cli._ext.core.rng cimport Random
from pcstp_cli._ext.tour.search.two_level cimport TwoLevelList
from pcstp_cli._ext.tour.search.working_tour cimport WorkingTour


cdef struct KickTuning:  # filled by name from tour/search/tuning.py
    int largest_reinsertion, longest_piece, walk, jump_odds, places


@cython.final
cdef class Kicker:
    cdef WorkingTour tour
    cdef TwoLevelList order
    cdef Problem problem
    cdef Candidates candidates
    cdef Random random
    cdef KickTuning tuning
    cdef int site, kinds, largest_group
    cdef double bridge_range
    cdef int[::1] patch
    cdef unsigned char[::1] in_patch

    cdef void kick(self) noexcept nogil
    cdef int cheapest_place(self, int node, int near, double *extra) noexcept nogil
