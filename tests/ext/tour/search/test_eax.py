"""Edge assembly crossover between tours with different node sets."""

import numpy as np
import pytest
from routes import EXTRAS, random_request
from support import KINDS, objective_of, random_instance

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.tour.search.candidates import Candidates
from pcstp_cli._ext.tour.search.eax import Eax
from pcstp_cli._ext.tour.search.edge_counts import EdgeCounts
from pcstp_cli._ext.tour.search.evaluator import Evaluator
from pcstp_cli.tour.compilation import compile_problem
from pcstp_cli.tour.form import StandardForm
from pcstp_cli.tour.neighbours import nearest_neighbours
from pcstp_cli.tour.search.tuning import Tuning


def make_eax(instance, count=3):
    problem = compile_problem(StandardForm(instance))
    neighbours = nearest_neighbours(StandardForm(instance), problem, count)
    candidates = Candidates(problem, neighbours, np.zeros(instance.size))
    return problem, Eax(problem, candidates, Tuning(), 1e-7)


def evaluator_of(problem, multiplier, weight):
    evaluator = Evaluator(problem, (weight, weight), scales=(1e-3, 1e3), slack_share=0.3)
    evaluator.set(multiplier, 0.5, 1)
    return evaluator


def augmented(individual, problem, multiplier, weight):
    marginal = max(0, multiplier + weight * (problem.min_prize - individual.prize))
    return individual.objective + marginal**2 / (2 * weight)


@pytest.mark.parametrize("e_set_share", [0, 1])
@pytest.mark.parametrize("size", [4, 9, 60])
@pytest.mark.parametrize("kind", KINDS)
def test_children_are_tours_and_beat_their_parent(kind, size, e_set_share):
    instance = random_instance(kind, size, seed=1)
    problem, eax = make_eax(instance)
    rng = np.random.default_rng(size)
    members = [
        Individual(problem, rng.permutation(np.flatnonzero(instance.required | keep)))
        for keep in rng.random((8, size)) < 0.7
    ]
    counts = EdgeCounts(problem, members)
    required = set(np.flatnonzero(instance.required).tolist())
    improved, evaluator = 0, evaluator_of(problem, 0.5, 0.01)
    for seed in range(150):
        i, j = rng.permutation(len(members))[:2]
        a = members[i]
        child = eax.cross(a, members[j], evaluator, e_set_share, counts if seed % 2 else None, seed)
        if child is a:
            continue
        improved += 1
        tour = child.tour.tolist()
        assert len(set(tour)) == len(tour)
        assert required <= set(tour)
        afresh = Individual(problem, tour)
        assert (child.objective, child.prize) == pytest.approx((afresh.objective, afresh.prize))
        assert (child.feasible, child.distance(afresh)) == (afresh.feasible, 0)
        assert sorted(child.chromosome) == sorted(afresh.chromosome)
        assert augmented(child, problem, 0.5, 0.01) < augmented(a, problem, 0.5, 0.01)
        if child.objective < problem.forbidden:
            assert child.objective == pytest.approx(objective_of(instance, tour))
        members[i] = child
        counts.replace(i, a, child)
    assert improved or size == 4


@pytest.mark.parametrize("costs", ["real-plane", "asymmetric"])
@pytest.mark.parametrize("goal", ["cost", "prize"])
def test_the_change_in_a_childs_length_equals_a_full_evaluation(goal, costs):
    instance = random_request(goal, "closed", costs, EXTRAS[:2], 40, seed=1)
    (problem, eax), rng = make_eax(instance), np.random.default_rng(1)
    evaluator, changes = evaluator_of(problem, 0, 0.01), []
    for seed in range(30):
        a, b = (
            Individual(problem, rng.permutation(np.flatnonzero(instance.required | keep)))
            for keep in rng.random((2, 40)) < 0.5
        )
        if (child := eax.cross(a, b, evaluator, 1, None, seed)) is not a:
            assert evaluator.augmented_cost(child) < evaluator.augmented_cost(a)
            changes.append(child.length - a.length)
            assert child.length == pytest.approx(Individual(problem, child.tour).length)
    assert len(changes) > 20


def test_a_child_takes_the_best_of_both_parents():
    angles = np.arange(12) * np.pi / 6
    instance = Instance(
        coordinates=np.column_stack([np.cos(angles), np.sin(angles)]), penalties=np.full(12, 5.0)
    )
    problem, eax = make_eax(instance)
    skips_a_node = Individual(problem, [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11])
    has_a_twist = Individual(problem, [0, 1, 2, 3, 4, 5, 6, 8, 7, 9, 10, 11])
    for a, b in [(skips_a_node, has_a_twist), (has_a_twist, skips_a_node)]:
        child = eax.cross(a, b, evaluator_of(problem, 0, 1), 1, None, 1)
        assert child.distance(Individual(problem, range(12))) == 0


@pytest.mark.parametrize("kind", ["plane", "asymmetric"])
def test_counts_that_follow_each_change_steer_as_fresh_ones_do(kind):
    instance = random_instance(kind, 40, seed=1)
    (problem, eax), rng = make_eax(instance), np.random.default_rng(1)
    members = [
        Individual(problem, rng.permutation(np.flatnonzero(instance.required | keep)))
        for keep in rng.random((6, 40)) < 0.7
    ]
    counts, evaluator = EdgeCounts(problem, members), evaluator_of(problem, 0.5, 0.01)
    for seed in range(60):
        i, j = rng.permutation(6)[:2]
        child, expected = (
            eax.cross(members[i], members[j], evaluator, 0, each, seed)
            for each in (counts, EdgeCounts(problem, members))
        )
        assert child.distance(expected) == 0
        counts.replace(i, members[i], child)
        members[i] = child
