"""Each part of `ecs` must earn its place. The effort is counted work, so nothing here is timed.

The bounds come from `--method exact`, which shares no move with the search.
"""

from itertools import pairwise
from statistics import fmean

import numpy as np
import pytest
from searches import objective_after, started
from support import quota_map

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.published.clustering import Cluster
from pcstp_cli.ecs.strong.method import StrongSearch
from pcstp_cli.ecs.strong.operators import Operators
from pcstp_cli.runtime.clock import Clock
from pcstp_cli.runtime.options import Options
from pcstp_cli.runtime.tour_run import TourRun

MAP, MAP_BOUND = quota_map(400), 54935
SEEDS = (1, 2, 3)


def test_a_map_comes_close_to_its_bound():
    gap = fmean(objective_after(0.8, MAP, seed) for seed in SEEDS) / MAP_BOUND - 1
    assert gap < 0.006


def test_the_crossover_alone_takes_a_population_past_its_best_founder():
    gains = []
    for seed in SEEDS:
        run, strong = started(MAP, seed, parameters={"population": 24})
        generator = strong.ecs.generator
        generator.populate()
        founded = run.incumbent.objective
        while not generator.exhausted:
            bred = run.incumbent.objective
            list(generator.breed())
        gains.append(1 - bred / founded)
    assert fmean(gains) > 0.01


@pytest.mark.parametrize("seed", SEEDS)
def test_the_local_searcher_improves_a_founder(seed):
    _, strong = started(quota_map(1000), seed, parameters={"population": 4})
    founder = min(strong.ecs.generator.populate(), key=lambda member: member.objective)
    strong.ecs.local_searcher(cluster := Cluster(founder))
    cost = strong.operators.evaluator.augmented_cost
    assert cost(founder) - cost(cluster.centre) > 0.001 * founder.objective
    assert cluster.centre in strong.ecs.generator._members


def test_a_run_searches_its_dense_clusters_less_often_under_more_pressure():
    def searches(**parameters):
        run, strong = started(MAP, parameters=parameters)
        searched = []
        strong.ecs.local_searcher, generations = searched.append, strong.ecs.generations()
        while run.monitor.generation < 60:
            next(generations)
        return len(searched)

    assert searches(pressure=1) > searches() > 0


def test_a_merge_takes_the_better_part_of_each_donor():
    angles = np.arange(40) * np.pi / 20
    run, strong = started(Instance(coordinates=np.column_stack([np.cos(angles), np.sin(angles)])))

    def twisted(*places):
        tour = np.arange(40)
        for at in places:
            tour[at : at + 3] = tour[at : at + 3][::-1]
        return Individual(run.problem, tour)

    merged = strong.operators.merge(twisted(5, 15, 25), [twisted(5, 15, 33), twisted(15, 25, 33)])
    assert merged.distance(twisted(15)) == 0


def test_the_entropy_rule_keeps_a_population_diverse(monkeypatch):
    def distance_left(seed):
        _, strong = started(MAP.with_min_prize("100%"), seed, parameters={"population": 30})
        generator = strong.ecs.generator
        generator._tuning = generator._tuning._replace(e_set_share=0)
        members = generator.populate()
        for _ in range(12):
            list(generator.breed())
        return fmean(a.distance(b) for a in members for b in members)

    diverse = fmean(map(distance_left, SEEDS))
    monkeypatch.setattr("pcstp_cli.ecs.strong.generator.EdgeCounts", lambda *_: None)
    monkeypatch.setattr(
        "pcstp_cli.ecs.strong.generator.EaxGenerator._replace",
        lambda generator, index, child: generator._members.__setitem__(index, child),
    )
    assert diverse > 1.05 * fmean(map(distance_left, SEEDS))


def test_later_populations_are_larger_and_annealed_for_longer(monkeypatch):
    steps, found = [], Operators.found
    monkeypatch.setattr(Operators, "found", lambda *given: steps.append(given[2]) or found(*given))
    _, strong = started(MAP, parameters={"population": 5})
    generations = strong.ecs.generations()
    while strong.ecs.generator.size <= 5:
        next(generations)
    assert (strong.ecs.generator.size, steps[-1] > steps[0]) == (10, True)


def test_a_short_time_on_a_large_map_gets_a_smaller_population():
    def size(limit):
        run = TourRun(quota_map(3000), Options("ecs", time_limit=limit), started=Clock(np.inf))
        return StrongSearch(run).ecs.parameters.population

    assert 2 == size(0.01) < size(0.3) < size(10) == size(None)


def test_a_child_is_left_with_no_crossing_that_its_parents_lack():
    angles = np.arange(40) * np.pi / 20
    run, strong = started(Instance(coordinates=np.column_stack([np.cos(angles), np.sin(angles)])))
    circle, tour = Individual(run.problem, range(40)), np.arange(40)
    tour[5:8], tour[25:28] = tour[5:8][::-1].copy(), tour[25:28][::-1].copy()
    twisted, evaluator = Individual(run.problem, tour), strong.operators.evaluator
    annealer = strong.operators.workers.threads.workers[0].annealer
    assert annealer.improved(twisted, circle, evaluator).distance(circle) == 0
    assert annealer.improved(twisted, twisted, evaluator) is twisted


def test_the_children_of_a_generation_get_their_descent():
    """So a second one from the same edges finds little."""
    _, strong = started(MAP)
    workers, evaluator = strong.operators.workers, strong.operators.evaluator
    pairs = list(pairwise(strong.ecs.generator.populate()))
    annealer = workers.threads.workers[0].annealer
    children = zip(workers.cross(pairs, evaluator, 1), pairs, strict=True)
    assert fmean(annealer.improved(x, a, evaluator) is x for x, (a, _) in children) > 0.6
