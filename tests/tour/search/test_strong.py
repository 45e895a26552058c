"""`--method ecs`, end to end."""

import numpy as np
import pytest
from routes import EXTRAS, optimum, random_request, route_value
from support import KINDS, brute_force, covers, objective_of, random_instance

from pcstp_cli import Instance, solve
from pcstp_cli.ecs.options import Options
from pcstp_cli.tour.run import TourRun
from pcstp_cli.tour.search.method import StrongSearch
from pcstp_cli.tour.search.tuning import Tuning


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("kind", KINDS)
def test_tiny_instances_agree_with_enumeration(kind, size):
    for seed in range(2):
        instance = random_instance(kind, size, seed)
        result = solve(instance, method="ecs")
        assert result.stopped_by == "stall"
        assert covers(instance, result.tour)
        assert result.objective == pytest.approx(brute_force(instance))


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("kind", ["quota", "real-asymmetric", "required"])
def test_a_seed_repeats_its_tour(kind, threads):
    instance = random_instance(kind, 120, seed=1).with_min_prize("60%")
    first, second = (
        solve(instance, method="ecs", seed=5, generations=20, threads=threads) for _ in range(2)
    )
    assert first.tour == second.tour
    assert first.objective == pytest.approx(objective_of(instance, first.tour))


def test_a_grid_is_toured_by_unit_legs():
    points = [(x, y) for x in range(22) for y in range(22)]
    result = solve(Instance(coordinates=points), method="ecs", target=22 * 22, generations=300)
    assert result.objective == 22 * 22


@pytest.mark.parametrize("as_matrix", [False, True])
def test_repeated_points_cost_nothing_more(as_matrix):
    angles = np.random.default_rng(1).permutation(np.repeat(np.arange(12), 25)) * np.pi / 6
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    costs = np.linalg.norm(points[:, None] - points, axis=2)
    instance = Instance(costs=costs) if as_matrix else Instance(coordinates=points)
    perimeter = 24 * np.sin(np.pi / 12)
    result = solve(instance, method="ecs", target=perimeter + 1e-9, generations=100)
    assert result.objective == pytest.approx(perimeter)


@pytest.mark.parametrize("cost", [0, 7])
def test_equal_costs_do_not_stall_it(cost):
    instance = Instance(costs=np.full((40, 40), cost), prizes=np.ones(40), min_prize=25)
    assert solve(instance, method="ecs").objective == 25 * cost


@pytest.mark.parametrize("scale", [1e-9, 1e12])
def test_the_scale_of_the_costs_does_not_matter(scale):
    base = random_instance("real", 8, seed=4)
    scaled = Instance(
        costs=base.costs * scale,
        penalties=base.penalties * scale,
        prizes=base.prizes,
        min_prize=base.min_prize,
        depot=base.depot,
    )
    assert solve(scaled, method="ecs").objective == pytest.approx(brute_force(base) * scale)


def test_a_start_that_lacks_required_nodes_is_completed():
    instance = random_instance("tsp", 8, seed=1)
    with pytest.warns(UserWarning, match="required"):
        result = solve(instance, method="ecs", initial=[0, 3, 5])
    assert result.objective == brute_force(instance)


@pytest.mark.parametrize("symmetric", [True, False])
def test_an_lp_solution_is_turned_into_its_tour(symmetric):
    """Free legs within groups hide the ring, the one way round that avoids the legs of 1000."""
    rng, size = np.random.default_rng(1), 200
    ring = rng.permutation(size)
    costs = np.full((size, size), 1000)
    for group in rng.permutation(size).reshape(-1, 20):
        costs[np.ix_(group[:14], group[:14])] = 0
    costs[ring, np.roll(ring, -1)] = 1
    run = TourRun(
        Instance(costs=np.minimum(costs, costs.T) if symmetric else costs), Options("ecs")
    )
    no_kicks = Tuning().matrix_moves._replace(founding_steps=0)
    tuning = Tuning(
        centre_steps=0, map_moves=no_kicks, one_way_moves=no_kicks, matrix_moves=no_kicks
    )
    strong = StrongSearch(run, tuning)
    strong.ecs.generator.populate()
    assert run.incumbent.objective > 1000
    strong.guide(ring, np.roll(ring, -1), np.zeros(size), np.ones(size))
    assert run.incumbent.objective <= size


def test_a_map_is_told_from_a_random_matrix():
    points = np.random.default_rng(1).random((200, 2))
    distances = Instance(costs=np.linalg.norm(points[:, None] - points, axis=2))
    assert StrongSearch(TourRun(distances, Options())).profile.is_map
    assert not StrongSearch(
        TourRun(random_instance("matrix", 200, seed=1), Options())
    ).profile.is_map


@pytest.mark.parametrize("stand_in", [999_999, 2**31 - 1, 10**12])
@pytest.mark.parametrize("symmetric", [True, False])
def test_stand_ins_for_no_road_and_huge_penalties_upset_nothing(stand_in, symmetric):
    for seed in (0, 3):
        rng, size = np.random.default_rng(seed + stand_in % 7), 14
        costs = np.where(
            rng.random((size, size)) < 0.7, stand_in, rng.integers(1, 99, (size, size))
        )
        costs = np.minimum(costs, costs.T) if symmetric else costs
        penalties = np.where(rng.random(size) < seed / 4, stand_in, rng.integers(0, 60, size))
        instance = Instance(
            costs=costs, prizes=rng.integers(1, 50, size), penalties=penalties, min_prize="50%"
        )
        assert StrongSearch(TourRun(instance, Options())).profile.scales.unit < 100
        assert solve(instance, method="ecs").objective == optimum(instance)[0]


def test_a_large_map_is_renumbered_unseen(monkeypatch):
    monkeypatch.setattr("pcstp_cli.tour.run.TourRun.least_renumbered", 0)
    instance = random_request("cost", "end", "plane", EXTRAS[1:], 9, seed=2)
    result = solve(instance, method="ecs")
    assert route_value(instance, result.tour)[0] == result.objective == optimum(instance)[0]
    assert solve(instance, initial=result.tour, time_limit=0).tour == result.tour
