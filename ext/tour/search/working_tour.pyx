"""The tour under local search: with an undo journal, a queue of changed nodes, and a snapshot.

Undoing and saving both cost as much as what changed, never O(n).
"""

cimport cython

from pcstp_cli._ext.core.individual cimport from_links
from pcstp_cli._ext.tour.search.two_level cimport AHEAD, BEHIND

import numpy as np


cdef enum:
    JOURNAL_CAPACITY = 1 << 14
    STEPS_PER_EDIT = 6

EDGES = np.dtype([("neighbour", "i4", 2), ("cost", "f8", 2), ("cut", "i4"), ("stale", "i4")])


@cython.final
cdef class WorkingTour:
    def __init__(self, Problem problem):
        self.problem = problem
        self.order = TwoLevelList(problem.size)
        self.journal = np.zeros((JOURNAL_CAPACITY, 3), np.int32)
        self.queue = np.zeros(problem.size, np.int32)
        self.queued = np.zeros(problem.size, np.uint8)
        self.edges = np.zeros(problem.size, EDGES)
        self.stale = np.zeros(problem.size, np.int32)
        self.saved_links = np.zeros((problem.size, 2), np.int32)
        self.unsaved = np.zeros(problem.size, np.int32)
        self.is_unsaved = np.zeros(problem.size, np.uint8)

    def current(self):
        """The tour as it stands, evaluated afresh."""
        links = np.repeat(np.arange(self.problem.size, dtype=np.int32), 2)
        cdef int[::1] flat = links
        cdef int end
        with nogil:
            for end in range(2 * self.problem.size):
                if self.order.contains(end // 2):
                    flat[end] = self.order.beside(end // 2, end % 2)
        return from_links(self.problem, &flat[0])

    cdef void load(self, Individual individual) noexcept nogil:
        cdef int node
        self.order.load(individual.successor, self.problem.depot, individual.size)
        self.totals = individual.totals
        self.queue_start = self.queue_size = self.stale_count = self.unsaved_count = 0
        for node in range(self.problem.size):
            self.queued[node] = self.is_unsaved[node] = False
            read_edges(self, node)
            self.saved_links[node, AHEAD] = individual.successor[node]
            self.saved_links[node, BEHIND] = individual.predecessor[node]
        self.steps += 2 * self.problem.size
        self.commit()

    # insert, remove and reverse leave the travel to the caller, who knows the whole move's delta.

    cdef void insert(self, int node, int after) noexcept nogil:
        log(self, INSERTED, node, after)
        self.order.insert(node, after)
        self.problem.count_visit(&self.totals, node, 1)
        touch_around(self, node)

    cdef void remove(self, int node) noexcept nogil:
        log(self, REMOVED, node, self.order.beside(node, BEHIND))
        touch_around(self, node)
        self.order.remove(node)
        self.problem.count_visit(&self.totals, node, -1)

    cdef void reverse(self, int first, int last) noexcept nogil:
        log(self, REVERSED, first, last)
        touch(self, first)
        touch(self, last)
        touch(self, self.order.beside(first, BEHIND))
        touch(self, self.order.beside(last, AHEAD))
        if first != last:  # a lone node is still touched, because its two edges change places
            self.order.reverse(first, last)

    cdef void add(self, int node, int after) noexcept nogil:
        """a -> b  becomes  a -> node -> b."""
        self.insert(node, after)
        self.totals.travel += detour(self, node)

    cdef void drop(self, int node) noexcept nogil:
        """a -> node -> b  becomes  a -> b."""
        self.totals.travel -= detour(self, node)
        self.remove(node)

    cdef void commit(self) noexcept nogil:
        self.journal_size = 0
        self.committed = self.totals

    cdef void undo(self) noexcept nogil:
        """Go back to the last commit. A change too long for the journal stays instead."""
        cdef int entry, a, b
        if self.journal_size <= JOURNAL_CAPACITY:
            for entry in range(self.journal_size - 1, -1, -1):
                a, b = self.journal[entry, 1], self.journal[entry, 2]
                self.journal_size = entry  # the inverse edit is logged over the spent entry
                if self.journal[entry, 0] == INSERTED:
                    self.remove(a)
                elif self.journal[entry, 0] == REMOVED:
                    self.insert(a, b)
                else:
                    self.reverse(b, a)
            self.totals = self.committed
        self.clear_queue()
        self.commit()

    cdef double augmented_change(self) noexcept nogil:
        """The change in the augmented cost since the last commit."""
        cdef Totals delta = Totals(
            self.totals.travel - self.committed.travel,
            self.totals.service - self.committed.service,
            self.totals.penalty - self.committed.penalty,
            self.totals.prize - self.committed.prize,
        )
        return self.evaluator.change(&self.committed, &delta)

    cdef void wake(self, int node) noexcept nogil:
        if self.queued[node]:
            return
        cdef int place = self.queue_start + self.queue_size
        self.queue[place if place < self.problem.size else place - self.problem.size] = node
        self.queued[node] = True
        self.queue_size += 1

    cdef int pop(self) noexcept nogil:
        cdef int node = self.queue[self.queue_start]
        self.queue_start = self.queue_start + 1 if self.queue_start + 1 < self.problem.size else 0
        self.queue_size -= 1
        self.queued[node] = False
        return node

    cdef void clear_queue(self) noexcept nogil:
        while self.queue_size:
            self.pop()

    cdef void refresh(self) noexcept nogil:
        """Bring `edges` up to date."""
        cdef int i, node
        for i in range(self.stale_count):
            node = self.stale[i]
            read_edges(self, node)
            if not self.is_unsaved[node]:
                self.is_unsaved[node] = True
                self.unsaved[self.unsaved_count] = node
                self.unsaved_count += 1
        self.stale_count = 0

    cdef void save(self) noexcept nogil:
        cdef int i, node, side
        self.refresh()
        for i in range(self.unsaved_count):
            node = self.unsaved[i]
            self.is_unsaved[node] = False
            for side in range(2):
                self.saved_links[node, side] = (
                    self.order.beside(node, side) if self.order.contains(node) else node
                )
        self.unsaved_count = 0

    cdef Individual saved(self):
        return from_links(self.problem, &self.saved_links[0, 0])


cdef inline double detour(WorkingTour tour, int node) noexcept nogil:
    return tour.problem.detour(
        tour.order.beside(node, BEHIND), node, tour.order.beside(node, AHEAD)
    )


cdef inline void log(WorkingTour tour, Edit edit, int a, int b) noexcept nogil:
    cdef int entry = tour.journal_size
    if entry < JOURNAL_CAPACITY:
        tour.journal[entry, 0], tour.journal[entry, 1], tour.journal[entry, 2] = edit, a, b
    tour.journal_size = min(entry, JOURNAL_CAPACITY) + 1
    tour.steps += STEPS_PER_EDIT


cdef inline void touch(WorkingTour tour, int node) noexcept nogil:
    tour.wake(node)
    if not tour.edges[node].stale:
        tour.edges[node].stale = True
        tour.stale[tour.stale_count] = node
        tour.stale_count += 1


cdef inline void read_edges(WorkingTour tour, int node) noexcept nogil:
    cdef Edges *edges = &tour.edges[node]
    edges.stale = False
    if tour.order.contains(node):
        edges.neighbour[AHEAD] = tour.order.beside(node, AHEAD)
        edges.neighbour[BEHIND] = tour.order.beside(node, BEHIND)
        edges.cost[AHEAD] = tour.problem.cost(node, edges.neighbour[AHEAD])
        edges.cost[BEHIND] = tour.problem.cost(edges.neighbour[BEHIND], node)
    else:
        edges.neighbour[AHEAD] = edges.neighbour[BEHIND] = -1


cdef inline void touch_around(WorkingTour tour, int node) noexcept nogil:
    touch(tour, node)
    touch(tour, tour.order.beside(node, AHEAD))
    touch(tour, tour.order.beside(node, BEHIND))
