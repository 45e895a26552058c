"""The generator: a population of short anneals, evolved by edge assembly crossover.

The first population is small, which gives a good tour early. The later ones are larger, so the
search keeps improving for as long as it is left to run.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pcstp_cli._ext.core.individual import Individual, nearest
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.tour.search.edge_counts import EdgeCounts
from pcstp_cli.tour.search.founders import Founders
from pcstp_cli.tour.search.multipliers import follow_population
from pcstp_cli.tour.search.operators import Operators
from pcstp_cli.tour.search.sizes import Sizes

MOST_GENERATIONS = 1000  # of one population, whose multipliers could swing for ever


class EaxGenerator:
    """Each member is crossed with another, and is replaced by its child if that is better."""

    def __init__(self, operators: Operators, found: Founders, sizes: Sizes, random: Random) -> None:
        self._operators, self._found, self._sizes, self._random = operators, found, sizes, random
        self._profile, self._tuning = operators.profile, operators.tuning
        self._cost = operators.evaluator.augmented_cost
        self._incumbent = operators.workers.incumbent
        self._members: list[Individual] = []
        self._objective_before = math.inf  # the incumbent's, when this population began
        self._strict_left = 0  # populations that are to be bred at the high weight
        self._generations = self._age = self._quiet = 0

    @property
    def size(self) -> int:
        return len(self._members)

    @property
    def exhausted(self) -> bool:
        return self._quiet >= self._tuning.quiet_generations or self._age >= MOST_GENERATIONS

    def populate(self) -> Sequence[Individual]:
        is_strict = self._strict_left > 0
        self._operators.set_strict(is_strict=is_strict)
        self._members, self._objective_before = [], self._incumbent.objective
        self._sizes.begin(self._generations, is_strict=is_strict)
        batch = self._tuning.founder_batch * self._operators.workers.size
        while count := min(max(batch, self.size // 2), self._sizes.missing(self.size)):
            self._members += self._found(count)
            if self._sizes.awaits_timing and self.size > 1:
                # These crossovers only show how long the breeding will take.
                self._cross(list(pairwise(self._members)), None)
        self._counts = EdgeCounts(self._profile.problem, self._members)
        self._age = self._quiet = 0
        return self._members

    def breed(self) -> Iterator[Individual]:
        members, tuning, evaluator = self._members, self._tuning, self._operators.evaluator
        if (kept := self._sizes.kept(self.size)) < self.size:
            members[:] = sorted(members, key=self._cost)[:kept]
            self._counts = EdgeCounts(self._profile.problem, members)
        ring = self._random.permutation(len(members)).tolist()
        mates = dict(pairwise([*ring, ring[0]]))
        follow_population(evaluator, members, tuning.multiplier_rate)
        # The most distant pairs take longest. They go first, so that the threads end together.
        order = sorted(mates, key=lambda a: members[a].distance(members[mates[a]]), reverse=True)
        children = self._cross([(members[a], members[mates[a]]) for a in order], self._counts)
        improved = []
        for index, child in zip(order, children, strict=True):
            if child is not members[index]:
                self._replace(index, child)
                improved.append(child)
        self._generations += 1
        self._age += 1
        self._quiet = self._quiet + 1 if len(improved) <= tuning.quiet_share * len(members) else 0
        yield from improved
        if self.exhausted:
            yield self._conclude()

    def admit(self, newcomer: Individual) -> None:
        """The newcomer takes the place of the member most like it, which keeps the diversity."""
        if self._members:
            index, _ = nearest(newcomer, self._members)
            if self._cost(newcomer) < self._cost(self._members[index]):
                self._replace(index, newcomer)

    def _cross(
        self, pairs: list[tuple[Individual, Individual]], counts: EdgeCounts | None
    ) -> list[Individual]:
        operators, share = self._operators, self._tuning.e_set_share
        with self._sizes.timing(len(pairs)):
            return operators.workers.cross(pairs, operators.evaluator, share, counts)

    def _replace(self, index: int, individual: Individual) -> None:
        self._counts.replace(index, self._members[index], individual)
        self._members[index] = individual

    def _conclude(self) -> Individual:
        """Merge the best member with all the others and the incumbent, and refine that."""
        operators, incumbent = self._operators, self._incumbent.best
        best, *others = sorted(self._members, key=self._cost)
        merged = operators.merge(best, [*others, incumbent] if incumbent else others)
        refined = operators.refine(merged, self._tuning.refining_steps)
        self._strict_left = self._strict_after(best)
        return refined

    def _strict_after(self, best: Individual) -> int:
        """Where a whole town is visited or skipped, no multiplier may lead to just enough prize.

        Many small populations then do more than a large one. Those that gain are not counted.
        """
        incumbent = self._incumbent
        is_idle = incumbent.objective >= self._objective_before
        if self._strict_left:
            return self._strict_left - 1 if is_idle else self._strict_left
        most_miss = self._tuning.most_miss * incumbent.magnitude if incumbent.best else 0
        if abs(best.objective - incumbent.objective) > most_miss:
            return math.ceil(self.size / self._sizes.first)
        return 1 if is_idle else 0
