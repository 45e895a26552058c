"""The local searcher of `ecs`: evolves a population within one cluster's regions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli.ecs.strong.clustering import Island, RegionClustering
from pcstp_cli.ecs.strong.generator import EaxGenerator
from pcstp_cli.ecs.strong.operators import Operators, same
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.starts import Starts
from pcstp_cli.ecs.strong.tuning import Tuning


@dataclass(frozen=True)
class IslandSearcher:
    """Each cluster has its own multipliers, since prize is cheaper in some regions than others."""

    profile: InstanceProfile
    starts: Starts
    operators: Operators
    clustering: RegionClustering
    tuning: Tuning
    first_size: int
    random: Random

    def __call__(self, island: Island) -> None:
        """One round: a population from its founders until it has converged."""
        island.evolution = island.evolution or self._evolve(island)
        next(island.evolution)
        island.rounds += 1

    def _evolve(self, island: Island) -> Iterator[None]:
        operators = replace(self.operators, penalties=self.operators.penalties.copy())
        growth = self.tuning.population._replace(size_growth=self.tuning.clusters.size_growth)
        found, incumbent = partial(self._found, island, operators), operators.workers.incumbent
        generator = EaxGenerator(
            self.profile, operators, found, growth, first_size=self.first_size, random=self.random
        )
        while True:
            for founder in generator.populate():
                self.clustering.assimilate(island, founder)
            while not generator.exhausted:
                for offspring in generator.breed():
                    self.clustering.assimilate(island, offspring)
            # An anneal on the way may have found it, and not handed it on.
            self.clustering.assign(incumbent.best or island.centre)
            yield

    def _found(
        self, island: Island, operators: Operators, count: int, steps: float
    ) -> list[Individual]:
        own, centre = self.tuning.clusters, island.centre
        starts = [
            partial(self.starts.reordered, centre, self.random.seed())
            if self.random.uniform() < own.reordered_share
            else partial(same, centre)
            for _ in range(count)
        ]
        return operators.explore(starts, operators.schedules.varying(own.effort * steps))
