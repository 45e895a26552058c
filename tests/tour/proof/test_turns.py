"""The proof on a thread of its own."""

import threading
import time

import numpy as np
import pytest
from support import KINDS, brute_force, quota_map, random_instance

from pcstp_cli import Instance, solve
from pcstp_cli._ext.core.deadline import Deadline
from pcstp_cli.ecs.options import Options
from pcstp_cli.ecs.threads import Threads
from pcstp_cli.errors import InfeasibleError, PcstpWarning
from pcstp_cli.solver import execute
from pcstp_cli.tour.proof import method
from pcstp_cli.tour.proof.errors import SolverError
from pcstp_cli.tour.proof.proof import Proof
from pcstp_cli.tour.proof.relaxation import Relaxation
from pcstp_cli.tour.proof.tuning import TUNING
from pcstp_cli.tour.run import TourRun
from pcstp_cli.tour.search.workers import Workers


@pytest.fixture(autouse=True)
def _no_head_start(monkeypatch):
    monkeypatch.setattr(method.search, "__defaults__", (TUNING._replace(head_start=0),))


def before(monkeypatch, owner, name, action):
    honest = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: (action(), honest(*given))[1])


@pytest.mark.parametrize("kind", KINDS)
def test_two_threads_prove_the_optimum(kind):
    instance = random_instance(kind, 7, 100)
    result = solve(instance, method="exact", threads=2)
    assert (result.status, result.stopped_by) == ("optimal", "optimal")
    assert result.objective == pytest.approx(brute_force(instance))


def test_a_proven_prize_ends_the_run():
    base = quota_map(50)
    instance = Instance(coordinates=base.coordinates, prizes=base.prizes, max_length=15_000)
    alone, beside = (solve(instance, threads=threads) for threads in (1, 2))
    assert (beside.status, beside.objective) == ("optimal", alone.objective)


def test_a_tour_with_every_prize_needs_no_proof(monkeypatch):
    base, objectives = quota_map(150), []
    instance = Instance(coordinates=base.coordinates, prizes=base.prizes, max_length=150_000)
    advance = Proof.advance
    monkeypatch.setattr(
        Proof, "advance", lambda proof: (objectives.append(proof.model.ceiling), advance(proof))
    )
    result = solve(instance, threads=2)
    assert (result.status, result.objective) == ("optimal", base.total_prize)
    assert all(objectives)


def test_the_search_goes_on_during_a_slice_of_the_proof(monkeypatch):
    proving, searched = threading.Event(), threading.Event()
    before(monkeypatch, Proof, "advance", lambda: (proving.set(), searched.wait(20) or 1 / 0))

    def job():
        if turns:
            proving.wait(20)
            searched.set()

    turns = []
    before(monkeypatch, Threads, "submit", lambda: turns.append(1))
    before(monkeypatch, Workers, "_anneal", job)
    assert solve(quota_map(120), threads=2).status == "optimal"
    assert searched.is_set()


def test_a_run_is_the_same_whichever_thread_is_slower(monkeypatch):
    def events(*slowed):
        seen = []
        with monkeypatch.context() as patch:
            before(patch, *slowed, lambda: time.sleep(0.002))
            result = solve(quota_map(130), threads=2, progress=seen.append)
        return result.tour, [(each.event, each.objective, each.lower_bound) for each in seen]

    assert events(Proof, "advance") == events(Workers, "_count_work")


def test_an_instance_without_a_tour_is_refused():
    costs = np.ones((8, 8))
    costs[:4, 4:] = np.inf
    with pytest.raises(InfeasibleError, match="there is no feasible tour"):
        solve(Instance(costs=costs), method="exact", threads=2)


def test_a_failing_solver_gives_a_warning_and_the_tour(monkeypatch):
    def fail(*_):
        raise SolverError("out of order")

    monkeypatch.setattr(Relaxation, "iterate", fail)
    instance = random_instance("tsp", 7, 0)
    with pytest.warns(PcstpWarning, match="out of order"):
        result = solve(instance, method="exact", threads=2)
    assert (result.status, result.objective) == ("feasible", brute_force(instance))


def test_an_interruption_keeps_the_bound_of_the_turn_under_way(monkeypatch):
    run, left = TourRun(quota_map(100), Options("exact", threads=2)), iter(range(3, -1, -1))
    before(monkeypatch, Proof, "advance", lambda: next(left, 0) or run.clock.deadline.cancel())
    result = execute(run)
    assert result.stopped_by == "signal"
    assert 0 < result.lower_bound < result.objective


def test_jobs_do_not_wait_for_a_thread_that_is_busy():
    threads, done = Threads([0, 1], Deadline(60)), threading.Event()
    busy = threads.submit(done.wait, 20)
    assert threads.map(lambda worker, job: (worker, job), [5, 6]) == [(0, 5), (0, 6)]
    done.set()
    assert busy.result()


def test_the_search_hears_how_much_of_the_time_the_proof_will_take(monkeypatch):
    run, shares = TourRun(quota_map(60), Options("exact", generations=0)), []
    before(monkeypatch, Workers, "anneal", lambda: shares.append(run.work.search_share))
    execute(run)
    assert shares[0] == pytest.approx(1 / (1 + TUNING.ratio))
