"""Selects the cheapest entries of each row of the costs."""

from libc.math cimport INFINITY

from pcstp_cli._ext.core.problem cimport Problem
from pcstp_cli._ext.core.rng cimport Random

import numpy as np


def cheapest_in_rows(
    Problem problem, int count, const double[::1] potentials, double noise=0, bint columns=False
):
    """For each node, the `count` others of least cost plus potential, in order.

    Up to `noise` is added to each, so that like rows do not all pick the same few among many
    near ties. With `columns`, the costs are those of arriving from the others.
    """
    cdef Random random = Random(0)
    result = np.zeros((problem.size, count), np.int32)
    cdef int[:, ::1] found = result
    cdef double[::1] least = np.empty(count + 1)
    cdef int node, offset, other, k
    cdef double cost
    with nogil:
        for node in range(problem.size if count else 0):
            least[:] = INFINITY
            # Each row starts after its own node, so that ties do not all point at node 0.
            for offset in range(node + 1, node + problem.size):
                other = offset if offset < problem.size else offset - problem.size
                cost = problem.cost(other, node) if columns else problem.cost(node, other)
                cost += potentials[other]
                k = count - 1
                if cost < least[k]:
                    cost += noise * random.fraction()
                if cost >= least[k]:
                    continue
                while k and least[k - 1] > cost:
                    least[k], found[node, k] = least[k - 1], found[node, k - 1]
                    k -= 1
                least[k], found[node, k] = cost, other
    return result


def sorted_costs(Problem problem, const int[:, ::1] neighbours):
    """For each row v of `neighbours`, the costs from v to its entries, in rising order."""
    result = np.empty((neighbours.shape[0], neighbours.shape[1]))
    cdef double[:, ::1] costs = result
    cdef int node, k, place
    cdef double cost
    with nogil:
        for node in range(neighbours.shape[0]):
            for k in range(neighbours.shape[1]):
                cost, place = problem.cost(node, neighbours[node, k]), k
                cost = cost if cost < problem.forbidden else INFINITY
                while place and costs[node, place - 1] > cost:
                    costs[node, place] = costs[node, place - 1]
                    place -= 1
                costs[node, place] = cost
    return result
