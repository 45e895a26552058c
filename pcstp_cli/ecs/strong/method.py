"""Puts the strong parts into the driver, and lets a bounding method guide them."""

from functools import partial

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.driver import ECS
from pcstp_cli.ecs.neighbours import ranked_neighbours, spatial_order
from pcstp_cli.ecs.strong.generator import EaxGenerator
from pcstp_cli.ecs.strong.operators import OperatorPool
from pcstp_cli.ecs.strong.penalties import PenaltyManager
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.starts import Starts
from pcstp_cli.ecs.strong.tuning import Tuning
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.runtime.parameters import Parameters
from pcstp_cli.runtime.run import Run
from pcstp_cli.runtime.stopping import Stop

TUNING = Tuning()


def search(run: Run) -> None:
    StrongSearch(run).ecs.search()


class StrongSearch:
    """ECS with the strong parts."""

    def __init__(self, run: Run, tuning: Tuning = TUNING) -> None:
        if run.instance.size == 1:
            raise Stop("stall")
        self._tuning, self._random = tuning, run.random
        self._incumbent, self._work = run.incumbent, run.work
        order = spatial_order(run.instance)
        # On a huge instance the time may run out before there is any better tour than this.
        run.incumbent.record(Individual(run.problem, run.form.tour_of(order)))
        run.stop.check()
        self.profile = InstanceProfile(run.form, run.problem, order, tuning, run.stop.check)
        self.starts = Starts(self.profile, tuning.starts)
        run.incumbent.record(self.starts.random(run.random.seed()))
        run.incumbent.record(Individual(run.problem, run.form.tour_of([run.form.depot])))
        run.stop.check()
        parameters = Parameters(
            population=max(2, round(tuning.population.first_size / self.profile.size_factor)),
            max_clusters=tuning.max_clusters,
            radius=tuning.radius,
            allocation_iterations=tuning.allocation_iterations,
        ).with_choices(run.options.parameters)
        self.penalties = PenaltyManager(self.profile, self.starts.multiplier(), tuning)
        self.operators = OperatorPool(
            self.profile,
            self.penalties,
            tuning,
            threads=run.options.threads,
            random=run.random,
            incumbent=run.incumbent,
            stop=run.stop,
            work=run.work,
        )
        self._generator = EaxGenerator(
            self.profile,
            self.starts,
            self.operators,
            self.penalties,
            tuning.population,
            first_size=parameters.population,
            initial=run.initial,
            random=run.random,
            incumbent=run.incumbent,
        )
        self._refined_at = 0.0
        self.ecs = ECS(run, parameters, self._generator, self._better, self._refine, self.stalled)

    def stalled(self) -> bool:
        """Whether the best tour has stood for much longer than it took to find."""
        tuning, found_at = self._tuning, self._incumbent.work_to_best
        least = tuning.patience_per_node * self.profile.size
        return self._work.search - found_at > max(tuning.patience_factor * found_at, least)

    def guide(self, tails: Nodes, heads: Nodes, reduced_costs: Floats, values: Floats) -> None:
        """Take the candidate edges from an LP's reduced costs, and new tours from its solution."""
        profile, operators, tuning = self.profile, self.operators, self._tuning
        if symmetric := profile.problem.symmetric:
            tails, heads = np.append(tails, heads), np.append(heads, tails)
            reduced_costs, values = np.tile(reduced_costs, 2), np.tile(values, 2)
        order = np.lexsort((reduced_costs, -values.round(6), tails))
        preferred = ranked_neighbours(
            tails[order], heads[order], tuning.guided_candidates, profile.neighbours
        )
        operators.use_candidates(preferred)
        visits = np.bincount(tails, values, profile.size) / (1 + symmetric)
        starts = [
            partial(self.starts.rounded, visits, preferred, self._random.seed())
            for _ in range(tuning.guided_starts)
        ]
        schedule = operators.schedules.refining(tuning.population.founding_steps * profile.size)
        tours = [outcome.best for outcome in operators.anneal(starts, schedule)]
        for tour in [*tours, operators.merge(self._incumbent.best or tours[0], tours)]:
            self._generator.adopt(tour)

    def shorten(self) -> None:
        """Anneal the incumbent, whose order may be any that fits if the proof found it."""
        assert self._incumbent.best is not None
        steps = self._tuning.population.elite_steps * self.profile.size
        self.operators.refine(self._incumbent.best, steps)

    def _better(self, centre: Individual, other: Individual) -> Individual:
        return min(centre, other, key=self.penalties.penalised_cost)

    def _refine(self, centre: Individual) -> Individual:
        """The local searcher: it spends its share of the work done since its last anneal."""
        profile, tuning = self.profile, self._tuning
        share = tuning.refining_share * profile.size_factor
        steps = share * (self._work.search - self._refined_at) / tuning.seconds_per_step
        if steps < tuning.least_refining_steps * profile.size:
            return centre
        refined = self.operators.refine(centre, steps)
        self._refined_at = self._work.search
        return self._better(centre, refined)
