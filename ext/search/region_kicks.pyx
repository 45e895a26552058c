"""The kicks by which a whole town or district leaves the tour, enters it, or replaces another."""

cimport cython
from libc.math cimport INFINITY

from pcstp_cli._ext.search.evaluator cimport Rates, worth
from pcstp_cli._ext.search.hierarchy cimport Region
from pcstp_cli._ext.search.two_level cimport AHEAD


cdef enum Kick:
    LEAVE, ENTER, SWAP, MOVE, KINDS


@cython.final
cdef class RegionKicker:
    """`lottery` lists regions of the hierarchy, each as often as it is to be drawn."""

    def __init__(self, Kicker kicker, Hierarchy hierarchy, lottery, tuning):
        self.kicker, self.hierarchy, self.lottery = kicker, hierarchy, lottery
        self.draws, self.overpay = tuning.draws, tuning.overpay

    cdef void kick(self) noexcept nogil:
        cdef int kind = self.kicker.random.index(KINDS)
        cdef Rates rates = self.kicker.tour.evaluator.rates(&self.kicker.tour.totals)
        cdef Region *leaving = NULL
        cdef double detour
        if kind != ENTER:
            leaving = draw(self, True)
            if leaving == NULL:
                return
            leave(self, leaving, kind == MOVE)
        if kind == MOVE:
            enter(self, leaving, cheapest_edge(self, leaving.centre, &detour), &rates)
        elif kind != LEAVE:
            enter_best(self, leaving, &rates)


cdef Region *draw(RegionKicker self, bint visited) noexcept nogil:
    """A region of which the tour visits some node, or none."""
    cdef int _, i, place
    cdef Region *region
    for _ in range(4 * self.draws):
        place = self.kicker.random.index(self.lottery.shape[0])
        region = &self.hierarchy.table[self.lottery[place]]
        i = 0
        while i < region.size and not self.kicker.order.contains(node_of(self, region, i)):
            i += 1
        self.kicker.tour.steps += 1 + i // 8
        if (i < region.size) == visited:
            return region
    return NULL


cdef inline int node_of(RegionKicker self, const Region *region, int i) noexcept nogil:
    return self.hierarchy.nodes[region.start + i]


cdef void leave(RegionKicker self, const Region *region, bint wholly) noexcept nogil:
    cdef int i, node
    for i in range(region.size):
        node = node_of(self, region, i)
        if self.kicker.order.contains(node) and not is_fixed(self, node, wholly):
            self.kicker.tour.drop(node)


cdef inline bint is_fixed(RegionKicker self, int node, bint coming_back) noexcept nogil:
    if coming_back:
        return node == self.kicker.problem.depot or node == self.kicker.problem.terminal
    return self.kicker.problem.required[node]


cdef void enter_best(RegionKicker self, const Region *left, const Rates *rates) noexcept nogil:
    """Of a few regions, enter the one that is worth most for its detour."""
    cdef int _, i, after, best_after = -1
    cdef double detour, value, best_ratio = 0
    cdef Region *region
    cdef Region *best = NULL
    for _ in range(1 + self.kicker.random.index(self.draws)):
        region = draw(self, False)
        if region == NULL or region == left:
            continue
        value = 0
        for i in range(region.size):
            value += max(0.0, worth(self.kicker.problem, rates, node_of(self, region, i)))
        after = cheapest_edge(self, region.centre, &detour)
        value /= max(detour, 0.0) + region.diameter + 1e-300
        if value > best_ratio:
            best, best_after, best_ratio = region, after, value
    if best != NULL and best_ratio * self.overpay > 1:
        enter(self, best, best_after, rates)


cdef int cheapest_edge(RegionKicker self, int node, double *least) noexcept nogil:
    """The node of the whole tour after which a visit costs least."""
    cdef int _, best = self.kicker.problem.depot, tail = best, head
    cdef double detour
    least[0] = INFINITY
    for _ in range(self.kicker.order.size):
        head = self.kicker.order.step(tail, AHEAD)
        detour = self.kicker.problem.detour(tail, node, head)
        if detour < least[0]:
            best, least[0] = tail, detour
        tail = head
    self.kicker.tour.steps += self.kicker.order.size // 2
    return best


cdef void enter(
    RegionKicker self, const Region *region, int after, const Rates *rates
) noexcept nogil:
    """Add the first node whatever it costs, and then those that nearly pay for their place."""
    cdef int i, node, place, near = -1
    cdef double extra
    for i in range(region.size):
        node = node_of(self, region, i)
        if self.kicker.order.contains(node):
            continue
        place = after if near < 0 else self.kicker.cheapest_place(node, near, &extra)
        if near < 0 or self.kicker.problem.required[node] or (
            extra < self.overpay * worth(self.kicker.problem, rates, node)
        ):
            self.kicker.tour.add(node, place)
            near = node
