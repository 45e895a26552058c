"""The generator: a population of short anneals, evolved by edge assembly crossover.

The first population is small and converges fast, which gives a good tour early. Each later one
is larger and more careful, so the search keeps improving for as long as it is left to run.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from pcstp_cli._ext.edge_counts import EdgeCounts
from pcstp_cli._ext.individual import Individual, nearest
from pcstp_cli.ecs.strong.crew import Crew
from pcstp_cli.ecs.strong.landscape import Landscape
from pcstp_cli.ecs.strong.starts import random_start
from pcstp_cli.ecs.strong.tune import T
from pcstp_cli.run import Run

MAX_POPULATION = 512
MAX_POPULATION_NODES = 6_000_000  # bounds the memory: about 50 bytes each
MAX_GENERATIONS = 1000


class EaxGenerator:
    """Each member is crossed with another, and is replaced by its child if that is better."""

    def __init__(self, run: Run, landscape: Landscape, crew: Crew, first_size: int) -> None:
        self._run, self._landscape, self._crew = run, landscape, crew
        self._first_size = first_size
        self.members: list[Individual] = []
        self.epochs = 0  # populations started
        self._age = self._quiet = 0
        self._stiffness = landscape.stiffness(1)

    @property
    def offspring_count(self) -> int:
        return len(self.members)

    @property
    def exhausted(self) -> bool:
        return self._quiet >= T.stall or self._age >= MAX_GENERATIONS

    def populate(self) -> Sequence[Individual]:
        run, landscape = self._run, self._landscape
        level = min(self.epochs, 16)
        room = min(MAX_POPULATION, MAX_POPULATION_NODES // landscape.size)
        size = max(min(int(self._first_size * T.grow**level), room), self._first_size)
        schedule = landscape.exploring(min(T.spn * T.sgrow**level, T.maxspn) * landscape.size)
        self._pace = T.pace * T.pdec**level
        self.members = []
        # Small batches, because each one improves the price and may reach the run's target.
        while len(self.members) < size:
            count = min(max(2, self._crew.size), size - len(self.members))
            starts = [
                partial(random_start, run, landscape, run.random.seed()) for _ in range(count)
            ]
            self.members += self._crew.anneal(starts, schedule)
        self._counts = EdgeCounts(run.problem, self.members)
        self.epochs += 1
        self._age = self._quiet = 0
        return self.members

    def breed(self) -> Iterator[Individual]:
        members = self.members
        ring = self._run.random.permutation(len(members)).tolist()
        pairs = [(members[ring[k - 1]], members[ring[k]]) for k in range(len(ring))]
        self._reprice(pairs)
        children = self._crew.cross(
            pairs, self._stiffness, T.trials, self._pace, self._counts if T.ent else None
        )
        improved = []
        for k, child in enumerate(children):
            if child is not pairs[k][0]:
                self._replace(ring[k - 1], child)
                improved.append(child)
        self._age += 1
        self._quiet = self._quiet + 1 if len(improved) <= T.quiet * len(members) else 0
        yield from improved
        if self.exhausted:
            yield self._harvest()

    def adopt(self, centre: Individual) -> None:
        """The newcomer takes the place of the member most like it, which keeps the diversity."""
        if self.members and T.adopt:
            index, _ = nearest(centre, self.members)
            if self.value(centre) < self.value(self.members[index]):
                self._replace(index, centre)

    def value(self, individual: Individual) -> float:
        """The objective plus the price of the prize, h(P)."""
        shortfall = self._run.problem.min_prize - individual.prize
        marginal = max(0.0, self._crew.multiplier + self._stiffness * shortfall)
        return individual.objective + marginal**2 / (2 * self._stiffness)

    def merge(self, base: Individual, donors: Sequence[Individual]) -> Individual:
        """The base with all that improves it taken from each donor."""
        for donor in donors:
            pairs = [(base, donor), (donor, base)]
            base = min(self._crew.cross(pairs, self._stiffness, T.trials, 1), key=self.value)
        return base

    def _replace(self, index: int, individual: Individual) -> None:
        self.members[index] = individual
        self._counts.replace(index, individual)

    def _reprice(self, pairs: list[tuple[Individual, Individual]]) -> None:
        """Stiffen the price as the population converges, and centre it on the minimum prize."""
        sample = pairs[:8]
        distance = sum(a.distance(b) for a, b in sample) / len(sample)
        self._stiffness = self._landscape.stiffness(max(1.0, T.gw * distance))
        prize = sum(member.prize for member in self.members) / len(self.members)
        step = T.grate * self._stiffness * (self._run.problem.min_prize - prize)
        self._crew.multiplier = max(0.0, self._crew.multiplier + step)

    def _harvest(self) -> Individual:
        """Merge the best of a spent population with the best tour of the run, and refine that."""
        best, *others = sorted(self.members, key=self.value)[:8]
        self._stiffness = self._landscape.stiffness(3)
        merged = self.merge(best, [*others, self._run.best] if self._run.best else others)
        steps = T.fin * self._landscape.size * len(self.members) / 8 / self._crew.size
        starts = [lambda: merged] * self._crew.size
        return min(self._crew.anneal(starts, self._landscape.refining(steps)), key=self.value)
