"""The first half of an iteration: takes strings of stops out of a plan.

The *absent* customers are those that the second half may insert: those taken out, and *newcomers*,
which no route visits. Each stands for its request. The strings are those of Christiaens and
Vanden Berghe's SISR (2020).
"""

cimport cython

from pcstp_cli._ext.fleet.search.route cimport Route
from pcstp_cli._ext.fleet.search.trips cimport mend_trips

import numpy as np

cdef int LONGEST_AT_JOIN = 3  # of the string that goes where rewiring has made a leg by chance
cdef double DUMP_NOISE = 1  # so that a route also tries other dumps than the nearest


@cython.final
cdef class Ruin:
    """The stop `forced`, unless it is -1, is to go in first whatever it costs.

    It goes into `forced_route`, unless that is -1.
    """

    def __init__(self, WorkingPlan plan, tuning):
        self.plan, self.fleet, self.random = plan, plan.fleet, plan.random
        self.longest_string, self.split_share = tuning.longest_string, tuning.split_share
        self.split_end = tuning.split_end
        self.newcomers = tuning.newcomers
        self.near = min(tuning.near, self.fleet.neighbours.shape[1])
        self.absent, self.marks = np.zeros((2, self.fleet.size + 1), np.int32)
        self.buffer = np.zeros(self.fleet.form.most_visits, np.int32)
        self.route_marks = np.zeros(self.fleet.routes, np.int32)
        self.gaps = np.zeros(self.fleet.form.most_visits, [("stop", "i4"), ("route", "i4")])

    cdef void confine(self, customers):
        """To these customers, which include those of the plan."""
        is_customer = np.zeros(self.fleet.size, np.uint8)
        is_customer[customers] = True
        self.customers, self.is_customer = customers, is_customer

    cdef void clear(self) noexcept nogil:
        self.mark, self.absent_count, self.gap_count = self.mark + 1, 0, 0
        self.forced = self.forced_route = -1

    cdef int apply(self) except -1 nogil:
        """Ruin the plan around a random seed."""
        self.clear()
        if not self.customers.shape[0]:
            return 0
        cdef bint has_newcomers = self.plan.visited < self.customers.shape[0]
        has_newcomers |= self.fleet.has_calls  # they count as visited too
        cdef int k, seed
        if has_newcomers and self.plan.visited and self.random.index(2):
            seed = self.any_visited()
        else:
            seed = self.any_customer()
        if self.plan.route_of[seed] < 0:
            self.forced = self.fleet.links[seed].leader
            self.offer(seed)
        if self.fleet_share and self.random.fraction() < self.fleet_share:
            self.change_fleet(seed)
        elif self.forced < 0 and self.random.fraction() < self.rewired_share:
            self.rewire(seed)
        for k in range(self.plan.touched.count if self.plan.rules.count else 0):
            self.take_out_misfits(self.plan.touched.items[k])
        self.remove_strings(seed)
        if self.forced >= 0 and self.fleet.has_groups:
            self.evict_rivals(self.forced)
        self.removed_count = self.absent_count
        if has_newcomers:
            self.add_newcomers(seed)
        return self.complete()

    cdef int rewire(self, int stop) except -1 nogil:
        """Join the stop to a neighbour: by 2-opt* between two routes, and by 2-opt within one."""
        cdef int other = self.fleet.neighbours[stop, self.random.index(self.near)]
        cdef int r = self.plan.route_of[stop], s = self.plan.route_of[other]
        if s < 0:
            return 0
        cdef int i = self.plan.position_of[stop], j = self.plan.position_of[other]
        cdef int k, first, last, count, joined = -1
        cdef int *buffer = &self.buffer[0]
        cdef const Route *route = &self.plan.routes[r]
        if r != s:
            if i < route.count:
                joined = route.visits[i + 1].stop
            self.exchange_tails(r, i + 1, s, j)
        else:
            first = min(i, j) + self.random.index(2)
            last, count = first + abs(i - j) - 1, route.count + 1 - first
            for k in range(count):
                buffer[k] = route.visits[last - k if first + k <= last else first + k].stop
            self.plan.rewrite(r, first, buffer, count)
            joined = buffer[last - first if first > min(i, j) else 0]
        if joined >= 0 and self.plan.route_of[joined] >= 0:
            self.remove_string(joined, 1 + self.random.index(LONGEST_AT_JOIN))
        return 0

    cdef int change_fleet(self, int seed) except -1 nogil:
        """Open a route at the seed, empty the seed's route, or give that to another vehicle.

        No single insertion pays for any of these.
        """
        cdef int r = self.plan.route_of[seed], spare = self.any_spare()
        cdef int choice = self.random.index(4), other = spare
        if r < 0 or choice == 0:
            if r >= 0:
                self.take_out(r, self.plan.position_of[seed], 1)
            self.forced, self.forced_route = self.fleet.links[seed].leader, spare
        elif choice == 1:
            if self.random.fraction() * self.plan.routes[r].count <= 2 * self.removed:
                self.take_out(r, 1, self.plan.routes[r].count)
        else:
            if choice == 2 or spare < 0:
                other = self.plan.used.items[self.random.index(self.plan.used.count)]
            if self.plan.routes[other].vehicle != self.plan.routes[r].vehicle:
                self.exchange_tails(r, 1, other, 1)
        return 0

    cdef int exchange_tails(self, int r, int i, int s, int j) except -1 nogil:
        """Those that begin at these positions of two routes."""
        cdef int k, own = self.plan.routes[r].count + 1 - i
        cdef int other = self.plan.routes[s].count + 1 - j
        cdef int *buffer = &self.buffer[0]
        for k in range(other):
            buffer[k] = self.plan.routes[s].visits[j + k].stop
        for k in range(own):
            buffer[other + k] = self.plan.routes[r].visits[i + k].stop
        self.plan.rewrite(r, i, buffer, other)
        return self.plan.rewrite(s, j, buffer + other, own)

    cdef int remove_strings(self, int seed) except -1 nogil:
        """One at each of the visited stops nearest to the seed, `removed` stops on average."""
        cdef int k, r, stop = seed, used = self.plan.used.count
        if not used:
            return 0
        cdef double longest = min(self.longest_string, <double>self.plan.visited / used)
        cdef double most = max(1.0, 4 * self.removed / (1 + longest) - 1)
        cdef int strings = 1 + <int>(self.random.fraction() * most)
        cdef bint one_per_route = used > 2 * most
        for k in range(self.fleet.neighbours.shape[1] + 1):
            if k:
                stop = self.fleet.neighbours[seed, k - 1]
            r = self.plan.route_of[stop]
            if r < 0 or (one_per_route and self.route_marks[r] == self.mark):
                continue
            self.route_marks[r] = self.mark
            self.remove_string(stop, 1 + <int>(self.random.fraction() * longest))
            strings -= 1
            if not strings:
                break
        self.plan.steps += k
        return 0

    cdef int remove_string(self, int stop, int length) except -1 nogil:
        """Some strings are *split*: they are longer, and a part in their middle stays."""
        cdef int r = self.plan.route_of[stop], position = self.plan.position_of[stop]
        cdef int head, size = self.plan.routes[r].count, count = min(length, size), kept = 0
        if 1 < count < size and self.random.fraction() < self.split_share:
            kept = 1
            while count + kept < size and self.random.fraction() > self.split_end:
                kept += 1
        cdef int first = max(1, position - count - kept + 1)
        first += self.random.index(min(position, size - count - kept + 1) - first + 1)
        if not kept:
            return self.take_out(r, first, count)
        head = 1 + self.random.index(count - 1)
        self.take_out(r, first + head + kept, count - head)
        return self.take_out(r, first, head)

    cdef int take_out(self, int r, int first, int count) except -1 nogil:
        cdef const Route *route = &self.plan.routes[r]
        cdef int i
        for i in range(first, first + count):
            self.offer(route.visits[i].stop)
        self.gaps[self.gap_count] = Gap(route.visits[first - 1].stop, r)
        self.gap_count += self.gap_count + 1 < self.gaps.shape[0]
        return self.plan.remove(r, first, count)

    cdef int take_out_misfits(self, int r) except -1 nogil:
        cdef int position = self.plan.rules.misfit(&self.plan.routes[r])
        while position:
            self.take_out(r, position, 1)
            position = self.plan.rules.misfit(&self.plan.routes[r])
        return 0

    cdef int complete(self) except -1 nogil:
        """Take out the rest of each absent request, and the calls that no trip needs any more."""
        cdef int k, stop
        for k in range(self.absent_count if self.fleet.has_pairs else 0):
            stop = self.absent[k]
            while stop >= 0:
                if self.plan.route_of[stop] >= 0:
                    self.take_out(self.plan.route_of[stop], self.plan.position_of[stop], 1)
                stop = self.fleet.links[stop].follower
        for k in range(self.plan.touched.count if self.fleet.has_calls else 0):
            mend_trips(self.plan, self.plan.touched.items[k], DUMP_NOISE)
        return 0

    cdef int evict_rivals(self, int leader) except -1 nogil:
        cdef int rival = self.rival_of(leader)
        while rival >= 0:
            self.take_out(self.plan.route_of[rival], self.plan.position_of[rival], 1)
            rival = self.rival_of(leader)
        return 0

    cdef int rival_of(self, int leader) noexcept nogil:
        """A visited alternative to any stop of a request, or else -1."""
        cdef int other, stop = leader
        while stop >= 0:
            other = self.fleet.links[stop].alternative
            while other != stop:
                if self.plan.route_of[other] >= 0:
                    return other
                other = self.fleet.links[other].alternative
                self.plan.steps += 1
            stop = self.fleet.links[stop].follower
        return -1

    cdef void add_newcomers(self, int seed) noexcept nogil:
        """Half near the seed, and half near the stops taken out."""
        cdef int _, half = self.random.index(self.newcomers)
        self.add_neighbours(seed, half + 1)
        for _ in range(half if self.removed_count else 0):
            self.add_neighbours(self.absent[self.random.index(self.removed_count)], 1)

    cdef void add_neighbours(self, int stop, int count) noexcept nogil:
        cdef int k = 0, other, enough = self.absent_count + count
        cdef double bar = self.random.fraction()
        while k < self.fleet.neighbours.shape[1] and self.absent_count < enough:
            other, k = self.fleet.neighbours[stop, k], k + 1
            if self.appeal[other] >= bar:
                self.add_newcomer(other)
        self.plan.steps += 10 + k

    cdef void add_newcomer(self, int stop) noexcept nogil:
        if self.plan.route_of[stop] >= 0:
            return
        if not self.fleet.has_groups or self.rival_of(self.fleet.links[stop].leader) < 0:
            self.offer(stop)

    cdef int any_visited(self) noexcept nogil:
        cdef int stop, r = self.plan.used.items[self.random.index(self.plan.used.count)]
        while True:
            stop = self.plan.routes[r].visits[1 + self.random.index(self.plan.routes[r].count)].stop
            if self.plan.route_of[stop] >= 0:
                return stop

    cdef int any_customer(self) noexcept nogil:
        """Each is as likely as its appeal."""
        cdef int stop
        while True:
            stop = self.customers[self.random.index(self.customers.shape[0])]
            if self.random.fraction() <= self.appeal[stop]:
                return stop

    cdef int any_spare(self) noexcept nogil:
        """An empty route, of any kind with the same chance. It is -1 if there is none."""
        if not self.plan.spare_kinds.count:
            return -1
        cdef int choice = self.random.index(self.plan.spare_kinds.count)
        return self.plan.spare_of(self.plan.spare_kinds.items[choice])
