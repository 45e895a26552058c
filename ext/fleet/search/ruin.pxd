cimport cython

from pcstp_cli._ext.core.rng cimport Random
from pcstp_cli._ext.fleet.search.fleet cimport Fleet
from pcstp_cli._ext.fleet.search.working_plan cimport WorkingPlan


# Where a string was taken out: after this stop, in this route.
cdef struct Gap:
    int stop, route


@cython.final
cdef class Ruin:
    cdef WorkingPlan plan
    cdef Fleet fleet
    cdef Random random
    cdef const double[::1] appeal
    cdef const int[::1] customers
    cdef const unsigned char[::1] is_customer
    cdef double removed, longest_string, rewired_share, split_share, split_end, fleet_share
    cdef int newcomers, near
    cdef int[::1] absent, marks, route_marks, buffer
    cdef Gap[::1] gaps
    cdef int absent_count, removed_count, gap_count, mark
    cdef int forced, forced_route

    cdef void confine(self, customers)
    cdef void clear(self) noexcept nogil
    cdef int apply(self) except -1 nogil
    cdef int rewire(self, int stop) except -1 nogil
    cdef int change_fleet(self, int seed) except -1 nogil
    cdef int exchange_tails(self, int r, int i, int s, int j) except -1 nogil
    cdef int remove_strings(self, int seed) except -1 nogil
    cdef int remove_string(self, int stop, int length) except -1 nogil
    cdef int take_out(self, int r, int first, int count) except -1 nogil
    cdef int take_out_misfits(self, int r) except -1 nogil
    cdef int complete(self) except -1 nogil
    cdef int evict_rivals(self, int leader) except -1 nogil
    cdef int rival_of(self, int leader) noexcept nogil
    cdef void add_newcomers(self, int seed) noexcept nogil
    cdef void add_neighbours(self, int stop, int count) noexcept nogil
    cdef void add_newcomer(self, int stop) noexcept nogil
    cdef int any_visited(self) noexcept nogil
    cdef int any_customer(self) noexcept nogil
    cdef int any_spare(self) noexcept nogil

    cdef inline void offer(self, int stop) noexcept nogil:
        """Let the recreation try a customer's request, unless it is on offer already."""
        stop = self.fleet.links[stop].leader
        if self.marks[stop] != self.mark and self.is_customer[stop]:
            self.marks[stop], self.absent[self.absent_count] = self.mark, stop
            self.absent_count += 1
