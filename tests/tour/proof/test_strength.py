"""Each part of the proof must earn its place. The effort is counted work, and is never timed."""

import contextlib

import numpy as np
import pytest
from proofs import model_of, prove, prover_of, start
from support import quota_map, towns

from pcstp_cli import Instance, solve
from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.stopping import Halt
from pcstp_cli.tour.proof import combs
from pcstp_cli.tour.proof.branching import LEAST_GAIN, Brancher
from pcstp_cli.tour.proof.first_order import FirstOrder
from pcstp_cli.tour.proof.frontier import Frontier, Subproblem
from pcstp_cli.tour.proof.prize_sets import PrizeBalls
from pcstp_cli.tour.proof.proof import Proof
from pcstp_cli.tour.proof.relaxation import Relaxation
from pcstp_cli.tour.proof.scheduler import Stage
from pcstp_cli.tour.proof.separation import Separator
from pcstp_cli.tour.proof.subtour_sets import NO_SETS, SetFinder
from pcstp_cli.tour.proof.support import Point
from pcstp_cli.tour.proof.tuning import TUNING


def _stop(*_):
    raise Halt("stall")


def root_bound(instance, tour=None, tuning=TUNING):
    run = start(instance, tour)
    prover = prover_of(run, tuning)
    with contextlib.suppress(Halt), pytest.MonkeyPatch.context() as patch:
        patch.setattr(Brancher, "choose", _stop)
        list(prover.slices())
    return run.incumbent.lower_bound


def good_tour(instance):
    return solve(instance, method="ecs", generations=40).tour


def test_subtour_cuts_join_far_groups_at_the_root():
    angles = np.repeat(np.arange(5), 4) * 2 * np.pi / 5 + np.tile(np.arange(4), 5) / 100
    instance = Instance(coordinates=np.column_stack([np.cos(angles), np.sin(angles)]))
    assert root_bound(instance) == pytest.approx(instance.score(range(20)).objective)


def test_prize_cuts_force_the_trip_that_the_prize_needs(monkeypatch):
    """Without them the LP makes a small share of the trip to a far and rich group."""
    near = [(x, y) for x in range(3) for y in range(3)]
    far = [(1000 + x, y) for x, y in near]
    instance = Instance(coordinates=near + far, prizes=[1] * 9 + [10] * 9, min_prize=10)
    monkeypatch.setattr(Separator, "_subtour_cuts", lambda *_: [])  # some of those do it too
    assert root_bound(instance) > 1990


def test_blossoms_close_the_gap_of_two_triangles():
    costs = np.full((6, 6), 50)
    costs[:3, :3] = costs[3:, 3:] = 10
    costs[range(6), [3, 4, 5, 0, 1, 2]] = 0
    assert root_bound(Instance(costs=costs)) == 40  # subtour cuts alone give 30


def test_combs_close_more_of_the_gap_than_blossoms_do(monkeypatch):
    instance = quota_map(200).with_min_prize("100%")
    objective = instance.score(tour := good_tour(instance)).objective
    with_combs, violated = objective - root_bound(instance, tour), combs.CombFinder.violated
    monkeypatch.setattr(combs.CombFinder, "violated", lambda *given: violated(*given[:2], tries=0))
    assert with_combs < (objective - root_bound(instance, tour)) / 2


def test_strong_branching_takes_the_split_that_raises_both_sides_most(monkeypatch):
    trials, places, try_side, choose = [], [], Brancher._try, Brancher.choose

    def tried(brancher, decision):
        trials.append(try_side(brancher, decision))
        return trials[-1]

    def checked(brancher, solution):
        trials.clear()
        gap = brancher._lp.model.cutoff - solution.objective
        sides = yield from choose(brancher, solution)
        if trials:
            gains = np.array([trial.objective - solution.objective for trial in trials])
            products = gains.clip(LEAST_GAIN * gap, gap).reshape(-1, 2).prod(axis=1)
            places.append([trial.decision is sides[0][1] for trial in trials[::2]].index(True))
            assert products[places[-1]] == pytest.approx(products.max())
        return sides

    monkeypatch.setattr(Brancher, "_try", tried)
    monkeypatch.setattr(Brancher, "choose", checked)
    for instance in (quota_map(100, seed).with_min_prize("75%") for seed in (1, 2, 3, 4)):
        prove(instance, tour=good_tour(instance))
    assert len(set(places)) > 1


def test_the_first_order_method_finds_a_set_round_the_depot_that_is_short_of_the_prize():
    instance = Instance(costs=np.ones((6, 6)), prizes=np.ones(6), min_prize=4)
    finder = SetFinder(model_of(start(instance)), np.ones(6), Work())
    finder._model.is_map = False
    finder._along_edges = lambda _: NO_SETS  # on so few nodes, joining edges finds it too
    triangle = np.array([[0, 1, 0], [1, 2, 2]], np.int32)
    sets = finder.violated(Point(np.repeat([1.0, 0], 3), *triangle, np.ones(3), np.zeros(3)))
    assert [3, 4, 5] in [side.tolist() for side in sets.sides.split()]
    assert not sets.demands.sizes.any()


def test_the_first_order_method_splits_a_wide_gap(monkeypatch):
    instance, parts, split = towns(400), [], FirstOrder.split
    monkeypatch.setattr(FirstOrder, "split", lambda lp: _stop(parts.extend(split(lp))))
    root_bound(instance, good_tour(instance))
    assert len(parts) == 2


def first_order_gap(instance, rounds):
    run = start(instance, good_tour(instance))
    lp = FirstOrder(model_of(run), run.stop, run.work)
    return 1 - max(lp.round()[1].bound for _ in range(rounds)) / run.incumbent.objective


def test_the_first_order_method_pays_for_the_way_back_along_a_strip():
    rng = np.random.default_rng(1)
    points = np.vstack([(0.5, 0.5), rng.random((299, 2))]) * (100_000, 500)
    strip = Instance(coordinates=points, prizes=rng.integers(1, 101, 300), min_prize="50%")
    assert 0 <= first_order_gap(strip, rounds=25) < 0.03


def test_the_first_order_method_goes_far_enough_round_a_ring():
    rng = np.random.default_rng(1)
    angles, radii = rng.uniform(0, 2 * np.pi, 300), rng.uniform(9800, 10200, (300, 1))
    points = np.column_stack([np.cos(angles), np.sin(angles)]) * radii
    ring = Instance(coordinates=points, prizes=rng.integers(1, 101, 300), min_prize="40%")
    assert 0 <= first_order_gap(ring, rounds=25) < 0.1


def test_a_ball_holds_the_depot_and_just_too_little_prize():
    instance = quota_map(60)
    nowhere = Point(np.zeros(60), *np.empty((2, 0), np.int32), np.empty(0), np.empty(0))
    outsides = PrizeBalls(model_of(start(instance)), Work()).violated(nowhere)
    assert outsides
    for outside in outsides:
        held = instance.prizes[~outside].sum()
        assert not outside[instance.depot]
        assert held < instance.min_prize <= held + instance.prizes[outside].max()


@pytest.mark.parametrize(("share", "count"), [(0.001, 2), (0.9, 1)])
def test_the_splits_go_on_only_while_they_close_a_share_of_the_gap(share, count, monkeypatch):
    instance, splits, split = towns(400), [], FirstOrder.split

    def counted(lp):
        splits.append(lp)
        return _stop() if len(splits) == 2 else split(lp)

    monkeypatch.setattr(FirstOrder, "split", counted)
    monkeypatch.setattr(Relaxation, "load", _stop)
    root_bound(instance, good_tour(instance), TUNING._replace(splitting_gap=0, split_gain=share))
    assert len(splits) == count


def test_a_first_order_root_guides_the_search_once_it_is_done():
    run = start(quota_map(200))
    proof = Proof(run, model_of(run, TUNING._replace(first_guide=0)))
    while proof.stage is Stage.FIRST_ORDER:
        assert proof.guidance() is None
        proof.advance()
    assert proof.guidance() is not None


def test_a_small_map_of_towns_needs_the_first_order_method():
    instance, simplex = towns(100, 5), TUNING._replace(clumped_legs=1e9)
    tour, proven = good_tour(instance), []
    for tuning in (TUNING, simplex):
        run = start(instance, tour)
        with contextlib.suppress(Halt):
            for _ in prover_of(run, tuning).slices():
                if run.work.proof > 1:
                    break
        proven.append(run.incumbent.proven)
    assert proven == [True, False]


def test_fixing_rules_out_most_edges_at_the_root(monkeypatch):
    instance, left, snapshot = quota_map(100), [], Relaxation.snapshot
    monkeypatch.setattr(
        Relaxation, "snapshot", lambda lp: left.append(lp.candidates) or snapshot(lp)
    )
    run, _ = prove(instance, tour=good_tour(instance))
    assert run.incumbent.proven
    assert len(left[0]) < 0.5 * 100 * 99 / 2


def test_the_lowest_bound_goes_first():
    frontier = Frontier(model_of(start(quota_map(20))))
    for bounds in ([5, 9], [7, 8], [6, 10**9]):
        frontier.push([Subproblem(bound, None, None) for bound in bounds])
    assert [frontier.pop().bound for _ in range(len(frontier))] == [5, 6, 7, 8, 9]
