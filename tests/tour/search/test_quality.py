"""Each part of `ecs` must earn its place. The effort is counted work, so nothing here is timed.

The bounds come from `--method exact`, which shares no move with the search.
"""

from statistics import fmean

import numpy as np
import pytest
from searches import objective_after, started
from support import quota_map

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.tour.published.clustering import Cluster
from pcstp_cli.tour.search.operators import Operators
from pcstp_cli.tour.search.workers import Workers

MAP, MAP_BOUND = quota_map(400), 54935
SEEDS = (1, 2, 3)
ANGLES = np.arange(40) * np.pi / 20
CIRCLE = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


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
        while run.monitor.generation < 120:
            next(generations)
        return len(searched)

    assert searches(pressure=1) > searches() > 0


def test_a_merge_takes_the_better_part_of_each_donor():
    run, strong = started(Instance(coordinates=CIRCLE))

    def twisted(*places):
        tour = np.arange(40)
        for at in places:
            tour[at : at + 3] = tour[at : at + 3][::-1]
        return Individual(run.problem, tour)

    merged = strong.operators.merge(twisted(5, 15, 25), [twisted(5, 15, 33), twisted(15, 25, 33)])
    assert merged.distance(twisted(15)) == 0


def test_a_population_ends_by_merging_its_members(monkeypatch):
    tours = [np.arange(40) for _ in range(3)]
    for tour, places in zip(tours, [(5, 15), (15, 25), (5, 25)], strict=True):
        for at in places:
            tour[at : at + 3] = tour[at : at + 3][::-1]
    run, strong = started(Instance(coordinates=CIRCLE))
    monkeypatch.setattr(Workers, "anneal", lambda *_: [])
    monkeypatch.setattr(Operators, "refine", lambda _, tour, __: tour)
    strong.ecs.generator._members = [Individual(run.problem, tour) for tour in tours]
    strong.ecs.generator._conclude()
    assert run.incumbent.best.distance(Individual(run.problem, range(40))) == 0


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
    monkeypatch.setattr("pcstp_cli.tour.search.generator.EdgeCounts", lambda *_: None)
    monkeypatch.setattr(
        "pcstp_cli.tour.search.generator.EaxGenerator._replace",
        lambda generator, index, child: generator._members.__setitem__(index, child),
    )
    assert diverse > 1.05 * fmean(map(distance_left, SEEDS))
