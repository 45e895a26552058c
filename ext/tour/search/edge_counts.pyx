"""How many members of a population use each edge, for Nagata's entropy measure of diversity."""

cimport cython

from pcstp_cli._ext.core.individual cimport Individual, has_same_edges

import numpy as np


@cython.final
cdef class EdgeCounts:
    """The edges of each member of a population, indexed by node."""

    def __init__(self, Problem problem, population):
        self.problem = problem
        self.links = np.zeros((problem.size, 2 * len(population)), np.int32)
        shares = np.arange(1, len(population) + 2) / len(population)
        self.entropy = np.append(0, -shares * np.log(shares))
        for member, individual in enumerate(population):
            self.replace(member, None, individual)

    def replace(self, int member, Individual old, Individual individual not None):
        """Put this individual in the place of the member with that index, which was `old`."""
        cdef int node, ahead, behind, symmetric = self.problem.symmetric
        with nogil:
            for node in range(self.problem.size):
                if old is not None and has_same_edges(old, individual, node, symmetric):
                    continue
                ahead, behind = individual.successor[node], individual.predecessor[node]
                self.links[node, 2 * member] = ahead
                self.links[node, 2 * member + 1] = (
                    behind if self.problem.symmetric and behind != ahead else -1
                )

    cdef double entropy_change(self, int tail, int head, int change) noexcept nogil:
        cdef const int *row = &self.links[tail, 0]
        cdef int i, count = 0
        for i in range(self.links.shape[1]):
            count += row[i] == head
        return self.entropy[max(count + change, 0)] - self.entropy[count]
