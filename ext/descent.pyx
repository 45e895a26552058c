"""Local descent by sequential k-opt moves that can also add and drop nodes.

The search is Lin and Kernighan's: it removes a tour edge, adds a candidate edge from the loose
end, removes an edge there, and so on while the running gain is positive. Two more kinds of
step change the node set. A new edge may lead to an unvisited node, which joins the tour, and a
removed edge may go on through the next node, which leaves it. So one search covers 2-opt,
Or-opt, k-opt, add, drop, swap, and their mixtures.

With asymmetric costs every gap is cut against the direction of travel, so that every new edge
leaves the loose end and no piece of the tour is turned round.
"""

cimport cython

from pcstp_cli._ext.candidates cimport Candidate
from pcstp_cli._ext.exchange cimport MAX_GAPS, MAX_NODES, apply_exchange
from pcstp_cli._ext.price cimport marginal_price, price_change
from pcstp_cli._ext.two_level cimport AHEAD, BEHIND


cdef enum:
    BOTH_EDGES = 3


@cython.final
cdef class Descent:
    def __init__(self, WorkingTour tour, Candidates candidates, settings):
        self.tour, self.edges, self.problem = tour, tour.edges, tour.problem
        self.candidates, self.tolerance = candidates, settings.tolerance
        self.max_gaps, self.max_steps = len(settings.breadth) + 1, settings.max_steps
        self.max_nodes = settings.max_nodes
        if self.max_gaps > MAX_GAPS or self.max_nodes > MAX_NODES:
            raise ValueError("the search is deeper than a move can be")
        for gaps, count in enumerate(settings.breadth, 1):
            self.breadth[gaps] = count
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
            if self.edges[node].neighbour[0] >= 0 and self.tour.order.size >= 3:
                if improve(self, node):
                    self.tour.refresh()
        return True


cdef inline bint improve(Descent self, int node) noexcept nogil:
    """Make the first improving move whose first new edge leaves this node."""
    cdef int side, anchor
    self.unit_price = marginal_price(&self.tour.price, self.tour.prize)
    for side in range(self.first_side, 2):
        anchor = self.edges[node].neighbour[1 - side]
        self.anchor_potential = self.candidates.potentials[anchor]
        if open_gap(self, anchor, self.edges[anchor].neighbour[1] == node, 0, 0):
            return True
    return False


cdef inline double worth(Descent self, int node) noexcept nogil:
    return self.problem.penalties[node] + self.unit_price * self.problem.prizes[node]


cdef inline bint may_reselect(Descent self, int gaps) noexcept nogil:
    """Whether a move with this many gaps may add or drop one more node."""
    cdef int nodes = self.move.adds + self.move.drops
    return nodes < self.max_nodes and nodes + gaps < self.max_steps


cdef inline bint may_deepen(Descent self, int gaps) noexcept nogil:
    cdef int nodes = self.move.adds + self.move.drops
    return gaps < self.max_gaps and (nodes == 0 or nodes + gaps < self.max_steps)


cdef bint open_gap(Descent self, int entry, int side, double gain, double prize) noexcept nogil:
    """Remove entry - exit, then try dropping exit and removing the edge beyond it as well."""
    cdef Exchange *move = &self.move
    cdef int gap = move.gaps, drops = move.drops, last = entry, onward = side, exit
    cdef bint found
    move.gaps += 1
    move.entry[gap], move.toward[gap] = entry, self.edges[entry].neighbour[side]
    while True:
        exit = move.exit[gap] = self.edges[last].neighbour[onward]
        gain += self.edges[last].cost[onward]
        self.edges[last].cut |= 1 << onward
        onward = self.edges[exit].neighbour[0] == last
        self.edges[exit].cut |= 2 >> onward
        found = close(self, exit, gain, prize) or extend(self, exit, gain, prize)
        if found or not may_drop(self, exit):
            break
        move.dropped[move.drops] = last = exit
        move.drops += 1
        gain -= worth(self, exit)
        prize -= self.problem.prizes[exit]
    self.edges[entry].cut &= ~(1 << side)
    self.edges[exit].cut &= ~(2 >> onward)
    while move.drops > drops:
        move.drops -= 1
        self.edges[move.dropped[move.drops]].cut = 0
    move.gaps = gap
    return found


cdef inline bint may_drop(Descent self, int node) noexcept nogil:
    return (
        may_reselect(self, self.move.gaps)
        and not self.problem.required[node]
        and self.edges[node].cut != BOTH_EDGES
    )


cdef inline bint extend(Descent self, int end, double gain, double prize) noexcept nogil:
    """Try each candidate edge from the loose end that leaves the gain positive."""
    cdef int k, node, side, gaps = self.move.gaps, anchor = self.move.entry[0]
    cdef int breadth = self.breadth[gaps] if may_deepen(self, gaps) else 0
    cdef bint may_add = may_reselect(self, gaps)
    if not (breadth or may_add):
        return False
    cdef bint last_gap = not (may_deepen(self, gaps + 1) or may_reselect(self, gaps + 1))
    cdef Candidate *row = &self.candidates.table[end, 0]
    cdef Edges *edges
    cdef double rest, allowance = gain + self.anchor_potential
    for k in range(self.candidates.width):
        node, rest = row[k].node, gain - row[k].cost
        edges = &self.edges[node]
        if edges.neighbour[0] < 0:
            # Half of the node's worth pays for this edge, and half for the one that leaves it.
            if may_add and not edges.cut and row[k].cost < allowance + worth(self, node) / 2:
                if pass_through(self, node, rest, prize):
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
            if last_gap:
                self.tour.steps += 1
                if rest + edges.cost[side] <= self.problem.cost(edges.neighbour[side], anchor):
                    continue
            if open_gap(self, node, side, rest, prize):
                return True
        breadth -= 1
        if breadth == 0 and not may_add:
            break
    return False


cdef bint pass_through(Descent self, int node, double gain, double prize) noexcept nogil:
    """Add an unvisited node to the new path, and go on from there."""
    cdef Exchange *move = &self.move
    move.added[move.adds], move.added_after_gap[move.adds] = node, move.gaps - 1
    move.adds += 1
    self.edges[node].cut = BOTH_EDGES
    gain += worth(self, node)
    prize += self.problem.prizes[node]
    cdef bint found = close(self, node, gain, prize) or extend(self, node, gain, prize)
    self.edges[node].cut = 0
    move.adds -= 1
    return found


cdef inline bint close(Descent self, int end, double gain, double prize) noexcept nogil:
    """Join the loose end to the first entry, if that gains and gives one tour."""
    self.tour.steps += 2
    gain -= self.problem.cost(end, self.move.entry[0])
    if gain <= self.tolerance:
        return False
    # The running gain valued the prize at the margin, which flatters it, as h is convex.
    gain -= self.unit_price * prize
    if gain - price_change(&self.tour.price, self.tour.prize, prize) <= self.tolerance:
        return False
    if not apply_exchange(&self.move, self.tour):
        return False
    self.tour.objective -= gain
    return True
