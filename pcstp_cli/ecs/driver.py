"""The ECS loop: Figure 5 of the paper. A method is a choice of the parts below."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli.ecs.analyser import Analyser
from pcstp_cli.ecs.clustering import Clustering
from pcstp_cli.ecs.location_allocation import locate_centres
from pcstp_cli.runtime.parameters import Parameters
from pcstp_cli.runtime.run import Run


class Generator(Protocol):
    """The paper's EA: a full-time source of individuals."""

    @property
    def offspring_count(self) -> int:
        """NS: how many offspring a generation has."""

    @property
    def exhausted(self) -> bool:
        """Whether the population has nothing more to give, so that a new one is due."""

    def populate(self) -> Sequence[Individual]:
        """Start a new population. The first one includes the initial tour, if there is one."""

    def breed(self) -> Iterator[Individual]:
        """Yield one generation's offspring, and update the population."""

    def adopt(self, centre: Individual) -> None:
        """Hear of a centre that the local searcher has refined."""


@dataclass
class ECS:
    """Evolutionary Clustering Search."""

    run: Run
    parameters: Parameters
    generator: Generator
    assimilate: Callable[[Individual, Individual], Individual]  # (centre, offspring) -> centre
    local_searcher: Callable[[Individual], Individual]
    stalled: Callable[[], bool]  # when to end a run that was given no limit

    def generations(self) -> Iterator[None]:
        """Search until the run stops, pausing after each new population and each generation."""
        generator, incumbent, stop = self.generator, self.run.incumbent, self.run.stop
        monitor = self.run.monitor
        while True:
            population = generator.populate()
            for individual in population:
                incumbent.record(individual)
            stop.check_generations(monitor.generation)
            clustering = Clustering(self.parameters, self.assimilate)
            if self.run.options.preprocess:
                clustering.open(self._locate_centres(population))
            analyser = Analyser(self.parameters, clustering, generator.offspring_count)
            yield
            while True:
                for offspring in generator.breed():
                    incumbent.record(offspring)
                    stop.check()
                    cluster = clustering.assign(offspring)
                    if analyser.is_promising(cluster):
                        cluster.centre = self.local_searcher(cluster.centre)
                        generator.adopt(cluster.centre)
                    if incumbent.record(cluster.centre):
                        stop.check()
                analyser.cool()
                monitor.end_generation(len(clustering.clusters))
                stop.check_generations(monitor.generation)
                yield
                if generator.exhausted:
                    break

    def search(self) -> None:
        """Search until the run stops or, if it has no limit, stalls."""
        for _ in self.generations():
            if self.run.options.open_ended and self.run.monitor.generation and self.stalled():
                return

    def _locate_centres(self, population: Sequence[Individual]) -> list[Individual]:
        # With a stream of its own, the generator draws the same numbers with and without this.
        random = Random(Random(self.run.options.seed).seed() ^ self.run.monitor.generation)
        return locate_centres(population, self.parameters, random, self.run.stop.check)
