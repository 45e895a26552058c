"""Puts the parts for time windows, capacity and several routes into the driver."""

from pcstp_cli.ecs.driver import ECS
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.fleet.run import FleetRun, Routes
from pcstp_cli.fleet.search.clusters import Analyser, LocalSearcher, SetClustering
from pcstp_cli.fleet.search.generator import MemeticGenerator
from pcstp_cli.fleet.search.long_route import tours_without_windows
from pcstp_cli.fleet.search.starts import start_of
from pcstp_cli.fleet.search.tuning import Tuning
from pcstp_cli.fleet.search.workers import STEPS_PER_SECOND, Workers

TUNING = Tuning()
DEFAULTS = Parameters(
    population=20, max_clusters=6, radius=0.2, pressure=3.0, allocation_iterations=10
)
START_UP_SECONDS = 0.25  # of a time limit, which the process has used before the search begins
MENDING_STEPS = 20_000_000  # for a run that has no time
# What the search plans for, if it has no time limit.
SECONDS_PER_STOP, MOST_SECONDS = 0.015, 20.0


def search(run: FleetRun) -> None:
    FleetSearch(run, TUNING, run.options.threads).ecs.search()


def constructed_plan(run: FleetRun) -> Routes:
    workers: Workers = run.workers or Workers(run, TUNING, 0, 1)
    return workers.construct(MENDING_STEPS)


def planned_seconds(run: FleetRun) -> float:
    limit = run.options.time_limit
    if limit is None or limit == float("inf"):
        return min(SECONDS_PER_STOP * run.instance.size, MOST_SECONDS)
    return max(limit - START_UP_SECONDS, limit / 2)


class FleetSearch:
    """ECS with these parts. It plans its anneals for `seconds` of counted work."""

    def __init__(self, run: FleetRun, tuning: Tuning, threads: int) -> None:
        self._run, self.seconds = run, planned_seconds(run)
        parameters = DEFAULTS.with_choices(run.options.parameters)
        self._workers = run.workers = workers = Workers(run, tuning, self.seconds, threads)
        workers.measure()
        self.visited = (run.incumbent.best and run.incumbent.best.size) or workers.scales.visited
        starts = [] if run.initial is None else [run.initial]
        if run.instance.routes == 1 and workers.scales.visited >= tuning.long_route:
            tours = tours_without_windows(run, tuning.relaxed_share * self.seconds)
            starts += [run.solution_of([tour]) for tour in tours]
        self.generator = generator = MemeticGenerator(
            run.form,
            workers,
            tuning,
            most_members=parameters.population,
            starts=starts,
            random=run.random,
        )
        clustering = SetClustering(parameters)
        analyser = Analyser(clustering, parameters)
        searcher = LocalSearcher(workers, generator, clustering, tuning)
        self.ecs = ECS(run, parameters, generator, clustering, analyser, searcher, self.stalled)

    @property
    def next_turn_seconds(self) -> float:
        return self.generator.next_turn / STEPS_PER_SECOND

    def plan_for(self, seconds: float) -> None:
        """Leave the rest of the time to a proof."""
        self.seconds, self._workers.budget = seconds, seconds * STEPS_PER_SECOND

    def shorten(self, plan: Routes) -> None:
        """Anneal a plan whose prize is proven, since a shorter one may collect as much."""
        steps = min(self._workers.founder_steps, self._workers.budget / 10)
        self._workers.anneal([start_of(plan)], 0, steps)

    def stalled(self) -> bool:
        """Whether the planned work is done, and the last part of it found nothing better."""
        work = self._run.work.search
        return work > max(self.seconds, 1.3 * self._run.incumbent.work_to_best)
