"""Puts the strong parts into the driver, and lets a bounding method guide them."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pcstp_cli._ext.individual import Individual
from pcstp_cli.arrays import Floats
from pcstp_cli.ecs.driver import ECS
from pcstp_cli.ecs.neighbours import ranked_neighbours
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.ecs.strong.crew import SECONDS_PER_STEP, Crew
from pcstp_cli.ecs.strong.generator import EaxGenerator
from pcstp_cli.ecs.strong.landscape import Landscape
from pcstp_cli.ecs.strong.starts import first_multiplier, random_start, rounded_start
from pcstp_cli.ecs.strong.tune import T
from pcstp_cli.run import Run

PATIENCE_PER_NODE = 0.003  # seconds of work without a better tour
GUIDED_STARTS = 4
GUIDED_CANDIDATES = 6


class StrongSearch:
    """ECS with the strong parts."""

    def __init__(self, run: Run) -> None:
        self._run = run
        parameters = Parameters(
            population=T.N, max_clusters=T.mc, radius=0.1, allocation_iterations=20
        )
        parameters = parameters.with_choices(run.options.parameters)
        self._landscape = landscape = Landscape(run)
        # On a huge instance the time may run out before the first anneal ends.
        run.offer(random_start(run, landscape, run.random.seed()))
        run.offer(Individual(run.problem, [run.instance.depot]))
        self._crew = Crew(run, landscape, first_multiplier(run, landscape))
        self._generator = EaxGenerator(run, landscape, self._crew, parameters.population)
        self._refined_at = 0.0
        self._ecs = ECS(
            run, parameters, self._generator, self._assimilate, self._refine, self.stalled
        )

    def generations(self) -> Iterator[None]:
        return self._ecs.generations()

    def search(self) -> None:
        self._ecs.search()

    def stalled(self) -> bool:
        """Whether the search has gone longer without a better tour than it took to find one."""
        run = self._run
        patience = max(2 * run.work_to_best, PATIENCE_PER_NODE * run.instance.size)
        return run.work - run.work_to_best > patience

    def adopt(self, individual: Individual) -> None:
        """Put a tour from elsewhere into the population."""
        self._generator.adopt(individual)

    def guide(
        self, tails: ArrayLike, heads: ArrayLike, reduced_costs: Floats, values: Floats
    ) -> None:
        """Take the candidate edges from an LP's reduced costs, and new tours from its solution."""
        run, landscape = self._run, self._landscape
        if run.instance.symmetric:
            tails, heads = np.append(tails, heads), np.append(heads, tails)
            reduced_costs, values = np.tile(reduced_costs, 2), np.tile(values, 2)
        tails, heads = np.asarray(tails), np.asarray(heads)
        order = np.lexsort((reduced_costs, -values.round(6), tails))
        preferred = ranked_neighbours(
            tails[order], heads[order], GUIDED_CANDIDATES, landscape.neighbours
        )
        self._crew.use_candidates(preferred)
        visits = np.bincount(tails, values, landscape.size) / (1 + run.instance.symmetric)
        starts = [
            partial(rounded_start, run, landscape, visits, preferred, run.random.seed())
            for _ in range(GUIDED_STARTS)
        ]
        tours = self._crew.anneal(starts, landscape.refining(T.spn * landscape.size))
        merged = self._generator.merge(run.best or tours[0], tours)
        for tour in [*tours, merged]:
            self.adopt(tour)
        run.offer(merged)

    def _assimilate(self, centre: Individual, offspring: Individual) -> Individual:
        return min(centre, offspring, key=self._generator.value)

    def _refine(self, centre: Individual) -> Individual:
        """The local searcher: anneals, as long as a share of the work done since the last ones."""
        run, crew = self._run, self._crew
        steps = T.share * (run.work - self._refined_at) / SECONDS_PER_STEP
        if steps < 100 * self._landscape.size:
            return centre
        first, *others = crew.anneal(
            [lambda: centre] * crew.size, self._landscape.refining(steps / crew.size)
        )
        refined = self._generator.merge(first, others)
        self._refined_at = run.work
        return self._assimilate(centre, refined)


def build(run: Run) -> StrongSearch:
    if run.instance.size == 1:
        run.stop("stall")
    return StrongSearch(run)


def search(run: Run) -> None:
    build(run).search()
