"""Local descent by sequential k-opt moves that can also add and drop nodes.

The search is Lin and Kernighan's: it removes a tour edge, adds a candidate edge from the loose
end, removes an edge there, and so on while the running gain is positive. Two more kinds of
link change the node set. A new edge may lead to an unvisited node, which joins the tour, and a
removed edge may go on through the next node, which leaves it. So one search covers 2-opt,
Or-opt, k-opt, add, drop, swap, and their mixtures. Where it finds nothing, stretches.pyx may.

The running gain has two parts: `saved` is the travel removed less that added, and `earned` is the
worth of the nodes added less that of those dropped.

With asymmetric costs every edge is removed against the direction of travel, so that every new edge
leaves the loose end and no piece of the tour is turned round.
"""

cimport cython
from libc.math cimport fabs

from pcstp_cli._ext.tour.search.candidates cimport Candidate
from pcstp_cli._ext.tour.search.evaluator cimport worth
from pcstp_cli._ext.tour.search.exchange cimport MAX_REMOVALS, MAX_NODES, apply_exchange
from pcstp_cli._ext.tour.search.two_level cimport AHEAD, BEHIND


cdef enum:
    BOTH_EDGES = 3


@cython.final
cdef class Descent:
    def __init__(self, WorkingTour tour, Candidates candidates, moves, tuning, double tolerance):
        self.tour, self.edges, self.problem = tour, tour.edges, tour.problem
        self.candidates, self.tolerance = candidates, tolerance
        self.stretches = Stretches(tour, candidates, tuning, tolerance)
        self.max_removals = len(moves.breadth) + 1
        self.max_nodes, self.max_changes = moves.max_nodes, moves.max_changes
        if self.max_removals > MAX_REMOVALS or self.max_nodes > MAX_NODES:
            raise ValueError("the search is deeper than a move can be")
        for removals, count in enumerate(moves.breadth, 1):
            self.breadth[removals] = count
        self.first_side = AHEAD if self.problem.symmetric else BEHIND

    cdef bint descend(self, long long step_limit) noexcept nogil:
        """Improve around the queued nodes. Returns whether the queue emptied within the limit."""
        cdef int node
        self.tour.refresh()
        while self.tour.queue_size:
            if self.tour.steps >= step_limit:
                return False
            node = self.tour.pop()
            # Under three nodes a tour's edges coincide. The kicks alone deal with those.
            if self.edges[node].neighbour[0] < 0 or self.tour.order.size < 3:
                continue
            if improve(self, node):
                self.tour.refresh()
                # Most kicks are simply undone, and that tour has been searched before.
                if fabs(self.tour.augmented_change()) <= self.tolerance:
                    self.tour.clear_queue()
        return True


cdef inline bint improve(Descent self, int node) noexcept nogil:
    """Make the first improving move whose first new edge leaves this node, or else a stretch."""
    cdef int side, anchor
    self.rates = self.tour.evaluator.rates(&self.tour.totals)
    for side in range(self.first_side, 2):
        anchor = self.edges[node].neighbour[1 - side]
        self.anchor_potential = self.candidates.potentials[anchor]
        if remove_edge(self, anchor, self.edges[anchor].neighbour[1] == node, 0, 0):
            return True
    for side in range(2 if self.has_stretches and self.max_nodes else 0):
        if self.stretches.drop(&self.rates, node, side):
            return True
        if side == AHEAD or self.problem.symmetric:
            if self.stretches.add(&self.rates, node, side):
                return True
    return False


cdef inline bint may_reselect(Descent self, int removals) noexcept nogil:
    """Whether a move with this many removals may add or drop one more node."""
    cdef int nodes = self.move.adds + self.move.drops
    return nodes < self.max_nodes and nodes + removals < self.max_changes


cdef inline bint may_deepen(Descent self, int removals) noexcept nogil:
    cdef int nodes = self.move.adds + self.move.drops
    return removals < self.max_removals and (nodes == 0 or nodes + removals < self.max_changes)


cdef bint remove_edge(
    Descent self, int entry, int side, double saved, double earned
) noexcept nogil:
    """Remove entry - exit, then try dropping exit and removing the edge beyond it as well."""
    cdef Exchange *move = &self.move
    cdef int removal = move.removals, drops = move.drops, last = entry, onward = side, exit
    cdef bint found
    move.removals += 1
    move.entry[removal], move.toward[removal] = entry, self.edges[entry].neighbour[side]
    while True:
        exit = move.exit[removal] = self.edges[last].neighbour[onward]
        saved += self.edges[last].cost[onward]
        self.edges[last].cut |= 1 << onward
        onward = self.edges[exit].neighbour[0] == last
        self.edges[exit].cut |= 2 >> onward
        found = close(self, exit, saved, earned) or extend(self, exit, saved, earned)
        if found or not may_drop(self, exit):
            break
        move.dropped[move.drops] = last = exit
        move.drops += 1
        earned -= worth(self.problem, &self.rates, exit)
    self.edges[entry].cut &= ~(1 << side)
    self.edges[exit].cut &= ~(2 >> onward)
    while move.drops > drops:
        move.drops -= 1
        self.edges[move.dropped[move.drops]].cut = 0
    move.removals = removal
    return found


cdef inline bint may_drop(Descent self, int node) noexcept nogil:
    return (
        may_reselect(self, self.move.removals)
        and not self.problem.required[node]
        and self.edges[node].cut != BOTH_EDGES
    )


cdef inline bint extend(Descent self, int end, double saved, double earned) noexcept nogil:
    """Try each candidate edge from the loose end that leaves the gain positive."""
    cdef int k, node, side, removals = self.move.removals
    cdef int anchor = self.move.entry[0]
    cdef int breadth = self.breadth[removals] if may_deepen(self, removals) else 0
    cdef bint may_add = may_reselect(self, removals)
    if not (breadth or may_add):
        return False
    cdef int deeper = removals + 1
    cdef bint last_removal = not (may_deepen(self, deeper) or may_reselect(self, deeper))
    cdef Candidate *row = &self.candidates.table[end, 0]
    cdef Edges *edges
    cdef double rest, value, allowance = saved + earned + self.anchor_potential
    for k in range(self.candidates.per_node):
        node, rest = row[k].node, saved - row[k].cost
        edges = &self.edges[node]
        if edges.neighbour[0] < 0:
            # Half of the node's worth pays for this edge, and half for the one that leaves it.
            if may_add and not edges.cut:
                value = worth(self.problem, &self.rates, node)
                if row[k].cost < allowance + value / 2:
                    if pass_through(self, node, rest, earned + value):
                        return True
            continue
        if row[k].reach >= allowance:
            break
        if breadth == 0 or end in (edges.neighbour[BEHIND], edges.neighbour[self.first_side]):
            continue
        for side in range(self.first_side, 2):
            if edges.cut & (1 << side):
                continue
            # Most of the search is spent here, on moves that can only close: test that first.
            if last_removal:
                self.tour.steps += 1
                value = rest + earned + edges.cost[side]
                if value <= self.problem.cost(edges.neighbour[side], anchor):
                    continue
            if remove_edge(self, node, side, rest, earned):
                return True
        breadth -= 1
        if breadth == 0 and not may_add:
            break
    return False


cdef bint pass_through(Descent self, int node, double saved, double earned) noexcept nogil:
    """Add an unvisited node to the new path, and go on from there."""
    cdef Exchange *move = &self.move
    move.added[move.adds], move.added_after[move.adds] = node, move.removals - 1
    move.adds += 1
    self.edges[node].cut = BOTH_EDGES
    cdef bint found = close(self, node, saved, earned) or extend(self, node, saved, earned)
    self.edges[node].cut = 0
    move.adds -= 1
    return found


cdef inline bint close(Descent self, int end, double saved, double earned) noexcept nogil:
    """Join the loose end to the first entry, if that gains and gives one tour."""
    self.tour.steps += 2
    saved -= self.problem.cost(end, self.move.entry[0])
    return saved + earned > self.tolerance and make_move(self, saved)


cdef bint make_move(Descent self, double saved) noexcept nogil:
    cdef Exchange *move = &self.move
    if not self.tour.gains(saved, move.added, move.adds, move.dropped, move.drops, self.tolerance):
        return False
    if not apply_exchange(move, self.tour):
        return False
    self.tour.totals.travel -= saved
    return True
