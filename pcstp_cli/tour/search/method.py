"""Puts the strong parts into the driver, and lets a bounding method guide them."""

from dataclasses import replace
from functools import partial

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.driver import ECS
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.ecs.stopping import Halt
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.tour.neighbours import ranked_neighbours
from pcstp_cli.tour.published.analyser import DensityAnalyser
from pcstp_cli.tour.published.clustering import Cluster, EdgeClustering
from pcstp_cli.tour.run import TourRun
from pcstp_cli.tour.search.founders import Founders
from pcstp_cli.tour.search.generator import EaxGenerator
from pcstp_cli.tour.search.multipliers import first_evaluator
from pcstp_cli.tour.search.operators import Operators
from pcstp_cli.tour.search.profile import profile_of
from pcstp_cli.tour.search.sizes import Sizes, TimedSizes
from pcstp_cli.tour.search.starts import Starts
from pcstp_cli.tour.search.tuning import Tuning
from pcstp_cli.tour.search.workers import SECONDS_PER_STEP, Workers

TUNING = Tuning()
DESCENT_STEPS = 50  # a node: about those of the first descent from a start
DEFAULTS = Parameters(max_clusters=5, pressure=8, allocation_iterations=20)


def search(run: TourRun) -> None:
    StrongSearch(run).ecs.search()


class StrongSearch:
    """ECS with the paper's clusters and analyser, around a stronger generator and local search."""

    def __init__(self, run: TourRun, tuning: Tuning = TUNING) -> None:
        if run.form.stops == 1:
            raise Halt("stall")
        self._tuning, self._random = tuning, run.random
        self._incumbent, self._work = run.incumbent, run.work
        run.incumbent.record(Individual(run.problem, run.form.tour_of([run.form.depot])))
        self.profile = profile = profile_of(run.form, run.problem, tuning, run.stop.check)
        most = max(2, min(tuning.most_members, tuning.most_genes // run.form.size))
        parameters = replace(DEFAULTS, population=min(tuning.first_size, most))
        parameters = parameters.with_choices(run.options.parameters)

        self.starts = starts = Starts(profile, tuning)
        workers = Workers(
            profile,
            tuning,
            threads=run.options.threads,
            random=run.random,
            incumbent=run.incumbent,
            stop=run.stop,
            work=run.work,
        )
        evaluator = first_evaluator(profile, starts.multiplier(), tuning)
        self.operators = operators = Operators(profile, workers, evaluator, tuning)
        found = Founders(starts, operators, initial=run.initial, random=run.random, work=run.work)
        sizes = Sizes(parameters.population, most, tuning)
        if run.options.fills_time and "population" not in run.options.parameters:
            steps = profile.moves.founding_steps + DESCENT_STEPS
            guess = steps * profile.scales.span * SECONDS_PER_STEP
            sizes = TimedSizes(parameters.population, most, tuning, run, guess)
        self._generator = generator = EaxGenerator(operators, found, sizes, run.random)
        clustering = EdgeClustering(parameters, self._assimilate)
        analyser = DensityAnalyser(parameters, clustering, lambda: generator.size)
        self.ecs = ECS(run, parameters, generator, clustering, analyser, self._search, self.stalled)

    def stalled(self) -> bool:
        """Whether the best tour has stood for much longer than it took to find."""
        tuning, found_at = self._tuning, self._incumbent.work_to_best
        least = tuning.patience_per_node * self.profile.form.size
        return self._work.search - found_at > max(tuning.patience_factor * found_at, least)

    def guide(self, tails: Nodes, heads: Nodes, reduced_costs: Floats, values: Floats) -> None:
        """Take the candidate edges from an LP's reduced costs, and new tours from its solution."""
        profile, operators, tuning = self.profile, self.operators, self._tuning
        if symmetric := profile.problem.symmetric:
            tails, heads = np.append(tails, heads), np.append(heads, tails)
            reduced_costs, values = np.tile(reduced_costs, 2), np.tile(values, 2)
        order = np.lexsort((reduced_costs, -values.round(6), tails))
        count = min(tuning.guided_candidates, profile.neighbours.shape[1] - 1)
        preferred = ranked_neighbours(tails[order], heads[order], count, profile.neighbours)
        operators.workers.candidates.replace(preferred)
        visits = np.bincount(tails, values, profile.form.size) / (2 if symmetric else 1)
        starts = [
            partial(self.starts.rounded, visits, preferred, self._random.seed())
            for _ in range(tuning.founder_batch)
        ]
        tours = [outcome.best for outcome in operators.polish(starts, tuning.centre_steps)]
        for tour in [*tours, operators.merge(self._incumbent.best or tours[0], tours)]:
            self._generator.admit(tour)

    def shorten(self) -> None:
        """Anneal the incumbent, whose order may be any that fits if the proof found it."""
        assert self._incumbent.best is not None
        self.operators.refine(self._incumbent.best, self._tuning.refining_steps)

    def _assimilate(self, centre: Individual, offspring: Individual) -> Individual:
        return min(centre, offspring, key=self.operators.evaluator.augmented_cost)

    def _search(self, cluster: Cluster) -> None:
        cluster.centre = self.operators.refine(cluster.centre, self._tuning.centre_steps)
        self._generator.admit(cluster.centre)
