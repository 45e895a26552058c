"""The multipliers and the weight, from one population to the next."""

import numpy as np
import pytest
from searches import started
from support import quota_map

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.strong.method import TUNING
from pcstp_cli.ecs.strong.multipliers import reweigh

LOW, HIGH = TUNING.low_weight, TUNING.high_weight


@pytest.mark.parametrize(
    ("before", "stops", "gained", "after"),
    [
        (LOW, 200, True, LOW),
        (LOW, 190, True, HIGH),
        (LOW, 210, True, HIGH),
        (LOW, 200, False, HIGH),
        (HIGH, 190, False, HIGH),
        (HIGH, 200, False, HIGH / TUNING.relief),
    ],
)
def test_the_weight_is_high_after_a_miss_or_no_gain(before, stops, gained, after):
    points = quota_map(400).coordinates
    run, strong = started(Instance(coordinates=points, prizes=np.ones(400), min_prize=200))
    evaluator, span = strong.operators.evaluator, strong.profile.scales.span
    evaluator.set(evaluator.multiplier, evaluator.scale, before / span)
    reweigh(evaluator, Individual(run.problem, range(stops)), gained, strong.profile, TUNING)
    assert evaluator.weight * span == pytest.approx(after)


def test_a_run_comes_to_a_high_weight_once_its_tour_stands():
    _, strong = started(quota_map(40))
    generations, weights = strong.ecs.generations(), set()
    for _ in range(150):
        next(generations)
        weights.add(round(strong.operators.evaluator.weight * strong.profile.scales.span))
    assert {LOW, HIGH} <= weights


def test_visits_stay_worth_something_however_long_the_tours_have_been():
    base = quota_map(100)
    _, strong = started(
        Instance(coordinates=base.coordinates, prizes=base.prizes, max_length=40_000)
    )
    evaluator = strong.operators.evaluator
    first = evaluator.scale
    for _ in range(200):
        evaluator.update(0, 80_000, 1)
    assert first / 1000 < evaluator.scale < first / 10
