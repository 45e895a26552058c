"""The moves, kicks, undo journal and tour structure, driven through seeded anneals."""

import numpy as np
import pytest
from support import KINDS, cost_table, covers, objective_of, random_instance

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.search.annealer import Annealer
from pcstp_cli._ext.search.candidates import Candidates
from pcstp_cli.ecs.neighbours import nearest_neighbours
from pcstp_cli.ecs.strong.schedules import Schedule
from pcstp_cli.ecs.strong.tuning import AnnealingTuning, KickTuning, Neighbourhood
from pcstp_cli.runtime.compilation import compile_problem

SHALLOW = Neighbourhood(breadth=(5, 5), max_nodes=2, max_steps=3, largest_group=60)
DEEP = Neighbourhood(breadth=(4, 3, 2, 2), max_nodes=3, max_steps=7, largest_group=3)


def start_anneal(instance, neighbourhood, steps, seed, width=8):
    problem = compile_problem(instance)
    rng = np.random.default_rng(seed)
    neighbours = nearest_neighbours(instance, problem, width)
    candidates = Candidates(problem, neighbours, np.zeros(instance.size))
    annealer = Annealer(problem, candidates, neighbourhood, KickTuning(), AnnealingTuning(), 1e-7)
    start = Individual(problem, rng.permutation(instance.size))
    annealer.begin(
        start, Schedule(steps, hot=30, cold=1, first_weight=0.001, last_weight=0.05), 0.5, seed
    )
    return annealer


@pytest.mark.parametrize("neighbourhood", [SHALLOW, DEEP])
@pytest.mark.parametrize("size", [2, 3, 4, 7, 30, 120])
@pytest.mark.parametrize("kind", KINDS)
def test_every_delta_equals_a_full_evaluation(kind, size, neighbourhood):
    instance = random_instance(kind, size, seed=1)
    annealer = start_anneal(instance, neighbourhood, steps=40_000, seed=size)
    required = set(np.flatnonzero(instance.required).tolist())
    finished = False
    while not finished:
        finished = annealer.advance(1)  # one move of the first descent, or one kick
        current = annealer.tour.current()
        assert annealer.tour.objective == pytest.approx(current.objective, abs=1e-6)
        assert annealer.tour.prize == pytest.approx(current.prize, abs=1e-6)
        assert required <= set(current.tour.tolist())
    best = annealer.best()
    assert len(set(best.tour.tolist())) == best.size
    assert covers(instance, best.tour)
    if best.feasible:
        assert annealer.best_objective == pytest.approx(objective_of(instance, best.tour))


def test_a_long_anneal_keeps_a_large_tour_whole():
    instance = random_instance("quota", 1500, seed=2).with_min_prize("50%")
    annealer = start_anneal(instance, SHALLOW, steps=5_000_000, seed=2)
    while not annealer.advance(200_000):
        assert annealer.tour.objective == annealer.tour.current().objective
    assert annealer.best().objective == annealer.best_objective


@pytest.mark.parametrize("seed", range(5))
def test_the_descent_untangles_points_on_a_circle(seed):
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, 9)
    instance = Instance(coordinates=np.column_stack([np.cos(angles), np.sin(angles)]))
    annealer = start_anneal(instance, SHALLOW, steps=0, seed=seed)
    assert annealer.advance(10**9)
    around = objective_of(instance, np.argsort(angles).tolist(), cost_table(instance))
    assert annealer.best().objective == pytest.approx(around)


def test_a_seed_repeats_an_anneal_however_it_is_sliced():
    instance = random_instance("plane", 60, seed=3)
    tours = []
    for steps in (1, 10**9):
        annealer = start_anneal(instance, SHALLOW, steps=50_000, seed=3)
        while not annealer.advance(steps):
            pass
        tours.append(annealer.best().tour.tolist())
    assert tours[0] == tours[1]
