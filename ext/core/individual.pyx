"""The individual of Figure 4, its fitness, and the edge-difference distance."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc

from pcstp_cli._ext.core.problem cimport length_of

import numpy as np


cdef Individual blank(Problem problem):
    """An individual for a kernel to fill: write `genes`, then call `evaluate`."""
    cdef Individual individual = Individual.__new__(Individual)
    allocate(individual, problem)
    return individual


cdef Individual from_links(Problem problem, const int *links, const Totals *totals=NULL):
    """The tour in which node v has the neighbours links[2v] and links[2v + 1], in any order.

    It leaves the depot by the first of them. A node that is not visited is its own neighbour.
    A caller that knows the totals, and that no required node is skipped, spares their evaluation.
    """
    cdef Individual individual = blank(problem)
    cdef int *genes = individual.genes
    cdef int *successor = individual.successor
    cdef int *predecessor = individual.predecessor
    cdef int count = 0, depot = problem.depot, node, following, previous = links[2 * depot + 1]
    cdef int size = problem.size
    with nogil:
        for node in range(size):
            successor[node] = predecessor[node] = node
        node = depot
        while count == 0 or node != depot:
            following = links[2 * node] ^ links[2 * node + 1] ^ previous
            genes[count], successor[node], predecessor[node] = node, following, previous
            count, previous, node = count + 1, node, following
        individual.size, node = count, 0
        # Without a branch, since which nodes are skipped cannot be predicted.
        while count < size:
            genes[count] = ~node
            count, node = count + (<int>(successor[node] == node) & <int>(node != depot)), node + 1
        if totals == NULL:
            individual.score()
        else:
            individual.totals, individual.objective = totals[0], problem.objective(totals)
            individual.feasible = problem.admits(totals)
    return individual


cdef int allocate(Individual individual, Problem problem) except -1:
    # Plain memory: a NumPy array would cost more to make than a small individual does.
    individual.problem = problem
    individual.genes = <int *>PyMem_Malloc(3 * problem.size * sizeof(int))
    if individual.genes == NULL:
        raise MemoryError
    individual.successor = individual.genes + problem.size
    individual.predecessor = individual.successor + problem.size
    return 0


@cython.final
cdef class Individual:
    """A permutation with each node marked visited or not. It never changes once made."""

    def __init__(self, Problem problem, genes):
        """`~node` marks a node as not visited; nodes left out are appended as such."""
        listed = np.asarray(genes, np.int32)
        nodes = np.where(listed < 0, ~listed, listed)
        counts = np.bincount(nodes, minlength=problem.size)
        if len(counts) > problem.size or counts.max() > 1 or problem.depot not in listed:
            raise ValueError("an individual visits the depot and lists no node twice")
        cdef const int[::1] whole = np.append(listed, ~np.flatnonzero(counts == 0)).astype(np.int32)
        cdef int i
        allocate(self, problem)
        for i in range(problem.size):
            self.genes[i] = whole[i]
        self.evaluate()

    def __dealloc__(self):
        PyMem_Free(self.genes)

    @property
    def chromosome(self):
        """Every node once, in order, with `~node` for one that is not visited."""
        return np.array([self.genes[i] for i in range(self.problem.size)], np.int32)

    @property
    def tour(self):
        """The visited nodes, depot first."""
        result = np.empty(self.size, np.int32)
        cdef int[::1] tour = result
        cdef int i, node = self.problem.depot
        for i in range(self.size):
            tour[i] = node
            node = self.successor[node]
        return result

    @property
    def travel(self):
        return self.totals.travel

    @property
    def length(self):
        return length_of(&self.totals)

    @property
    def prize(self):
        return self.totals.prize

    def beats(self, Individual other):
        """Whether this tour is feasible, and better than the other, which may be None."""
        return self.feasible and (
            other is None or self.problem.prefers(&self.totals, &other.totals)
        )

    def distance(self, Individual other not None):
        """How many edges of the tour with more stops the other one lacks."""
        return edge_difference(self, other)

    cdef void evaluate(self) noexcept nogil:
        """Derive the links and the fitness from the genes."""
        cdef int i, node, first = -1, last = -1
        self.size = 0
        for i in range(self.problem.size):
            node = self.genes[i]
            if node < 0:
                self.successor[~node] = self.predecessor[~node] = ~node
                continue
            if first < 0:
                first = node
            else:
                self.successor[last], self.predecessor[node] = node, last
            last = node
            self.size += 1
        self.successor[last], self.predecessor[first] = first, last
        self.score()

    cdef void score(self) noexcept nogil:
        """From the links. Summing in node order gives a tour one value wherever its genes start."""
        cdef int node
        cdef bint complete = True
        cdef long double travel = 0, service = 0, penalty = 0, prize = 0
        for node in range(self.problem.size):
            if self.successor[node] != node or node == self.problem.depot:
                travel += self.problem.cost(node, self.successor[node])
                service += self.problem.service[node]
                prize += self.problem.prizes[node]
            else:
                penalty += self.problem.penalties[node]
                complete &= not self.problem.required[node]
        self.totals = Totals(<double>travel, <double>service, <double>penalty, <double>prize)
        self.objective = self.problem.objective(&self.totals)
        self.feasible = complete and self.problem.admits(&self.totals)

    cdef int edges_not_in(self, Individual other) noexcept nogil:
        """How many of this tour's edges the other lacks. Branch-free, so that it vectorises."""
        cdef int *mine = self.successor
        cdef int *ahead = other.successor
        cdef int *behind = other.predecessor if self.problem.symmetric else ahead
        cdef int node, count = 0
        for node in range(self.problem.size):
            count += (
                <int>(mine[node] != node)
                & <int>(mine[node] != ahead[node])
                & <int>(mine[node] != behind[node])
            )
        return count


cdef inline int edge_difference(Individual one, Individual other) noexcept nogil:
    # Counted on the longer tour, or else a short tour would be near to every other.
    return one.edges_not_in(other) if one.size >= other.size else other.edges_not_in(one)


def nearest(Individual individual not None, list centres not None):
    """The index of the nearest centre (-1 if there is none), and `centre.distance` to it."""
    cdef int index, distance, best = -1, least = individual.problem.size + 1
    for index in range(len(centres)):
        distance = edge_difference(<Individual?>centres[index], individual)
        if distance < least:
            best, least = index, distance
    return best, least


def distances(Individual centre not None, population):
    """`centre.distance` to each member."""
    return np.array([edge_difference(centre, <Individual?>other) for other in population], np.int32)
