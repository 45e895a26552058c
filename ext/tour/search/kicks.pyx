"""The perturbations of the annealer. Each changes a small group of nearby nodes."""

cimport cython
from libc.math cimport INFINITY, pow

from pcstp_cli._ext.core.problem cimport Totals, length_of
from pcstp_cli._ext.tour.search.two_level cimport AHEAD, BEHIND

import numpy as np


cdef enum:
    SPARSE = 16  # with fewer than one node in so many visited, drawing until one is takes too long
    SAMPLES = 32  # random places that are tried for a node with no candidate in the tour

cdef enum Kick:
    BRIDGE, REINSERT, CUT, GROW, CUT_AND_GROW


@cython.final
cdef class Kicker:
    def __init__(self, WorkingTour tour, Candidates candidates, Random random, tuning, moves):
        self.tuning = tuning._asdict()
        self.tour, self.order, self.problem = tour, tour.order, tour.problem
        self.candidates, self.random = candidates, random
        self.largest_group, self.bridge_range = moves.largest_group, moves.bridge_range
        # Where no node can be dropped, only the kicks that reorder are left.
        self.kinds = REINSERT + 1 if np.all(self.problem.required) else CUT_AND_GROW + 1
        self.patch = np.zeros(self.problem.size, np.int32)
        self.in_patch = np.zeros(self.problem.size, np.uint8)

    cdef void kick(self) noexcept nogil:
        cdef int kind = self.random.index(self.kinds)
        cdef int size = group_size(self, self.largest_group)
        cdef Totals before = self.tour.totals
        move_site(self)
        if kind == BRIDGE:
            double_bridge(self)
        elif kind == REINSERT:
            size = group_size(self, min(self.largest_group, self.tuning.largest_reinsertion))
            reinsert_patch(self, 2 + size)
        elif kind == GROW:
            grow_patch(self, self.site, size, NULL)
        else:
            cut_stretch(self, self.site, size)
            if kind == CUT_AND_GROW:
                grow_patch(self, random_visited(self), 2 * size + 1, &before)

    cdef int cheapest_place(self, int node, int near, double *extra) noexcept nogil:
        """The node to insert after: next to a candidate, or after `near` if that is not -1."""
        cdef int k, _, other, best = -1, tried = 0
        extra[0] = INFINITY
        if near >= 0:
            consider(self, node, near, &best, extra)
        for k in range(self.candidates.per_node):
            other = self.candidates.table[node, k].node
            if self.order.contains(other):
                consider(self, node, other, &best, extra)
                consider(self, node, self.order.beside(other, BEHIND), &best, extra)
                tried += 1
                if tried == self.tuning.places:
                    break
        if best < 0:
            for _ in range(min(SAMPLES, 2 * self.order.size)):
                consider(self, node, random_visited(self), &best, extra)
        return best


cdef inline int group_size(Kicker self, int largest) noexcept nogil:
    """Mostly small, now and then up to `largest`."""
    return <int>pow(min(largest, self.problem.size) + 1, self.random.fraction())


cdef int random_visited(Kicker self) noexcept nogil:
    cdef int node
    if SPARSE * self.order.size < self.problem.size:
        node = self.order.ring[self.random.index(self.order.segment_count)]
        node = self.order.segments[node].end[0]
        return walk_tour(self, node, self.random.index(2 * self.order.segment_size))
    while True:
        node = self.random.index(self.problem.size)
        if self.order.contains(node):
            return node


cdef inline int walk_tour(Kicker self, int node, int edges) noexcept nogil:
    cdef int _
    for _ in range(edges):
        node = self.order.beside(node, AHEAD)
    return node


cdef inline int random_candidate(Kicker self, int node) noexcept nogil:
    return self.candidates.table[node, self.random.index(self.candidates.per_node)].node


cdef int nearby_visited(Kicker self, int node, int edges) noexcept nogil:
    """The last visited node on a random walk over candidate edges."""
    cdef int _, found = node
    for _ in range(edges):
        node = random_candidate(self, node)
        if self.order.contains(node):
            found = node
    return found


cdef inline void move_site(Kicker self) noexcept nogil:
    """Successive kicks mostly stay close together, where the cache is warm."""
    if self.order.contains(self.site) and self.random.index(self.tuning.jump_odds):
        self.site = walk_tour(self, self.site, 1 + self.random.index(self.tuning.walk))
    else:
        self.site = random_visited(self)


cdef void double_bridge(Kicker self) noexcept nogil:
    """Pieces A B C D become A D C B, each in its old direction."""
    cdef int tail[4]
    cdef int head[4]
    cdef int i, j, node = self.site
    cdef bint along_tour = self.random.index(2)
    cdef int longest = self.tuning.longest_piece
    longest = <int>(longest * pow(self.bridge_range, self.random.fraction()))
    cdef int walk = 1 + 2 * longest // self.tuning.longest_piece
    longest = min(longest, self.order.size)
    for i in range(4):
        j = i
        while j and self.order.position(tail[j - 1]) > self.order.position(node):
            tail[j] = tail[j - 1]
            j -= 1
        if j and tail[j - 1] == node:
            return
        tail[j] = node
        if not along_tour:
            node = nearby_visited(self, node, walk)
        if along_tour or node == tail[j]:
            node = walk_tour(self, node, 1 + self.random.index(longest))
    for i in range(4):
        head[i] = self.order.beside(tail[i], AHEAD)
    for i in range(4):
        self.tour.totals.travel += (
            self.problem.cost(tail[i], head[(i + 2) & 3]) - self.problem.cost(tail[i], head[i])
        )
    for i in range(3):
        self.tour.reverse(head[i], tail[i + 1])
    self.tour.reverse(tail[1], head[2])


cdef void cut_stretch(Kicker self, int node, int count) noexcept nogil:
    """Drop the optional nodes among about the next `count` of the tour."""
    cdef int _, following, side = self.random.index(2)
    for _ in range(min(count + count // 2, self.order.size)):
        following = self.order.beside(node, side)
        if not self.problem.required[node]:
            self.tour.drop(node)
        node = following


cdef int gather_patch(Kicker self, int seed, int count) noexcept nogil:
    """Collect up to `count` nodes near the seed that are visited if it is, and not if it is not."""
    cdef int i = 0, k, node, size = 1
    cdef bint visited = self.order.contains(seed)
    self.patch[0] = seed
    self.in_patch[seed] = True
    while i < size < count:
        for k in range(self.candidates.per_node):
            node = self.candidates.table[self.patch[i], k].node
            if size < count and self.order.contains(node) == visited and not self.in_patch[node]:
                self.in_patch[node] = True
                self.patch[size] = node
                size += 1
        i += 1
    for i in range(size):
        self.in_patch[self.patch[i]] = False
    return size


cdef void grow_patch(Kicker self, int near, int count, const Totals *enough) noexcept nogil:
    """Add a patch of unvisited nodes, mostly next to the tour, until it is as large as `enough`."""
    cdef int i, _, seed = near
    cdef double extra
    for _ in range(self.tuning.walk if self.random.index(self.tuning.jump_odds) else 0):
        seed = random_candidate(self, seed)
        if not self.order.contains(seed):
            break
    for _ in range(self.tuning.walk):
        if not self.order.contains(seed):
            break
        seed = self.random.index(self.problem.size)
    else:
        return
    for i in range(gather_patch(self, seed, count)):
        self.tour.add(self.patch[i], self.cheapest_place(self.patch[i], -1, &extra))
        if enough != NULL and has_regained(self, enough):
            break


cdef inline bint has_regained(Kicker self, const Totals *before) noexcept nogil:
    """The length is what counts while the limit binds, and else the prize."""
    if self.tour.evaluator.length_multiplier > 0:
        return length_of(&self.tour.totals) >= length_of(before)
    return self.tour.totals.prize >= before.prize


cdef void reinsert_patch(Kicker self, int count) noexcept nogil:
    """Take a patch out of the tour, and put its nodes back one by one in random order."""
    cdef int i, j, node, near = self.problem.depot
    cdef double extra
    count = gather_patch(self, self.site, count)
    for i in range(count):
        if self.patch[i] != self.problem.depot:
            near = self.order.beside(self.patch[i], BEHIND)
            self.tour.drop(self.patch[i])
    for i in range(count, 0, -1):
        j = self.random.index(i)
        node, self.patch[j] = self.patch[j], self.patch[i - 1]
        if node != self.problem.depot:
            self.tour.add(node, self.cheapest_place(node, near, &extra))


cdef inline void consider(
    Kicker self, int node, int after, int *best, double *extra
) noexcept nogil:
    cdef double detour = self.problem.detour(after, node, self.order.beside(after, AHEAD))
    self.tour.steps += 1
    if detour < extra[0]:
        best[0], extra[0] = after, detour
