"""`--method paper`: ECS with the parts of the paper's section 5. See docs/paper.md."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.linked_tour import LinkedTour
from pcstp_cli._ext.path_relinking import relink
from pcstp_cli._ext.two_opt import two_opt
from pcstp_cli.ecs.driver import ECS, Generator
from pcstp_cli.ecs.neighbours import nearest_neighbours
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.ecs.population_training import PopulationTraining
from pcstp_cli.run import Run

NEIGHBOURS = 16
# Limits on the default initial population, so that tiny and huge instances both start soon.
FOUNDERS_PER_NODE = 8
INITIAL_GENES = 400_000

# A run with no limit is measured in rough seconds of counted work.
SECONDS_PER_STEP = 1e-8
MOST_WORK = 12.0
LEAST_PATIENCE, MOST_PATIENCE = 0.01, 3.0


def search(run: Run) -> None:
    # Above 100 nodes, a run is too short to wait for a broad elite to converge.
    base_share = Parameters.base_share * min(1, 100 / run.instance.size) ** 2
    search_with(run, PopulationTraining, Parameters(base_share=base_share))


def search_with(
    run: Run,
    make_generator: Callable[[Run, Parameters, LinkedTour], Generator],
    defaults: Parameters,
) -> None:
    """Run the paper's clustering, path relinking and 2-Opt around any generator."""
    size = run.instance.size
    population = min(defaults.population, FOUNDERS_PER_NODE * size, max(2, INITIAL_GENES // size))
    parameters = replace(defaults, population=population).with_choices(run.options.parameters)
    neighbours = nearest_neighbours(run.instance, run.problem, NEIGHBOURS)
    tour = LinkedTour(run.problem, neighbours, run.deadline)
    ECS(
        run,
        parameters,
        make_generator(run, parameters, tour),
        assimilate=partial(relink, tour),
        local_searcher=partial(_refine, tour),
        stalled=partial(_stalled, run, tour),
    ).search()


def _refine(tour: LinkedTour, centre: Individual) -> Individual:
    tour.load(centre)
    two_opt(tour)
    return tour.individual()


def _stalled(run: Run, tour: LinkedTour) -> bool:
    """Whether the best tour has stood long enough: 1 s at 50 nodes, growing with the cube."""
    run.work = tour.steps * SECONDS_PER_STEP
    patience = min(max(LEAST_PATIENCE, (run.instance.size / 50) ** 3), MOST_PATIENCE)
    return run.work > min(run.work_to_best + patience, MOST_WORK)
