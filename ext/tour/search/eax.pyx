"""The edge assembly crossover (EAX) of Nagata and Kobayashi, for tours with any node sets.

Many E-sets of one AB-cycle or two are tried on parent A, each alone. Those that improve it are
ranked, by gain or by gain for the diversity they cost, and the best few are applied together.
"""

cimport cython
from libc.stdlib cimport qsort

from pcstp_cli._ext.tour.search.ab_cycles cimport AbCycles
from pcstp_cli._ext.tour.search.candidates cimport Candidates
from pcstp_cli._ext.tour.search.child cimport Child
from pcstp_cli._ext.tour.search.edge_counts cimport EdgeCounts
from pcstp_cli._ext.tour.search.evaluator cimport Evaluator
from pcstp_cli._ext.core.individual cimport Individual, from_links
from pcstp_cli._ext.core.problem cimport Problem, Totals, sum_of
from pcstp_cli._ext.core.rng cimport Random

import numpy as np


cdef enum:
    # These keep one crossover well under a second on the largest instances.
    MOST_TRIALS = 4000
    MOST_STEPS = 5_000_000

cdef double LEAST_ENTROPY_LOSS = 1e-9

cdef struct CrossoverTuning:  # filled by name from tour/search/tuning.py
    int least_trials, trials_per_cycle, rebuilds

cdef struct ESet:
    double score
    int size
    int trial
    int cycles[2]

E_SET = np.dtype([("score", "f8"), ("size", "i4"), ("trial", "i4"), ("cycles", "i4", 2)])


@cython.final
cdef class Eax:
    """The crossover's buffers, for one thread. A gain below `tolerance` counts as none."""

    cdef Problem problem
    cdef Random random
    cdef AbCycles cycles
    cdef Child child
    cdef double tolerance
    cdef CrossoverTuning tuning
    cdef ESet[::1] improving
    cdef int[::1] shuffled, combined
    cdef unsigned char[::1] taken

    def __init__(self, Problem problem, Candidates candidates, tuning, double tolerance):
        self.problem, self.tuning, self.tolerance = problem, tuning._asdict(), tolerance
        self.random = Random(0)
        self.cycles = AbCycles(problem, self.random)
        self.child = Child(problem, candidates)
        self.improving = np.zeros(MOST_TRIALS, E_SET)
        self.shuffled, self.combined = np.zeros((2, problem.size), np.int32)
        self.taken = np.zeros(problem.size, np.uint8)

    @property
    def steps(self):
        """The work of all crossovers so far."""
        return self.child.steps

    def cross(
        self, Individual a not None, Individual b not None, Evaluator evaluator not None,
        double e_set_share, EdgeCounts counts, seed,
    ):
        """A child of lower augmented cost than `a`, or else `a` itself.

        a, b: the parents, which are not changed. The child is `a` with some of `b`'s edges.
        evaluator: gives the augmented cost, and is not changed.
        e_set_share: the child takes one E-set, and this many more for each AB-cycle.
        counts: the population's edges, to prefer E-sets that keep it diverse; None for the most
            gain alone.
        seed: for the random choices of this call.
        """
        cdef int keep, trials, size = 0
        if min(a.size, b.size) < 3:
            return a
        self.random.state = seed
        self.child.evaluator = evaluator
        with nogil:
            self.cycles.find(a, b)
            self.child.steps += self.problem.size // 8 + 2 * self.cycles.differing_count
            if self.cycles.count:
                self.child.inherit(a)
                keep = 1 + <int>(e_set_share * self.cycles.count)
                trials = min(keep + self.tuning.least_trials, self.cycles.count)
                trials = min(self.tuning.trials_per_cycle * trials, MOST_TRIALS)
                size = self.combine(min(keep, self.rank_e_sets(trials, counts)))
        cdef Totals totals = sum_of(&a.totals, &self.child.delta)
        return from_links(self.problem, &self.child.links[0, 0], &totals) if size else a

    cdef int rank_e_sets(self, int trials, EdgeCounts counts) noexcept nogil:
        """Fill `improving`, best first, and return how many it holds."""
        cdef int i, j, found = 0, count = self.cycles.count
        cdef long long step_limit = self.child.steps + MOST_STEPS
        cdef ESet *e_set
        for i in range(count):
            j = self.random.index(i + 1)
            self.shuffled[i] = self.shuffled[j]
            self.shuffled[j] = i
        for i in range(trials):
            if self.child.steps > step_limit:
                break
            e_set = &self.improving[found]
            e_set.trial, e_set.size, e_set.cycles[0] = i, 1, self.shuffled[i % count]
            if i >= count > 1:
                # Far-apart cycles can pay together: one may win the prize that the other loses.
                j = i + 1 + self.random.index(count - 1)
                e_set.size, e_set.cycles[1] = 2, self.shuffled[j % count]
            if e_set.size == count and counts is not None:  # a copy of B adds nothing
                continue
            e_set.score = self.child.build(self.cycles, e_set.cycles, e_set.size)
            if e_set.score > self.tolerance:
                found += 1
                if counts is not None:
                    e_set.score /= max(self.entropy_loss(counts), LEAST_ENTROPY_LOSS)
        qsort(&self.improving[0], found, sizeof(ESet), by_score)
        return found

    cdef int combine(self, int keep) noexcept nogil:
        """Build the child from the first `keep` E-sets, less those that spoil the others."""
        cdef int i, size = 0, accepted = 0, batch = 1 + keep // self.tuning.rebuilds
        cdef bint current = True
        cdef double gain, best = 0
        for i in range(keep):
            size = self.take(&self.improving[i], size)
            if size == accepted or ((i + 1) % batch and i + 1 < keep):
                continue
            gain = self.child.build(self.cycles, &self.combined[0], size)
            current = gain > best + self.tolerance
            if current:
                accepted, best = size, gain
            size = self.give_back(size, accepted)
        if accepted and not current:
            self.child.build(self.cycles, &self.combined[0], accepted)
        self.give_back(accepted, 0)
        return accepted

    cdef int take(self, const ESet *e_set, int size) noexcept nogil:
        cdef int i
        for i in range(e_set.size):
            if not self.taken[e_set.cycles[i]]:
                self.taken[e_set.cycles[i]] = True
                self.combined[size] = e_set.cycles[i]
                size += 1
        return size

    cdef int give_back(self, int size, int kept) noexcept nogil:
        cdef int i
        for i in range(kept, size):
            self.taken[self.combined[i]] = False
        return kept

    cdef double entropy_loss(self, EdgeCounts counts) noexcept nogil:
        cdef int i, node
        cdef double change = 0
        cdef int *old
        cdef int *new
        for i in range(self.child.changed_count):
            node = self.child.changed[i]
            old, new = &self.child.parent_links[node, 0], &self.child.links[node, 0]
            change += self.unshared_entropy(counts, node, old, new, -1)
            change += self.unshared_entropy(counts, node, new, old, 1)
        return -change

    cdef inline double unshared_entropy(
        self, EdgeCounts counts, int node, const int *these, const int *those, int change
    ) noexcept nogil:
        """The entropy change from the node's edges that are in `these` links and not in `those`."""
        if not self.problem.symmetric:
            return counts.entropy_change(node, these[0], change) if these[0] != those[0] else 0
        cdef int side
        cdef double total = 0
        for side in range(1 if these[0] == node else 2):
            if node <= these[side] and these[side] != those[0] and these[side] != those[1]:
                total += counts.entropy_change(node, these[side], change)
        return total


cdef int by_score(const void *a, const void *b) noexcept nogil:
    """Ties go by trial, because qsort is not stable and differs between platforms."""
    cdef const ESet *first = <const ESet *>a
    cdef const ESet *second = <const ESet *>b
    if first.score != second.score:
        return -1 if first.score > second.score else 1
    return first.trial - second.trial
