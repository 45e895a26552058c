"""Two chains that drop or add a whole stretch of nodes. They never branch, so they can be long.

Each goes on while its running gain allows, and then makes the best move that it has passed.
Neither turns any piece of the tour round. A path is added along the candidate edges, so with
asymmetric costs it must go ahead.
"""

cimport cython
from libc.math cimport INFINITY

from pcstp_cli._ext.tour.search.evaluator cimport worth
from pcstp_cli._ext.tour.search.two_level cimport AHEAD

import numpy as np


@cython.final
cdef class Stretches:
    def __init__(self, WorkingTour tour, Candidates candidates, tuning, double tolerance):
        self.tour, self.edges, self.problem = tour, tour.edges, tour.problem
        self.candidates, self.tolerance = candidates, tolerance
        self.longest, self.way_back = tuning.longest_stretch, tuning.way_back
        self.path = np.zeros(self.longest, np.int32)

    cdef bint drop(self, const Rates *rates, int first, int side) noexcept nogil:
        """Some of the nodes that follow `first` on one side."""
        cdef int onward, count = 0, best = 0, last = first
        cdef int node = self.tour.order.beside(first, side)
        cdef double saved = self.cost_to(first, node), earned = 0, bridge
        cdef double best_saved = 0, most = self.tolerance
        cdef int longest = min(self.longest, self.tour.order.size - 3)
        while count < longest and not self.problem.required[node]:
            onward = self.edges[node].neighbour[0] == last
            saved += self.edges[node].cost[onward]
            earned -= worth(self.problem, rates, node)
            self.path[count] = last = node
            count, node = count + 1, self.edges[node].neighbour[onward]
            if saved + earned <= 0:
                break
            if side == AHEAD:
                bridge = self.problem.cost(first, node)
            else:
                bridge = self.problem.cost(node, first)
            if saved - bridge + earned > most:
                best, best_saved, most = count, saved - bridge, saved - bridge + earned
        self.tour.steps += count // 2
        if not (best and self.tour.gains(best_saved, NULL, 0, &self.path[0], best, self.tolerance)):
            return False
        for count in range(best):
            self.tour.remove(self.path[count])
        self.tour.totals.travel -= best_saved
        return True

    cdef bint add(self, const Rates *rates, int first, int side) noexcept nogil:
        """A path through unvisited nodes, in place of the edge on one side of `first`."""
        cdef int i, count = 0, best = 0, node = first, anchor = self.tour.order.beside(first, side)
        cdef double saved = self.cost_to(first, anchor), earned = 0, back
        cdef double best_saved = 0, most = self.tolerance
        cdef const Candidate *edge
        while count < self.longest:
            edge = self.best_edge(rates, node)
            if edge == NULL:
                break
            node, saved = edge.node, saved - edge.cost
            earned += worth(self.problem, rates, node)
            back = self.problem.cost(node, anchor)
            if saved + earned < self.way_back * back:
                break
            self.path[count], self.edges[node].cut, count = node, True, count + 1
            if saved - back + earned > most:
                best, best_saved, most = count, saved - back, saved - back + earned
        for i in range(count):
            self.edges[self.path[i]].cut = False
        self.tour.steps += 3 * (count + 1)
        if not (best and self.tour.gains(best_saved, &self.path[0], best, NULL, 0, self.tolerance)):
            return False
        node = first if side == AHEAD else anchor
        for i in range(best):
            self.tour.insert(self.path[best - 1 - i if side == AHEAD else i], node)
        self.tour.totals.travel -= best_saved
        return True

    cdef inline const Candidate *best_edge(self, const Rates *rates, int end) noexcept nogil:
        """To the free node that gains most."""
        cdef const Candidate *row = &self.candidates.table[end, 0]
        cdef const Candidate *best = NULL
        cdef double gain, most = -INFINITY
        cdef int k, node
        for k in range(self.candidates.per_node):
            node = row[k].node
            if self.edges[node].neighbour[0] < 0 and not self.edges[node].cut:
                gain = worth(self.problem, rates, node) - row[k].cost
                best, most = row + k if gain > most else best, max(gain, most)
        return best

    cdef inline double cost_to(self, int node, int neighbour) noexcept nogil:
        return self.edges[node].cost[<int>(self.edges[node].neighbour[1] == neighbour)]
