"""The few edges out of each node that the search considers."""

cimport cython

from pcstp_cli._ext.core.problem cimport Problem

import numpy as np

CANDIDATE = np.dtype([("node", "i4"), ("reach", "f8"), ("cost", "f8")], align=True)


@cython.final
cdef class Candidates:
    """Row v of `neighbours` lists the candidates of node v. `potentials` has one entry a node."""

    def __init__(self, Problem problem, const int[:, ::1] neighbours, potentials):
        cdef int node, k
        self.width = neighbours.shape[1]
        self.potentials = potentials
        table = np.zeros((problem.size, self.width), CANDIDATE)
        self.table = table
        for node in range(problem.size):
            for k in range(self.width):
                self.table[node, k].node = neighbours[node, k]
                self.table[node, k].cost = problem.cost(node, neighbours[node, k])
        table["reach"] = table["cost"] + potentials[table["node"]]
        self.table = np.take_along_axis(table, table["reach"].argsort(kind="stable"), axis=1)
