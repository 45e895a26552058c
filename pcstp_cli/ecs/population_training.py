"""The Population Training Algorithm (PTA): the paper's generator."""

import math
from collections.abc import Iterator

import numpy as np

from pcstp_cli._ext.box import box
from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.linked_tour import LinkedTour
from pcstp_cli._ext.repair import repair
from pcstp_cli._ext.seq_drop_add import seq_drop_add
from pcstp_cli._ext.two_opt import mutate
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.ecs.population import Population, Trained
from pcstp_cli.run import Run

# The most genes that a population may hold: 120 MB, at 12 bytes each.
MAX_GENES = 10_000_000


class PopulationTraining:
    """A `Generator` for the driver."""

    _population: Population

    def __init__(self, run: Run, parameters: Parameters, tour: LinkedTour) -> None:
        self._run, self._parameters, self._tour = run, parameters, tour
        self._remaining_generations = 0
        self.offspring_count = parameters.offspring

    @property
    def exhausted(self) -> bool:
        return self._remaining_generations == 0

    def populate(self) -> list[Individual]:
        run, parameters, size = self._run, self._parameters, self._run.instance.size
        founders = []
        if run.initial is not None and run.generation == 0:
            founders.append(self._found(run.initial))
        while len(founders) < parameters.population:
            founders.append(self._found(random_individual(run)))
        capacity = max(parameters.population, MAX_GENES // size)
        self._population = Population(founders, parameters, capacity)
        self._remaining_generations = math.ceil(parameters.lifetime * size) or 1
        return [founder for founder, _ in founders]

    def breed(self) -> Iterator[Individual]:
        parameters, population, tour = self._parameters, self._population, self._tour
        random, blocks, longest = self._run.random, parameters.blocks, parameters.block_length
        for _ in range(self.offspring_count):
            base, guide = population.select(random)
            tour.load(box(base, guide, blocks, longest, random))
            repair(tour)
            if random.uniform() < parameters.mutation_rate:
                mutate(tour, base)
            offspring, g = self._train()
            population.update(offspring, g)
            yield offspring
        population.reject(self._remaining_generations)
        self._remaining_generations -= 1

    def adopt(self, centre: Individual) -> None:
        """Nothing: the population evolves independently of the other components (section 3)."""

    def _found(self, individual: Individual) -> Trained:
        self._tour.load(individual)
        repair(self._tour)
        founder, g = self._train()
        self._run.offer(founder)
        return founder, g

    def _train(self) -> Trained:
        """Compute f and g for the working tour. The individual is the one from before training."""
        tour = self._tour
        individual = tour.individual()
        if not seq_drop_add(tour):
            return individual, individual.objective
        if tour.objective < self._run.objective:
            self._run.record(tour.individual())
        return individual, tour.objective


def random_individual(run: Run) -> Individual:
    """A random order, and a random choice of nodes that holds the minimum prize."""
    instance, random = run.instance, run.random
    drawn = random.permutation(instance.size)
    fewest = int(instance.prizes[drawn].cumsum().searchsorted(instance.min_prize)) + 1
    visited = instance.required.copy()
    visited[drawn[: max(fewest, 1 + random.below(instance.size))]] = True
    order = random.permutation(instance.size)
    return Individual(run.problem, np.where(visited[order], order, ~order))
