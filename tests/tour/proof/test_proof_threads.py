"""Several provers that share the subproblems, with no search to hand them a good tour."""

import time

import pytest
from support import quota_map

from pcstp_cli import solve
from pcstp_cli.ecs.options import Options
from pcstp_cli.ecs.threads import Threads
from pcstp_cli.errors import PcstpWarning
from pcstp_cli.tour.proof.errors import SolverError
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.proof import Proof
from pcstp_cli.tour.proof.relaxation import Relaxation
from pcstp_cli.tour.proof.threads import ProofThreads
from pcstp_cli.tour.proof.tuning import TUNING
from pcstp_cli.tour.run import TourRun


def prove_on(threads, instance):
    """The tour's objective and the bound after each turn, and how many provers took it."""
    run = TourRun(instance, Options("exact", threads=threads))
    for tour in run.obvious():
        run.incumbent.record(tour)
    model = Model(run.form, run.problem, run.incumbent.twin(), TUNING._replace(combs=0))
    proof = Proof(run, model, run.work)
    proving = ProofThreads(run, proof, Threads(range(threads), run.clock.deadline))
    history = []
    while proof.alive and not run.incumbent.proven:
        proving.begin(0.003)
        busy = len(proving.turns)
        proving.finish()
        history.append((run.incumbent.objective, run.incumbent.lower_bound or 0, busy))
    return history


def before_solves(monkeypatch, action, *, is_helper):
    """Before those of the helpers, or those of the prover that began at the root."""
    helper, iterate, works = Proof.helper, Relaxation.iterate, []

    def noted(proof):
        works.append((made := helper(proof)).work)
        return made

    def preceded(lp, *given):
        if any(lp.work is work for work in works) == is_helper:
            action()
        return iterate(lp, *given)

    monkeypatch.setattr(Proof, "helper", noted)
    monkeypatch.setattr(Relaxation, "iterate", preceded)


@pytest.mark.parametrize("threads", [2, 3])
def test_they_prove_the_optimum_and_no_bound_on_the_way_passes_it(threads):
    shared = 0
    for size in range(50, 62, 2):
        instance = quota_map(size)
        optimum, history = solve(instance, method="exact").objective, prove_on(threads, instance)
        assert history[-1][:2] == (optimum, optimum)
        assert max(bound for _, bound, _ in history) <= optimum
        shared += sum(busy == threads for _, _, busy in history)
    assert shared > 5


def test_it_makes_no_difference_which_prover_is_slow(monkeypatch):
    def history(size, is_helper):
        with monkeypatch.context() as patch:
            before_solves(patch, lambda: slowed.append(time.sleep(0.002)), is_helper=is_helper)
            return prove_on(2, quota_map(size))

    for size in 52, 56, 60:
        slowed = []
        assert history(size, is_helper=True) == history(size, is_helper=False)
        assert slowed


def test_the_subproblems_of_a_helper_that_fails_stay_open(monkeypatch):
    def fail():
        raise SolverError("out of order")

    optimum = solve(quota_map(56), method="exact").objective
    before_solves(monkeypatch, fail, is_helper=True)
    with pytest.warns(PcstpWarning, match="out of order"):
        objective, bound, _ = prove_on(2, quota_map(56))[-1]
    assert bound < optimum <= objective
