"""The kernels of the rules and the checker, against each other and against a plain scorer."""

import job_scores
import jobs
import numpy as np
import pytest
from annealers import annealer_for, plan_of

from pcstp_cli.ecs.options import Options
from pcstp_cli.fleet.run import FleetRun
from pcstp_cli.model.checker import broken_rules
from pcstp_cli.model.objective import ScoredPlan


def wandering(instance, seed, rounds):
    """Plans of a search that breaks the rules about half of the time, with its own totals."""
    run = FleetRun(instance, Options())
    annealer = annealer_for(run, seed, scans=seed % 2, steps=1e9, last=0.5, feasible_share=0.8)
    for _ in range(rounds):
        annealer.advance(1)
        *result, totals = annealer.result()
        yield run, plan_of(run, *result, totals), totals


@pytest.mark.parametrize("rule", jobs.RULES + jobs.FURTHER)
def test_the_totals_of_the_search_are_those_of_the_checker(rule):
    feasible = 0
    for seed in range(4):
        rules = jobs.mix([seed, *rule.encode()], always=[rule])
        instance = jobs.job(rules, jobs.GOALS[seed % 3], 14, seed, routes=3)
        for run, plan, totals in wandering(instance, seed, 12):
            scored, where = ScoredPlan(instance, plan), (rules, seed, plan)
            broken = [each for each in broken_rules(scored) if each.rule != "required"]
            assert any(totals["excess"]) == bool(broken), where
            if broken or ("longest_cost" in rules and rules & {"lateness", "overtime"}):
                continue
            feasible += 1
            assert totals["cost"] == pytest.approx(scored.cost - scored.fees), where
            gained = run.form.values[scored.visited].sum() - scored.fees
            assert totals["value"] == pytest.approx(gained), where
    assert feasible


@pytest.mark.parametrize("rule", jobs.RULES + jobs.FURTHER)
def test_the_checker_agrees_with_the_plain_scorer(rule):
    verdicts = []
    for seed in range(6):
        rules = jobs.mix([seed, 1, *rule.encode()], always=[rule])
        instance, rng = jobs.job(rules, jobs.GOALS[seed % 3], 10, seed), np.random.default_rng(seed)
        for _, plan, _ in wandering(instance, seed, 8):
            if rng.random() < 0.4:
                plan = shuffled(instance, plan, rng)
            scored = ScoredPlan(instance, plan)
            objective = None if broken_rules(scored) else pytest.approx(scored.score.objective)
            assert job_scores.plain_objective(instance, plan) == objective, (rules, seed, plan)
            verdicts.append(objective is None)
    assert set(verdicts) == {True, False}


def shuffled(instance, plan, rng):
    """One call goes, or goes to a random place of any route that is used."""
    plan = [list(tour) for tour in plan]
    used = [at for at, tour in enumerate(plan) if job_scores.calls_of(instance, at, tour)[1:]]
    if used:
        one, other = rng.choice(used, 2)
        stop = plan[one].pop(1 + rng.integers(len(job_scores.calls_of(instance, one, plan[one]))))
        if rng.random() < 0.7:
            plan[other].insert(
                1 + rng.integers(len(job_scores.calls_of(instance, other, plan[other]))), stop
            )
    return plan
