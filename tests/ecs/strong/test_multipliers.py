"""The multipliers and the weight, from one population to the next."""

import numpy as np
import pytest
from searches import started
from support import quota_map

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.strong.method import TUNING
from pcstp_cli.ecs.strong.multipliers import miss

LOW, HIGH = TUNING.low_weight, TUNING.high_weight


def test_a_miss_is_measured_on_either_side():
    points = quota_map(400).coordinates
    run, _ = started(Instance(coordinates=points, prizes=np.ones(400), min_prize=200))
    misses = [miss(Individual(run.problem, range(stops)), run.problem) for stops in (190, 200, 220)]
    assert misses == pytest.approx([0.05, 0, 0.1])


def weights_of_populations(instance, count):
    _, strong = started(instance)
    generator, seen = strong.ecs.generator, []
    while len(seen) < count:
        generator.populate()
        weight = round(strong.operators.evaluator.weight * strong.profile.scales.span)
        seen.append((weight, generator.size))
        while not generator.exhausted:
            list(generator.breed())
    return seen


def test_once_the_tour_stands_a_strict_population_comes_between_the_growing_ones(monkeypatch):
    monkeypatch.setattr("pcstp_cli.ecs.strong.generator.miss", lambda *_: 0)
    seen = weights_of_populations(quota_map(40), 8)
    (_, strict_size), (_, size) = sorted(seen[-2:], reverse=True)
    assert {weight for weight, _ in seen[-2:]} == {LOW, HIGH}
    assert strict_size < size


def test_after_a_wide_miss_strict_populations_get_as_many_members_in_all(monkeypatch):
    monkeypatch.setattr("pcstp_cli.ecs.strong.generator.miss", lambda *_: 1)
    seen = weights_of_populations(quota_map(40), 14)
    before, last = [place for place, (weight, _) in enumerate(seen) if weight == LOW][-2:]
    assert seen[before][1] > TUNING.first_size
    assert sum(size for _, size in seen[before + 1 : last]) >= seen[before][1]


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
