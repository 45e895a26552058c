"""The search for plans, without its bounds, against enumeration and against the other engine."""

from pathlib import Path

import numpy as np
import pytest
from annealers import searched
from fleets import COSTS, FLEETS, GOALS, enumerated, random_fleet, rescored
from support import quota_map, random_instance

from pcstp_cli import InfeasibleError, InputError, Instance, PcstpWarning, read, solve
from pcstp_cli._ext.core.rng import Random
from pcstp_cli._ext.fleet.search.annealer import Annealer
from pcstp_cli.ecs.options import Options
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.fleet.run import FleetRun
from pcstp_cli.fleet.search import method, starts
from pcstp_cli.fleet.search.clusters import Analyser, SetClustering
from pcstp_cli.fleet.search.crossover import cross
from pcstp_cli.fleet.search.long_route import tours_without_windows
from pcstp_cli.fleet.search.workers import Workers
from pcstp_cli.generate import generate
from pcstp_cli.solver import execute, new_run


@pytest.fixture
def fleet(tmp_path):
    (tmp_path / "fleet").write_text(generate("fleet", 60, 1))
    return read(tmp_path / "fleet")


@pytest.mark.parametrize("vehicles", FLEETS)
@pytest.mark.parametrize("costs", COSTS)
def test_it_finds_the_enumerated_optimum(costs, vehicles):
    for goal in GOALS:
        instance = random_fleet(costs, vehicles, goal, 7, seed=1)
        if (best := enumerated(instance)) is None:
            with pytest.raises(InfeasibleError):
                solve(instance, method="ecs")
        else:
            result = solve(instance, method="ecs")
            assert result.objective == pytest.approx(best) == rescored(instance, result)


@pytest.mark.parametrize("kind", ["plane", "asymmetric", "quota", "required", "forbidden", "tsp"])
def test_forced_onto_one_route_it_reaches_the_other_engines_proven_optimum(kind):
    instance = random_instance(kind, 20, seed=2)
    proven, forced = solve(instance), execute(FleetRun(instance, Options("ecs")))
    assert (proven.status, forced.objective) == ("optimal", pytest.approx(proven.objective))


def test_wide_windows_keep_the_other_engine_and_one_that_binds_does_not():
    stops = quota_map(30)
    data = {"coordinates": stops.coordinates, "metric": "EUC_2D", "prizes": stops.prizes}
    wide = Instance(**data, windows=[(0, 20_000)] * 30, demands=np.ones(30), capacity=30)
    narrow = Instance(**data, windows=[(0, 20_000)] * 29 + [(0, 19_999)])
    assert [type(new_run(x, Options())).__name__ for x in (wide, narrow)] == ["TourRun", "FleetRun"]
    assert solve(wide).objective == execute(FleetRun(narrow, Options("ecs"))).objective


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_repeats_its_run(fleet, threads):
    def course(seed):
        events = []
        result = solve(
            fleet, seed=seed, threads=threads, generations=1, population=4, progress=events.append
        )
        return result.routes, [(each.event, each.objective, each.upper_bound) for each in events]

    assert course(1) == course(1) != course(2)


def test_with_no_time_the_plan_is_constructed_or_is_the_initial_one(fleet):
    with pytest.warns(PcstpWarning, match="only constructed"):
        quick = solve(fleet, time_limit=0)
    good = solve(fleet, method="ecs", generations=1, population=2)
    assert 0 < rescored(fleet, quick) < good.objective
    assert solve(fleet, time_limit=0, initial=good.routes).routes == good.routes


def test_a_target_ends_it(fleet):
    assert solve(fleet, target=1).stopped_by == "target"


@pytest.mark.parametrize("name", ["paper", "grasp"])
def test_the_published_methods_refuse(fleet, name):
    with pytest.raises(
        InputError, match="cannot keep to capacity, length, several routes, windows"
    ):
        solve(fleet, method=name)


def test_a_large_map_is_renumbered_unseen_and_needs_no_matrix(tmp_path):
    (tmp_path / "trip").write_text(generate("trip", 1300, 1))
    trip = read(tmp_path / "trip", speed=5, start_time="9:00", end_time="12:00", routes=2)
    result = solve(trip, method="ecs", generations=0, population=2)
    assert result.objective == rescored(trip, result) > 300


def plans_of(instance, *plans):
    run = FleetRun(instance, Options())
    return run, [run.encode(plan) for plan in plans]


LINE = Instance(coordinates=[(x, 0) for x in range(9)], prizes=range(9), max_length=99, routes=2)


def test_rules_that_slow_an_iteration_earn_a_founder_more_work(tmp_path):
    def per_square(kind, **options):
        (tmp_path / kind).write_text(generate(kind, 60, 1))
        run = FleetRun(read(tmp_path / kind, **options), Options("ecs"))
        (workers := Workers(run, method.TUNING, 1, 1)).measure()
        return workers.founder_steps / workers.scales.visited**2

    assert per_square("waste", speed=30, goal="cost") > 3 * per_square("fleet")


def test_a_child_takes_a_route_of_the_donor_in_place_of_the_most_alike():
    run, parents = plans_of(LINE, [[0, 1, 2, 3], [0, 4, 5, 6]], [[0, 6, 5, 3], [0, 8, 2, 1]])
    children = {
        tuple(np.concatenate(cross(run.form, *parents, Random(seed))[:2]).tolist())
        for seed in range(20)
    }
    assert children == {(1, 2, 6, 5, 3, 2, 3), (8, 2, 1, 4, 5, 6, 3, 3)}


def test_a_child_of_single_routes_has_a_piece_of_each_and_no_stop_twice():
    run, parents = plans_of(LINE, [[0, 1, 2, 3, 4, 5], []], [[0, 8, 7, 6, 2, 1], []])
    children = [cross(run.form, *parents, Random(seed))[0].tolist() for seed in range(30)]
    assert all(len({*child}) == len(child) for child in children)
    assert any({5, 8} <= {*child} for child in children)


def test_clusters_hold_the_best_plan_of_each_choice_of_stops_and_are_searched_in_turn():
    _, (slow, quick, other, worst) = plans_of(
        LINE, [[0, 7, 5, 8], []], [[0, 5, 7, 8], []], [[0, 3, 4, 6], []], [[0, 1, 2], []]
    )
    parameters = Parameters(max_clusters=2, radius=0.2, pressure=0)
    clustering = SetClustering(parameters)
    clustering.restart([slow, other, quick, worst])
    assert [each.centre for each in clustering.clusters] == [quick, other]
    analyser = Analyser(clustering, parameters)
    [first] = analyser.promising(None)
    first.failures = 2
    assert (first.centre, next(analyser.promising(None)).centre) == (quick, other)


def test_the_start_of_a_long_route_does_not_depend_on_the_clock():
    stops = quota_map(2000)
    data = {"coordinates": stops.coordinates, "metric": "EUC_2D", "prizes": stops.prizes}
    instance = Instance(**data, windows=[(0, 100_000)] * 1999 + [(0, 1)])
    runs = [FleetRun(instance, Options(time_limit=limit)) for limit in (20, 10_000)]
    assert tours_without_windows(runs[0], 0.05) == tours_without_windows(runs[1], 0.05)
    assert runs[0].work.search == runs[1].work.search < 0.15


def test_the_start_of_a_long_route_is_the_best_tour_without_windows_in_both_directions():
    stops = quota_map(40)
    data = {"coordinates": stops.coordinates, "metric": "EUC_2D", "prizes": stops.prizes}
    instance = Instance(**data, windows=[(0, 30_000)] * 39 + [(0, 1)])
    there, back = tours_without_windows(FleetRun(instance, Options()), 0.05)
    assert there[1:] == back[:0:-1]
    assert instance.score(there).prize == solve(Instance(**data, max_length=30_000)).objective


def test_a_long_route_is_much_better_for_that_start():
    points = np.random.default_rng(1).random((1500, 2))
    instance = Instance(coordinates=points, windows=[(0, 1000)] * 1499 + [(0, 900)], goal="cost")
    assert type(new_run(instance, Options())) is FleetRun
    without = searched(instance, 0.3, tuning=method.TUNING._replace(long_route=10**9))
    assert searched(instance, 0.3).objective < 0.98 * without.objective


def deliveries(size, **options):
    rng = np.random.default_rng(1)
    data = {"coordinates": rng.random((size, 2)), "demands": np.append(0, np.ones(size - 1))}
    return Instance(**data, capacity=12, routes=size // 8, **options)


@pytest.mark.parametrize("options", [{}, {"goal": "profit", "prizes": np.resize([0, 2], 600)}])
def test_the_parts_of_a_plan_share_out_its_stops_and_its_vehicles(options):
    run = FleetRun(deliveries(600, **options), Options())
    plan = Workers(run, method.TUNING, 0, 1).construct()
    parts = starts.parted(plan, 3, Random(1))
    assert sorted(np.concatenate([x.offered for x in parts])) == sorted(run.form.customers)
    assert all(0.2 < len(x.customers) / plan.size < 0.45 for x in parts)
    assert all(set(x.customers) <= set(x.offered) for x in parts)
    assert (np.sum([x.counts != starts.BARRED for x in parts], axis=0) == 1).all()


def test_two_threads_that_share_one_anneal_do_better_in_the_same_work_each():
    one, two = (searched(deliveries(3000), 0.4, threads) for threads in (1, 2))
    assert two.objective < one.objective


def test_the_clock_has_no_say_in_a_run_with_no_limit(fleet, monkeypatch):
    skips = []

    class Watched:
        def __init__(self, *arguments):
            self._annealer = Annealer(*arguments)

        def __getattr__(self, name):
            return getattr(self._annealer, name)

        def advance(self, steps, least_progress):
            skips.append(least_progress)
            return self._annealer.advance(10**12)

    monkeypatch.setattr("pcstp_cli.fleet.search.workers.Annealer", Watched)
    solve(fleet, method="ecs", generations=0, population=2)
    assert set(skips) == {0}


def test_with_no_time_a_first_plan_that_breaks_a_rule_is_mended():
    trip = Path(__file__).parents[3] / "instances" / "trip"
    options = {
        "speed": 4.5,
        "date": "2027-05-03",
        "days": 3,
        "per_route": "lunch=1",
        "goal": "cost",
    }
    instance = read(trip / "sights.csv", vehicles=trip / "hotels.csv", **options)
    assert not Workers(FleetRun(instance, Options()), method.TUNING, 0, 1).construct().feasible
    with pytest.warns(PcstpWarning, match="only constructed"):
        assert solve(instance, time_limit=0).prize >= instance.min_prize > 0
