"""Puts the strong parts into the driver, and lets a bounding method guide them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pcstp_cli._ext.individual import Individual
from pcstp_cli.arrays import Floats, Nodes
from pcstp_cli.ecs.driver import ECS
from pcstp_cli.ecs.neighbours import ranked_neighbours
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.ecs.strong.crew import SECONDS_PER_STEP, Crew
from pcstp_cli.ecs.strong.generator import FOUNDING_STEPS, EaxGenerator
from pcstp_cli.ecs.strong.landscape import Landscape
from pcstp_cli.ecs.strong.starts import random_start, rounded_start
from pcstp_cli.run import Run

FIRST_POPULATION = 8
REFINING_SHARE = 0.2  # the local searcher's work, against that of the generator
LEAST_REFINING_STEPS = 100  # for each node; a shorter anneal does not repay its first descent
PATIENCE_PER_NODE = 0.003  # seconds of work without a better tour
GUIDED_STARTS = 4
GUIDED_CANDIDATES = 6


class StrongSearch:
    """ECS with the strong parts."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._landscape = landscape = Landscape(run)
        run.record(random_start(run, landscape, run.random.seed()))
        run.record(Individual(run.problem, [run.instance.depot]))
        run.check()
        parameters = Parameters(
            population=max(2, round(FIRST_POPULATION / landscape.bulk)),
            max_clusters=5,
            radius=0.1,
            allocation_iterations=20,
        ).with_choices(run.options.parameters)
        self._crew = Crew(run, landscape)
        self._generator = EaxGenerator(run, landscape, self._crew, parameters.population)
        self._refined_at = 0.0
        self.ecs = ECS(run, parameters, self._generator, self._better, self._refine, self.stalled)

    def generations(self) -> Iterator[None]:
        return self.ecs.generations()

    def stalled(self) -> bool:
        """Whether the best tour has stood for twice as long as it took to find."""
        run = self._run
        patience = max(2 * run.work_to_best, PATIENCE_PER_NODE * run.instance.size)
        return run.work - run.work_to_best > patience

    def guide(self, tails: Nodes, heads: Nodes, reduced_costs: Floats, values: Floats) -> None:
        """Take the candidate edges from an LP's reduced costs, and new tours from its solution."""
        run, landscape, crew = self._run, self._landscape, self._crew
        if run.instance.symmetric:
            tails, heads = np.append(tails, heads), np.append(heads, tails)
            reduced_costs, values = np.tile(reduced_costs, 2), np.tile(values, 2)
        order = np.lexsort((reduced_costs, -values.round(6), tails))
        preferred = ranked_neighbours(
            tails[order], heads[order], GUIDED_CANDIDATES, landscape.neighbours
        )
        crew.use_candidates(preferred)
        visits = np.bincount(tails, values, landscape.size) / (1 + run.instance.symmetric)
        starts = [
            partial(rounded_start, run, landscape, visits, preferred, run.random.seed())
            for _ in range(GUIDED_STARTS)
        ]
        outcomes = crew.anneal(starts, landscape.refining(FOUNDING_STEPS * landscape.size))
        tours = [outcome.best for outcome in outcomes]
        for tour in [*tours, crew.merge(run.best or tours[0], tours)]:
            self._generator.adopt(tour)

    def _better(self, centre: Individual, other: Individual) -> Individual:
        return min(centre, other, key=self._crew.value)

    def _refine(self, centre: Individual) -> Individual:
        """The local searcher: it spends its share of the work done since its last anneal."""
        run, landscape = self._run, self._landscape
        steps = REFINING_SHARE * landscape.bulk * (run.work - self._refined_at) / SECONDS_PER_STEP
        if steps < LEAST_REFINING_STEPS * landscape.size:
            return centre
        refined = self._crew.refine(centre, steps)
        self._refined_at = run.work
        return self._better(centre, refined)


def search(run: Run) -> None:
    build(run).ecs.search()


def build(run: Run) -> StrongSearch:
    if run.instance.size == 1:
        run.stop("stall")
    return StrongSearch(run)
