"""One child of the edge assembly crossover, held as a change to its parent A.

The chosen AB-cycles (the E-set) swap A's edges for B's, which leaves a set of subtours. The
smallest is merged into another, or dropped if that is cheaper, until one tour is left. Only
the changed nodes and the small subtours are ever looked at.
"""

cimport cython
from libc.math cimport INFINITY

from pcstp_cli._ext.core.problem cimport sum_of
from pcstp_cli._ext.tour.search.candidates cimport Candidate

import numpy as np


cdef enum:
    MOST_MEMBERS = 200  # nodes of a large subtour that are searched for a merge

cdef struct Merge:  # removes a - a2 and b2 - b, and adds a - b and b2 - a2
    int a, a2, b, b2
    double cost


@cython.final
cdef class Child:
    def __init__(self, Problem problem, Candidates candidates):
        self.problem, self.candidates = problem, candidates
        self.links, self.parent_links = np.full((2, problem.size, 2), -1, np.int32)
        self.sequence, self.position, self.changed, self.members = np.zeros(
            (4, problem.size), np.int32
        )
        self.piece_end, self.leader, self.subtour_size, self.subtours = np.zeros(
            (4, problem.size), np.int32
        )
        self.is_member = np.zeros(problem.size, np.uint8)

    cdef void inherit(self, Individual parent) noexcept nogil:
        cdef int i, node, visited = 0, skipped = parent.size
        self.revert()
        self.parent_size, self.parent_totals = parent.size, parent.totals
        for i in range(self.problem.size):
            self.links[i, 0], self.links[i, 1] = parent.successor[i], parent.predecessor[i]
            node = parent.genes[i]
            if node >= 0:
                self.sequence[visited], self.position[node] = node, visited
                visited += 1
            else:
                self.sequence[skipped], self.position[~node] = ~node, skipped
                skipped += 1

    cdef double build(self, AbCycles cycles, const int *e_set, int count) noexcept nogil:
        """The gain in augmented cost. A merge seldom gains, so a loss is left unfinished."""
        cdef int i, j, start, stop
        self.revert()
        for i in range(count):
            self.delta = sum_of(&self.delta, &cycles.deltas[e_set[i]])
        if augmented_change(self) > 0:
            return -INFINITY
        for i in range(count):
            start, stop = cycles.start[e_set[i]], cycles.start[e_set[i] + 1]
            for j in range(start, stop, 2):
                unlink(self, cycles.nodes[j], cycles.nodes[j + 1])
            for j in range(start + 1, stop, 2):
                link(self, cycles.nodes[j + 1 if j + 1 < stop else start], cycles.nodes[j])
        for i in range(find_subtours(self), 1, -1):
            absorb_smallest(self, i)
            if augmented_change(self) > 0:
                return -INFINITY
        return -augmented_change(self)

    cdef void revert(self) noexcept nogil:
        cdef int i, node
        for i in range(self.changed_count):
            node = self.changed[i]
            self.links[node, 0] = self.parent_links[node, 0]
            self.links[node, 1] = self.parent_links[node, 1]
            self.parent_links[node, 0] = -1
        self.changed_count = 0
        self.delta = Totals(0, 0, 0, 0)


cdef inline double augmented_change(Child self) noexcept nogil:
    return self.evaluator.change(&self.parent_totals, &self.delta)


cdef inline void mark_changed(Child self, int node) noexcept nogil:
    if self.parent_links[node, 0] < 0:
        self.parent_links[node, 0] = self.links[node, 0]
        self.parent_links[node, 1] = self.links[node, 1]
        self.changed[self.changed_count] = node
        self.changed_count += 1


cdef inline void relink(Child self, int node, int side, int old, int new) noexcept nogil:
    mark_changed(self, node)
    if self.problem.symmetric:
        side = self.links[node, 0] != old
    self.links[node, side] = new


cdef inline void unlink(Child self, int tail, int head) noexcept nogil:
    relink(self, tail, 0, head, -1)
    relink(self, head, 1, tail, -1)
    self.steps += 1


cdef inline void link(Child self, int tail, int head) noexcept nogil:
    relink(self, tail, 0, -1, head)
    relink(self, head, 1, -1, tail)
    self.steps += 1


cdef void shell_sort(int *values, int count) noexcept nogil:
    """Several times faster than qsort on the short lists met here."""
    cdef int i, j, value, stride = 1
    while 9 * stride < count:
        stride = 3 * stride + 1
    while stride:
        for i in range(stride, count):
            j, value = i, values[i]
            while j >= stride and values[j - stride] > value:
                values[j] = values[j - stride]
                j -= stride
            values[j] = value
        stride //= 3


cdef int find_subtours(Child self) noexcept nogil:
    """Cut the parent's sequence after every changed node, and join the pieces that are linked."""
    cdef int i, node, side, last, count = 0, end = self.parent_size - 1
    # The sequence is cut where it wraps round, too, so its last node counts as changed.
    mark_changed(self, self.sequence[end])
    for i in range(self.changed_count):
        last = self.position[self.changed[i]]
        if last >= end or not linked(self, self.changed[i], self.sequence[last + 1]):
            self.piece_end[count] = last
            count += 1
    shell_sort(&self.piece_end[0], count)
    self.piece_count = count
    for i in range(count):
        self.leader[i] = i
        last = self.piece_end[i]
        self.subtour_size[i] = 1 if last > end else last - (self.piece_end[i - 1] if i else -1)
    for i in range(self.changed_count):
        node = self.changed[i]
        for side in range(2):
            if self.position[self.links[node, side]] < self.position[node]:
                unite(self, subtour_of(self, node), subtour_of(self, self.links[node, side]))
    count = 0
    for i in range(self.piece_count):
        node = self.sequence[self.piece_end[i]]
        if self.leader[i] == i and self.links[node, 0] != node:
            self.subtours[count] = i
            count += 1
    return count


cdef inline bint linked(Child self, int tail, int head) noexcept nogil:
    return self.links[tail, 0] == head or self.links[tail, 1] == head


cdef int subtour_of(Child self, int node) noexcept nogil:
    cdef int half, piece = 0, count = self.piece_count, position = self.position[node]
    while count > 1:
        half = count >> 1
        piece += half if self.piece_end[piece + half - 1] < position else 0
        count -= half
    while self.leader[piece] != piece:
        self.leader[piece] = self.leader[self.leader[piece]]
        piece = self.leader[piece]
    return piece


cdef inline void unite(Child self, int kept, int absorbed) noexcept nogil:
    if kept != absorbed:
        self.leader[absorbed] = kept
        self.subtour_size[kept] += self.subtour_size[absorbed]


cdef void absorb_smallest(Child self, int count) noexcept nogil:
    cdef int i, smallest = 0
    for i in range(1, count):
        if self.subtour_size[self.subtours[i]] < self.subtour_size[self.subtours[smallest]]:
            smallest = i
    cdef int subtour = self.subtours[smallest], size = self.subtour_size[subtour]
    self.subtours[smallest] = self.subtours[count - 1]
    size = min(size, MOST_MEMBERS)
    list_members(self, self.sequence[self.piece_end[subtour]], size)
    cdef Merge merge = cheapest_merge(self, subtour, size)
    cdef Totals dropped, now = sum_of(&self.parent_totals, &self.delta)
    cdef Totals merged = Totals(merge.cost, 0, 0, 0)
    for i in range(size):
        self.is_member[self.members[i]] = False
    if size < MOST_MEMBERS and can_drop(self, size, &dropped) and (
        self.evaluator.change(&now, &dropped) < self.evaluator.change(&now, &merged)
    ):
        self.delta = sum_of(&self.delta, &dropped)
        for i in range(size):
            unlink(self, self.members[i], self.members[(i + 1) % size])
        for i in range(size):
            link(self, self.members[i], self.members[i])
    else:
        self.delta.travel += merge.cost
        unite(self, subtour_of(self, merge.b), subtour)
        unlink(self, merge.a, merge.a2)
        unlink(self, merge.b2, merge.b)
        link(self, merge.a, merge.b)
        link(self, merge.b2, merge.a2)


cdef void list_members(Child self, int node, int size) noexcept nogil:
    cdef int i, previous = self.links[node, 1]
    for i in range(size):
        self.members[i] = node
        self.is_member[node] = True
        previous, node = node, self.links[node, 0] ^ self.links[node, 1] ^ previous
    self.steps += 3 * size


cdef bint can_drop(Child self, int size, Totals *dropped) noexcept nogil:
    cdef int i, node
    dropped[0] = Totals(0, 0, 0, 0)
    for i in range(size):
        node = self.members[i]
        if self.problem.required[node]:
            return False
        dropped.travel -= self.problem.cost(node, self.members[i + 1 if i + 1 < size else 0])
        self.problem.count_visit(dropped, node, -1)
    return True


cdef Merge cheapest_merge(Child self, int subtour, int size) noexcept nogil:
    cdef Merge best = Merge(0, 0, 0, 0, INFINITY)
    cdef int i, k, node
    cdef double freed
    cdef Candidate *row
    for i in range(size):
        row = &self.candidates.table[self.members[i], 0]
        freed = dearest_edge(self, self.members[i])
        for k in range(self.candidates.per_node):
            if row[k].reach - freed >= best.cost and k:
                break
            node = row[k].node
            if self.is_member[node] or self.links[node, 0] == node:
                continue
            if size < MOST_MEMBERS or subtour_of(self, node) != subtour:
                try_merges(self, self.members[i], node, &best)
    if best.cost == INFINITY:  # no candidate leads out of it
        node = nearest_outside(self, subtour)
        for i in range(size):
            try_merges(self, self.members[i], node, &best)
    return best


cdef inline double dearest_edge(Child self, int node) noexcept nogil:
    """The most that a merge can save by removing an edge of this node, as a candidate's reach."""
    cdef int side, other
    cdef double reach = -INFINITY
    for side in range(2 if self.problem.symmetric else 1):
        other = self.links[node, side]
        reach = max(reach, self.problem.cost(node, other) + self.candidates.potentials[other])
    return reach


cdef int nearest_outside(Child self, int subtour) noexcept nogil:
    """Of the changed nodes in other subtours, and each has some, the nearest to this one."""
    cdef int i, node, best = -1
    cdef double cost, least = INFINITY
    for i in range(self.changed_count):
        node = self.changed[i]
        cost = self.problem.cost(self.members[0], node)
        if cost < least and self.links[node, 0] != node and subtour_of(self, node) != subtour:
            best, least = node, cost
    self.steps += self.changed_count
    return best


cdef inline void try_merges(Child self, int a, int b, Merge *best) noexcept nogil:
    cdef int i, j, a2, b2, sides = 2 if self.problem.symmetric else 1
    cdef double opening, cost, bridge = self.problem.cost(a, b)
    self.steps += sides
    for j in range(sides):
        b2 = self.links[b, 1 - j]
        opening = bridge - self.problem.cost(b2, b)
        for i in range(sides):
            a2 = self.links[a, i]
            cost = opening + self.problem.cost(b2, a2) - self.problem.cost(a, a2)
            if cost < best.cost:
                best[0] = Merge(a, a2, b, b2, cost)
