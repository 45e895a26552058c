"""Each part of the proof must earn its place. The effort is counted work, and is never timed."""

import contextlib

import numpy as np
import pytest
from proofs import model_of, prove, prover_of, start
from support import quota_map, towns, tuned

from pcstp_cli import Instance, solve
from pcstp_cli.exact.frontier import Frontier, Subproblem
from pcstp_cli.exact.relaxation import Relaxation
from pcstp_cli.exact.scheduler import Stage
from pcstp_cli.exact.tuning import TUNING
from pcstp_cli.runtime.stopping import Stop


def root_bound(instance, tour=None, tuning=TUNING):
    run = start(instance, tour)
    prover = prover_of(run, tuning)
    with contextlib.suppress(Stop):
        for _ in prover.steps():
            if prover.stage is Stage.TREE:
                break
    return run.incumbent.lower_bound


def good_tour(instance):
    return solve(instance, method="ecs", generations=40).tour


def test_subtour_cuts_join_far_groups_at_the_root():
    angles = np.repeat(np.arange(5), 4) * 2 * np.pi / 5 + np.tile(np.arange(4), 5) / 100
    instance = Instance(coordinates=np.column_stack([np.cos(angles), np.sin(angles)]))
    assert root_bound(instance) == pytest.approx(instance.score(range(20)).objective)


def test_prize_cuts_force_the_trip_that_the_prize_needs():
    """Without them the LP makes a small share of the trip to a far and rich group."""
    near = [(x, y) for x in range(3) for y in range(3)]
    far = [(1000 + x, y) for x, y in near]
    instance = Instance(coordinates=near + far, prizes=[1] * 9 + [10] * 9, min_prize=10)
    assert root_bound(instance) > 1990


def test_blossoms_close_the_gap_of_two_triangles():
    costs = np.full((6, 6), 50)
    costs[:3, :3] = costs[3:, 3:] = 10
    costs[range(6), [3, 4, 5, 0, 1, 2]] = 0
    assert root_bound(Instance(costs=costs)) == 40  # subtour cuts alone give 30


def test_combs_close_more_of_the_gap_than_blossoms_do():
    instance = quota_map(200).with_min_prize("100%")
    tour, blossoms = good_tour(instance), tuned(TUNING, cuts={"root_comb_tries": 0})
    objective = instance.score(tour).objective
    gaps = [objective - root_bound(instance, tour, tuning) for tuning in (TUNING, blossoms)]
    assert gaps[0] < gaps[1] / 2


def test_a_small_map_of_towns_needs_the_first_order_method():
    instance, simplex = towns(100, 5), tuned(TUNING, first_order={"simplex_rounds": 10**6})
    tour, proven = good_tour(instance), []
    for tuning in (TUNING, simplex):
        run = start(instance, tour)
        with contextlib.suppress(Stop):
            for _ in prover_of(run, tuning).steps():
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


def test_a_dive_finds_a_tour_before_the_tree_is_searched(monkeypatch):
    run, pops, pop = start(quota_map(100)), [], Frontier.pop
    monkeypatch.setattr(Frontier, "pop", lambda frontier: pops.append(1) or pop(frontier))
    for _ in prover_of(run).steps():
        if len(pops) > 1:
            break
    assert run.incumbent.objective < 1.5 * run.incumbent.lower_bound


def test_the_lowest_bound_goes_first():
    frontier = Frontier(model_of(start(quota_map(20))))
    for bounds in ([5, 9], [7, 8], [6, 10**9]):
        frontier.push([Subproblem(bound, None, None) for bound in bounds])
    assert [frontier.pop().bound for _ in range(len(frontier))] == [5, 6, 7, 8, 9]
