"""Splits the edges that two tours do not share into cycles that alternate between the tours.

A node that a tour skips counts as a loop on that node. Then every node has two edge ends in
either tour, and Nagata's AB-cycles carry over to tours with different node sets: a cycle through
a loop adds or drops that node. With asymmetric costs, A's edges are followed forward and B's
backward.
"""

cimport cython

from pcstp_cli._ext.core.individual cimport has_same_edges

import numpy as np


@cython.final
cdef class AbCycles:
    def __init__(self, Problem problem, Random random):
        self.problem, self.random = problem, random
        self.nodes = np.zeros(2 * problem.size, np.int32)
        self.start = np.zeros(problem.size + 1, np.int32)
        self.deltas = np.zeros(problem.size, "f8,f8,f8,f8")
        self.differing = np.zeros(problem.size + 1, np.int32)
        self.unused = np.zeros((problem.size, 2, 2), np.int32)
        self.path = np.zeros(2 * problem.size + 1, np.int32)
        self.place = np.full((problem.size, 2), -1, np.int32)

    cdef void find(self, Individual a, Individual b) noexcept nogil:
        """Both tours must have at least three nodes."""
        cdef int i, node, count = list_differing(self, a, b), first = self.random.index(count or 1)
        self.count, self.differing_count = 0, count
        for i in range(count):
            list_unshared(self, self.differing[i], a, b)
        for i in range(first, first + count):
            node = self.differing[i if i < count else i - count]
            if max(self.unused[node, 0, 0], self.unused[node, 0, 1]) >= 0:
                walk(self, node)


cdef inline int list_differing(AbCycles self, Individual a, Individual b) noexcept nogil:
    """Without a branch, since which nodes differ cannot be predicted."""
    cdef int *differing = &self.differing[0]
    cdef int node, count = 0, symmetric = self.problem.symmetric
    for node in range(self.problem.size):
        differing[count] = node
        count += not has_same_edges(a, b, node, symmetric)
    return count


cdef inline void list_unshared(AbCycles self, int node, Individual a, Individual b) noexcept nogil:
    cdef int a0 = a.successor[node], a1 = a.predecessor[node]
    cdef int b0 = b.successor[node], b1 = b.predecessor[node]
    cdef int *unused = &self.unused[node, 0, 0]
    if self.problem.symmetric:
        unused[0] = -1 if (a0 == b0) | (a0 == b1) else a0
        unused[1] = -1 if (a1 == b0) | (a1 == b1) else a1
        unused[2] = -1 if (b0 == a0) | (b0 == a1) else b0
        unused[3] = -1 if (b1 == a0) | (b1 == a1) else b1
    else:
        unused[0] = -1 if a0 == b0 else a0
        unused[2] = -1 if b1 == a1 else b1
        unused[1] = unused[3] = -1


cdef void walk(AbCycles self, int node) noexcept nogil:
    """Walk at random, and cut off a cycle whenever the path meets itself in phase."""
    cdef int length = 0, earlier
    self.path[0] = node
    self.place[node, 0] = 0
    while length or self.unused[node, 0, 0] >= 0 or self.unused[node, 0, 1] >= 0:
        node = take_edge(self, node, length & 1)
        length += 1
        self.path[length] = node
        earlier = self.place[node, length & 1]
        if earlier < 0:
            self.place[node, length & 1] = length
        else:
            store(self, earlier, length)
            length = earlier
    self.place[node, 0] = -1


cdef inline int take_edge(AbCycles self, int node, int parent) noexcept nogil:
    cdef int *ends = &self.unused[node, parent, 0]
    cdef int slot = ends[0] < 0
    if min(ends[0], ends[1]) >= 0:
        slot = self.random.bits() & 1
    cdef int other = ends[slot]
    ends[slot] = -1
    if self.problem.symmetric:
        ends = &self.unused[other, parent, 0]
        ends[<int>(ends[0] != node)] = -1
    return other


cdef void store(AbCycles self, int first, int last) noexcept nogil:
    cdef int i, size = self.start[self.count]
    for i in range(first + 1, last):
        self.place[self.path[i], i & 1] = -1
    cdef Totals delta = Totals(0, 0, 0, 0)
    for i in range(first + (first & 1), last + (first & 1)):
        self.nodes[size] = self.path[i]
        size += 1
    for i in range(first, last):
        if i & 1:
            count_edge(self.problem, &delta, self.path[i + 1], self.path[i], 1)
        else:
            count_edge(self.problem, &delta, self.path[i], self.path[i + 1], -1)
    self.deltas[self.count] = delta
    self.count += 1
    self.start[self.count] = size


cdef inline void count_edge(
    Problem problem, Totals *totals, int tail, int head, double sign
) noexcept nogil:
    """Add (1) or take away (-1) an edge, or the loop that skips a node."""
    if tail == head:
        problem.count_visit(totals, tail, -sign)
    else:
        totals.travel += sign * problem.cost(tail, head)
