"""The generator: a population of short anneals, evolved by edge assembly crossover.

The first population is small and converges fast, which gives a good tour early. Each later one
is larger and more careful, so the search keeps improving for as long as it is left to run.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from pcstp_cli._ext.edge_counts import EdgeCounts
from pcstp_cli._ext.individual import Individual, nearest
from pcstp_cli.ecs.strong.crew import Crew
from pcstp_cli.ecs.strong.landscape import Landscape
from pcstp_cli.ecs.strong.starts import completed, random_start
from pcstp_cli.run import Run

# The first population's value, and the factor from each population to the next.
FOUNDING_STEPS, FOUNDING_GROWTH = 140, 1.3  # of a member's anneal, for each node
PACE, PACE_GROWTH = 0.5, 0.4  # E-sets that a child takes, for each AB-cycle
SIZE_GROWTH = 2
LAST_LEVEL = 10
GENERATIONS_TO_GROW = 10

MAX_SIZE = 512
MAX_GENES = 4_000_000  # members × nodes; each takes about 50 bytes
BATCH = 4  # founders a thread between updates of the price, for each level
HARVEST_MEMBERS = 8
HARVEST_STEPS = 300  # for each node
WORTHWHILE = 1e-4  # the share of the objective that an anneal must gain to earn another

# A population is spent when so small a share of it improves, so many generations in a row.
QUIET_SHARE, QUIET_GENERATIONS = 0.25, 3
MAX_GENERATIONS = 1000

PRICE_WIDTH = 0.7  # in nodes, for each edge by which two members differ
PRICE_RATE = 0.3


class EaxGenerator:
    """Each member is crossed with another, and is replaced by its child if that is better."""

    def __init__(self, run: Run, landscape: Landscape, crew: Crew, first_size: int) -> None:
        self._run, self._landscape, self._crew = run, landscape, crew
        self._first_size = first_size
        self._members: list[Individual] = []
        self._level = -1
        self._age = self._quiet = 0

    @property
    def offspring_count(self) -> int:
        return len(self._members)

    @property
    def exhausted(self) -> bool:
        return self._quiet >= QUIET_GENERATIONS or self._age >= MAX_GENERATIONS

    def populate(self) -> Sequence[Individual]:
        run, landscape, crew = self._run, self._landscape, self._crew
        # Populations that are spent at once earn no growth, or a generation's cost would explode.
        earned = (run.generation // GENERATIONS_TO_GROW).bit_length()
        self._level = level = min(self._level + 1, earned, LAST_LEVEL)
        room = max(min(MAX_SIZE, MAX_GENES // landscape.size), self._first_size)
        size = min(self._first_size * SIZE_GROWTH**level, room)
        steps = FOUNDING_STEPS * FOUNDING_GROWTH**level * landscape.bulk * landscape.size
        self._members = members = []
        if run.generation == 0 and run.initial is not None:
            members.append(crew.refine(completed(run, run.initial), steps))
        while count := min(BATCH * (level + 1) * crew.size, size - len(members)):
            seeds = [run.random.seed() for _ in range(count)]
            starts = [partial(random_start, run, landscape, seed) for seed in seeds]
            members += crew.explore(starts, steps)
        self._counts = EdgeCounts(run.problem, members)
        self._age = self._quiet = 0
        return members

    def breed(self) -> Iterator[Individual]:
        members = self._members
        ring = self._run.random.permutation(len(members)).tolist()
        mates = dict(pairwise([*ring, ring[0]]))
        distances = {a: members[a].distance(members[b]) for a, b in mates.items()}
        self._reprice(sum(distances.values()) / len(members))
        # The most distant pairs take longest. They go first, so that the threads end together.
        order = sorted(mates, key=distances.__getitem__, reverse=True)
        pairs = [(members[a], members[mates[a]]) for a in order]
        children = self._crew.cross(pairs, PACE * PACE_GROWTH**self._level, self._counts)
        improved = []
        for index, child in zip(order, children, strict=True):
            if child is not members[index]:
                self._replace(index, child)
                improved.append(child)
        self._age += 1
        self._quiet = self._quiet + 1 if len(improved) <= QUIET_SHARE * len(members) else 0
        yield from improved
        if self.exhausted:
            yield self._harvest()

    def adopt(self, centre: Individual) -> None:
        """The newcomer takes the place of the member most like it, which keeps the diversity."""
        if self._members:
            index, _ = nearest(centre, self._members)
            if self._crew.value(centre) < self._crew.value(self._members[index]):
                self._replace(index, centre)

    def _replace(self, index: int, individual: Individual) -> None:
        self._members[index] = individual
        self._counts.replace(index, individual)

    def _reprice(self, distance: float) -> None:
        """Stiffen the price as the population converges, and centre it on the minimum prize."""
        crew = self._crew
        crew.stiffness = self._landscape.stiffness(max(1.0, PRICE_WIDTH * distance))
        prize = sum(member.prize for member in self._members) / len(self._members)
        # A converged population cannot answer the price, so there it must move slowly.
        rate = min(
            PRICE_RATE * crew.stiffness, self._landscape.stiffness(self._landscape.size / 10)
        )
        step = rate * (self._run.problem.min_prize - prize)
        crew.multiplier = max(0.0, crew.multiplier + step)

    def _harvest(self) -> Individual:
        """Merge the best of a spent population with the best tour of the run, and refine that."""
        run, landscape, crew = self._run, self._landscape, self._crew
        best, *donors = sorted(self._members, key=crew.value)[:HARVEST_MEMBERS]
        merged = crew.merge(best, [*donors, run.best] if run.best else donors)
        effort = landscape.bulk * max(1, len(self._members) / HARVEST_MEMBERS)
        steps = HARVEST_STEPS * effort * max(landscape.size, 50)
        refined = crew.refine(merged, steps)
        # On a large instance, more of this gains more than a new population would.
        while landscape.bulk > 2 and crew.value(refined) < (1 - WORTHWHILE) * crew.value(merged):
            merged, refined = refined, crew.refine(refined, steps)
        return refined
