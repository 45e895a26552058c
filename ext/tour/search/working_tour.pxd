cimport cython

from pcstp_cli._ext.core.individual cimport Individual
from pcstp_cli._ext.core.problem cimport Problem, Totals
from pcstp_cli._ext.tour.search.evaluator cimport Evaluator
from pcstp_cli._ext.tour.search.two_level cimport TwoLevelList


cdef enum Edit:
    INSERTED, REMOVED, REVERSED

# A node's two tour edges, cached for the search. With asymmetric costs they are in the order
# [AHEAD, BEHIND]. With symmetric costs a reversal leaves them as they are, so in any order.
cdef struct Edges:
    int neighbour[2]  # -1 if the node is not visited
    double cost[2]
    int cut  # for the search: bit s is set if the move under way has removed edge s
    int stale


@cython.final
cdef class WorkingTour:
    cdef Problem problem
    cdef TwoLevelList order
    cdef readonly Totals totals  # kept up to date from the deltas of the moves
    cdef Evaluator evaluator
    cdef readonly long long steps  # counted effort

    cdef int[:, ::1] journal
    cdef int journal_size
    cdef Totals committed

    cdef int[::1] queue
    cdef unsigned char[::1] queued
    cdef int queue_start, queue_size

    cdef Edges[::1] edges
    cdef int[::1] stale
    cdef int stale_count

    cdef int[:, ::1] saved_links
    cdef int[::1] unsaved
    cdef unsigned char[::1] is_unsaved
    cdef int unsaved_count

    cdef void load(self, Individual individual) noexcept nogil
    cdef void insert(self, int node, int after) noexcept nogil
    cdef void remove(self, int node) noexcept nogil
    cdef void reverse(self, int first, int last) noexcept nogil
    cdef void add(self, int node, int after) noexcept nogil
    cdef void drop(self, int node) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void undo(self) noexcept nogil
    cdef double augmented_change(self) noexcept nogil
    cdef void wake(self, int node) noexcept nogil
    cdef int pop(self) noexcept nogil
    cdef void clear_queue(self) noexcept nogil
    cdef void refresh(self) noexcept nogil
    cdef void save(self) noexcept nogil
    cdef Individual saved(self)

    cdef inline bint gains(
        self, double saved, const int *added, int adds, const int *dropped, int drops, double least
    ) noexcept nogil:
        """A search's running gain is only the tangent's, so the evaluator has the last word."""
        cdef Totals delta = Totals(-saved, 0, 0, 0)
        cdef int i
        for i in range(adds):
            self.problem.count_visit(&delta, added[i], 1)
        for i in range(drops):
            self.problem.count_visit(&delta, dropped[i], -1)
        return self.evaluator.change(&self.totals, &delta) < -least
