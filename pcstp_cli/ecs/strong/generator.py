"""The generator: a population of short anneals, evolved by edge assembly crossover.

The first population is small and converges fast, which gives a good tour early. Each later one
is larger and converges more slowly, so the search keeps improving for as long as it is left to run.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from pcstp_cli._ext.core.individual import Individual, nearest
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.search.edge_counts import EdgeCounts
from pcstp_cli.ecs.strong.multipliers import follow_population, miss
from pcstp_cli.ecs.strong.operators import Operators

MOST_GENERATIONS = 1000  # of one population, whose multipliers could swing for ever


class EaxGenerator:
    """Each member is crossed with another, and is replaced by its child if that is better.

    `found(count, steps)` makes up to so many founders, each by an anneal of so many steps a node.
    """

    _is_strict = False  # whether this population is bred at the high weight

    def __init__(
        self,
        operators: Operators,
        found: Callable[[int, float], list[Individual]],
        first_size: int,
        random: Random,
    ) -> None:
        self._operators, self._found, self._random = operators, found, random
        self._profile, self._tuning = operators.profile, operators.tuning
        self._cost, self._first_size = operators.evaluator.augmented_cost, first_size
        self._members: list[Individual] = []
        self._objective_before = math.inf  # the incumbent's, when this population began
        self._level = -1  # how often the populations have doubled
        self._generations = self._age = self._quiet = 0

    @property
    def size(self) -> int:
        return len(self._members)

    @property
    def exhausted(self) -> bool:
        return self._quiet >= self._tuning.quiet_generations or self._age >= MOST_GENERATIONS

    def populate(self) -> Sequence[Individual]:
        profile, tuning = self._profile, self._tuning
        # Populations that converge at once earn no growth, or a generation's cost would explode.
        earned = (self._generations // tuning.generations_to_grow).bit_length()
        grown = self._level + (not self._is_strict)
        self._level = min(grown, earned, tuning.most_members.bit_length())
        level = max(0, self._level - tuning.strict_halvings * self._is_strict)
        self._e_set_share = tuning.e_set_share * tuning.e_set_decay**level
        evaluator = self._operators.evaluator
        weight = tuning.high_weight if self._is_strict else tuning.low_weight
        evaluator.set(evaluator.multiplier, evaluator.scale, weight / profile.scales.span)
        most = min(tuning.most_members, tuning.most_genes // profile.form.size)
        size = max(min(self._first_size << level, most), self._first_size)
        self._members, self._objective_before = [], self._operators.workers.incumbent.objective
        batch = tuning.founder_batch * (level + 1) * self._operators.workers.size
        steps = tuning.founding_steps * tuning.founding_growth**level
        while count := min(batch, size - self.size):
            self._members += self._found(count, steps)
        self._counts = EdgeCounts(profile.problem, self._members)
        self._age = self._quiet = 0
        return self._members

    def breed(self) -> Iterator[Individual]:
        members, tuning, evaluator = self._members, self._tuning, self._operators.evaluator
        ring = self._random.permutation(len(members)).tolist()
        mates = dict(pairwise([*ring, ring[0]]))
        follow_population(evaluator, members, tuning.multiplier_rate)
        # The most distant pairs take longest. They go first, so that the threads end together.
        order = sorted(mates, key=lambda a: members[a].distance(members[mates[a]]), reverse=True)
        pairs = [(members[a], members[mates[a]]) for a in order]
        children = self._operators.workers.cross(pairs, evaluator, self._e_set_share, self._counts)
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

    def _replace(self, index: int, individual: Individual) -> None:
        self._members[index] = individual
        self._counts.replace(index, individual)

    def _conclude(self) -> Individual:
        """Merge the best member of a converged population with the incumbent, and refine that."""
        operators, tuning = self._operators, self._tuning
        best, incumbent = min(self._members, key=self._cost), operators.workers.incumbent.best
        merged = operators.merge(best, [incumbent] if incumbent else [])
        rounds = max(1, self.size / tuning.members_per_refinement)
        refined = operators.refine(merged, rounds * tuning.refining_steps)
        gained = operators.workers.incumbent.objective < self._objective_before
        # Where a whole town is visited or skipped, no multiplier may lead to just enough prize.
        is_astray = not gained or miss(best, self._profile.problem) > tuning.most_miss
        self._is_strict = gained if self._is_strict else is_astray
        return refined
