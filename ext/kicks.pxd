cimport cython

from pcstp_cli._ext.candidates cimport Candidates
from pcstp_cli._ext.problem cimport Problem
from pcstp_cli._ext.rng cimport Random
from pcstp_cli._ext.two_level cimport TwoLevelList
from pcstp_cli._ext.working_tour cimport WorkingTour


@cython.final
cdef class Kicker:
    cdef WorkingTour tour
    cdef TwoLevelList order
    cdef Problem problem
    cdef Candidates candidates
    cdef Random random
    cdef int site, largest_group, kinds
    cdef int[::1] patch
    cdef unsigned char[::1] in_patch

    cdef void kick(self) noexcept nogil
    cdef void fill_prize(self) noexcept nogil
