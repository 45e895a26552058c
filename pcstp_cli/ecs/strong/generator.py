"""The generator: a population of short anneals, evolved by edge assembly crossover.

The first population is small and converges fast, which gives a good tour early. Each later one
is larger and more careful, so the search keeps improving for as long as it is left to run.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from pcstp_cli._ext.core.individual import Individual, nearest
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.search.edge_counts import EdgeCounts
from pcstp_cli.ecs.strong.operators import Operators
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.tuning import PopulationTuning


class EaxGenerator:
    """Each member is crossed with another, and is replaced by its child if that is better.

    `found(count, steps)` makes up to so many founders, each by an anneal of so many steps.
    """

    def __init__(
        self,
        profile: InstanceProfile,
        operators: Operators,
        found: Callable[[int, float], list[Individual]],
        tuning: PopulationTuning,
        *,
        first_size: int,
        random: Random,
    ) -> None:
        self._profile, self._operators, self._penalties = profile, operators, operators.penalties
        self._found, self._tuning, self._first_size = found, tuning, first_size
        self._random = random
        self._members: list[Individual] = []
        self._level = -1
        self._generations = self._age = self._quiet = 0

    @property
    def exhausted(self) -> bool:
        tuning = self._tuning
        return self._quiet >= tuning.quiet_generations or self._age >= tuning.most_generations

    def populate(self) -> Sequence[Individual]:
        profile, operators, tuning = self._profile, self._operators, self._tuning
        # Populations that converge at once earn no growth, or a generation's cost would explode.
        earned = (self._generations // tuning.generations_to_grow).bit_length()
        self._level = level = min(self._level + 1, earned, tuning.last_level)
        room = max(min(tuning.most_members, tuning.most_genes // profile.size), self._first_size)
        size = min(round(self._first_size * tuning.size_growth**level), room)
        per_node = (
            tuning.founding_steps
            * tuning.founding_growth**level
            * profile.size_factor
            * profile.neighbourhood.effort
        )
        steps = per_node * profile.span
        members: list[Individual] = []
        self._members = members
        batch = tuning.founder_batch * (level + 1) * operators.workers.size
        while count := min(batch, size - len(members)):
            members += self._found(count, steps)
        self._counts = EdgeCounts(profile.problem, members)
        self._age = self._quiet = 0
        return members

    def breed(self) -> Iterator[Individual]:
        members, tuning = self._members, self._tuning
        ring = self._random.permutation(len(members)).tolist()
        mates = dict(pairwise([*ring, ring[0]]))
        distances = {a: members[a].distance(members[b]) for a, b in mates.items()}
        self._penalties.update(members, sum(distances.values()) / len(members))
        # The most distant pairs take longest. They go first, so that the threads end together.
        order = sorted(mates, key=distances.__getitem__, reverse=True)
        pairs = [(members[a], members[mates[a]]) for a in order]
        e_set_share = tuning.e_set_share * tuning.e_set_growth**self._level
        children = self._operators.workers.cross(
            pairs, self._penalties.evaluator, e_set_share, self._counts
        )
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
            yield self._merge_elite()

    def adopt(self, centre: Individual) -> None:
        """Nothing: a tour far ahead of a young population would draw all of it there."""

    def admit(self, newcomer: Individual) -> None:
        """The newcomer takes the place of the member most like it, which keeps the diversity."""
        if self._members:
            index, _ = nearest(newcomer, self._members)
            cost = self._penalties.penalised_cost
            if cost(newcomer) < cost(self._members[index]):
                self._replace(index, newcomer)

    def _replace(self, index: int, individual: Individual) -> None:
        self._members[index] = individual
        self._counts.replace(index, individual)

    def _merge_elite(self) -> Individual:
        """Merge the best of a converged population with the incumbent, and refine that."""
        profile, operators, tuning = self._profile, self._operators, self._tuning
        cost, incumbent = self._penalties.penalised_cost, operators.workers.incumbent.best
        best, *donors = sorted(self._members, key=cost)[: tuning.elite]
        merged = operators.merge(best, [*donors, incumbent] if incumbent else donors)
        factor = profile.size_factor * max(1, len(self._members) / tuning.elite)
        steps = tuning.elite_steps * factor * max(profile.span, tuning.least_elite_size)
        return operators.refine(merged, steps)
