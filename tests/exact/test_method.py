"""The methods `auto` and `exact`, through `solve`."""

import sys

import highspy
import numpy as np
import pytest
from support import KINDS, brute_force, quota_map, random_instance, tuned

from pcstp_cli import Instance, solve
from pcstp_cli.ecs.strong.method import StrongSearch
from pcstp_cli.errors import InfeasibleError, PcstpWarning
from pcstp_cli.exact import simplex
from pcstp_cli.exact.method import search
from pcstp_cli.exact.prover import Prover
from pcstp_cli.exact.tuning import TUNING
from pcstp_cli.runtime.options import Options
from pcstp_cli.runtime.run import Run
from pcstp_cli.runtime.stopping import Stop
from pcstp_cli.solver import execute


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_result_is_proven_optimal(kind, method, capfd):
    for size in (1, 2, 3, 7):
        instance = random_instance(kind, size, 100)
        result = solve(instance, method=method)
        assert (result.status, result.stopped_by) == ("optimal", "optimal")
        assert result.objective == pytest.approx(brute_force(instance))
        assert result.gap <= (0 if instance.integer_objective else 1e-6)
    assert capfd.readouterr() == ("", "")


def test_a_tour_that_costs_nothing_needs_no_lp():
    result = solve(Instance(costs=np.full((5, 5), 0.5), prizes=np.ones(5), min_prize=1))
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 0, 0)


def test_a_seed_repeats_its_run():
    def events():
        seen = []
        result = solve(random_instance("quota", 30, 2), progress=seen.append)
        return result.tour, [(each.event, each.objective, each.lower_bound) for each in seen]

    assert events() == events()


def test_an_instance_without_a_tour_is_refused():
    costs = np.ones((8, 8))
    costs[:4, 4:] = np.inf
    with pytest.raises(InfeasibleError, match="there is no feasible tour"):
        solve(Instance(costs=costs), method="exact")


class Countdown:
    """A deadline that is cancelled when it has been looked at often enough."""

    def __init__(self, deadline, looks):
        self.deadline, self.looks = deadline, looks

    @property
    def remaining(self):
        self.looks -= 1
        if self.looks < 0:
            self.deadline.cancel()
        return self.deadline.remaining


def test_an_interruption_inside_the_solver_leaves_a_true_bound(monkeypatch):
    instance = random_instance("quota", 40, 1).with_min_prize("50%")
    optimum, start, bounds = solve(instance).objective, simplex.Simplex.__init__, set()
    for looks in (1, 4, 12, 50, 150):
        monkeypatch.setattr(
            simplex.Simplex, "__init__", lambda self, end, n=looks: start(self, Countdown(end, n))
        )
        result = execute(Run(instance, Options("exact")))
        if result.stopped_by == "optimal":  # how often HiGHS looks depends on its version
            break
        assert (result.stopped_by, result.status) == ("signal", "feasible")
        bounds.add(result.lower_bound or 0)
    assert len(bounds) > 1
    assert max(bounds) <= optimum


def fail(_highs):
    raise RuntimeError("out of order")


@pytest.mark.parametrize("run", [fail, lambda _: highspy.HighsStatus.kError])
def test_a_failing_solver_gives_a_warning_and_the_tour(run, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", run)
    instance = random_instance("tsp", 7, 0)
    with pytest.warns(PcstpWarning, match="the LP solver failed"):
        result = solve(instance, method="exact")
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert result.objective == brute_force(instance)


def test_a_missing_solver_gives_a_warning_and_the_tour(monkeypatch):
    monkeypatch.setitem(sys.modules, Prover.__module__, None)
    with pytest.warns(PcstpWarning, match="the LP solver failed"):
        assert solve(random_instance("tsp", 15, 0)).status == "feasible"


def test_auto_ends_by_itself_when_a_proof_is_unlikely():
    instance = random_instance("tsp", 15, 0)
    sceptical = tuned(TUNING, scheduler={"trial": 0, "short_trial": 0, "unlikely_factor": 0})
    run = Run(instance, Options("auto"))
    search(run, sceptical)
    assert not run.incumbent.proven
    with pytest.raises(Stop, match="optimal"):
        search(Run(instance, Options("exact")), sceptical)


def test_the_search_hears_from_the_lp(monkeypatch):
    visits = []
    monkeypatch.setattr(StrongSearch, "guide", lambda _, *edges: visits.append(edges[-1].sum()))
    solve(quota_map(80), method="exact")
    assert visits
    assert all(10 < visited < 60 for visited in visits)
