"""The moves, kicks, undo journal and tour structure, driven through seeded anneals."""

import numpy as np
import pytest
from routes import COSTS, EXTRAS, GOALS, SHAPES, random_request, route_value
from support import KINDS, cost_table, covers, objective_of, random_instance

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.tour.search.annealer import Annealer
from pcstp_cli._ext.tour.search.candidates import Candidates
from pcstp_cli._ext.tour.search.evaluator import Evaluator
from pcstp_cli.tour.compilation import compile_problem
from pcstp_cli.tour.form import StandardForm
from pcstp_cli.tour.neighbours import nearest_neighbours
from pcstp_cli.tour.search.tuning import Moves, Tuning
from pcstp_cli.tour.search.workers import Cooling

SHALLOW = Moves(breadth=(5, 5), max_nodes=2, max_changes=3, largest_group=60)
DEEP = Moves(breadth=(4, 3, 2, 2), max_nodes=3, max_changes=7, largest_group=3)


def start_anneal(instance, moves, steps, seed):
    form = StandardForm(instance)
    problem = compile_problem(form)
    neighbours = nearest_neighbours(form, problem, 8)
    candidates = Candidates(problem, neighbours, np.zeros(form.size))
    annealer = Annealer(problem, candidates, moves, Tuning(), 1e-7)
    stops = np.random.default_rng(seed).permutation(instance.size)
    evaluator = Evaluator(problem, weights=(1, 1), scales=(1e-3, 1e3), slack_share=0.3)
    evaluator.set(0.5, 1, 1)
    cooling = Cooling(steps, 30, 1, 0.001, 0.05, multiplier_rate=0.03, stretch_share=1)
    annealer.begin(Individual(problem, form.tour_of(stops)), cooling, evaluator, seed)
    return annealer


def assert_totals_hold(totals, tour, form):
    visited = np.bincount(tour.tour, minlength=form.size) > 0
    sums = form.service[visited].sum(), form.penalties[~visited].sum(), form.prizes[visited].sum()
    pairs = zip(totals.values(), [tour.travel, *sums], strict=True)
    assert max(abs(kept - summed) for kept, summed in pairs) < 1e-6


@pytest.mark.parametrize("moves", [SHALLOW, DEEP])
@pytest.mark.parametrize("size", [2, 3, 4, 7, 30, 120])
@pytest.mark.parametrize("kind", KINDS)
def test_every_delta_equals_a_full_evaluation(kind, size, moves):
    instance = random_instance(kind, size, seed=1)
    annealer = start_anneal(instance, moves, steps=min(40_000, 1000 * size), seed=size)
    required = set(np.flatnonzero(instance.required).tolist())
    form, finished = StandardForm(instance), False
    while not finished:
        finished = annealer.advance(1)  # one move of the first descent, or one kick
        current = annealer.tour.current()
        assert_totals_hold(annealer.tour.totals, current, form)
        assert required <= set(current.tour.tolist())
    best = annealer.best()
    assert len(set(best.tour.tolist())) == best.size
    assert covers(instance, best.tour)
    if best.feasible:
        assert annealer.best_objective == pytest.approx(objective_of(instance, best.tour))


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("goal", GOALS)
def test_every_change_in_length_equals_a_full_evaluation(goal, shape, costs):
    instance = random_request(goal, shape, costs, EXTRAS[:2], 25, seed=1)
    form, annealer = StandardForm(instance), start_anneal(instance, DEEP, steps=20_000, seed=1)
    while not annealer.advance(1):
        assert_totals_hold(annealer.tour.totals, annealer.tour.current(), form)
    if (best := annealer.best()).feasible:
        expected = form.reported(annealer.best_objective), best.length
        assert route_value(instance, form.route_of(best.tour)) == pytest.approx(expected)


def test_a_long_anneal_keeps_a_large_tour_whole():
    instance = random_instance("quota", 1500, seed=2).with_min_prize("50%")
    annealer = start_anneal(instance, SHALLOW, steps=5_000_000, seed=2)
    while not annealer.advance(200_000):
        assert annealer.tour.totals["travel"] == annealer.tour.current().travel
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


def test_kicks_both_drop_and_add_stops():
    """With every stop at one spot and worth nothing, only a kick changes a tour's size."""
    instance = Instance(costs=np.zeros((200, 200)), prizes=np.zeros(200))
    annealer, sizes = start_anneal(instance, SHALLOW, steps=20_000, seed=1), []
    while not annealer.advance(1):
        sizes.append(annealer.tour.current().size)
    assert np.diff(sizes).min() < 0 < np.diff(sizes).max()
