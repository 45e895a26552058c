"""Where founders come from: the hierarchy, coarse maps and plain starts."""

from statistics import fmean

import numpy as np
import pytest
from searches import started
from support import quota_map, towns

from pcstp_cli import Instance
from pcstp_cli.tour.search.coarse import CoarseMap
from pcstp_cli.tour.search.method import TUNING
from pcstp_cli.tour.search.regions import Regions
from pcstp_cli.tour.search.starts import Starts

# The depot's town and four more, each of 30 stops. The third is nearest, and one is enough.
PLACES = [(0, 0), (9000, 0), (0, 7000), (-3000, 0), (0, -12_000)]
POINTS = np.repeat(PLACES, 30, axis=0) + np.random.default_rng(1).random((150, 2)) * 100
FIVE_TOWNS = Instance(coordinates=POINTS, prizes=np.ones(150), min_prize=55)


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_level_of_the_hierarchy_holds_the_towns(as_matrix):
    costs = np.linalg.norm(POINTS[:, None] - POINTS, axis=2) + np.tri(150)
    run, _ = started(Instance(costs=costs) if as_matrix else FIVE_TOWNS)
    region_of, centres = Regions(run.problem, unit=1).level(5)
    assert np.array_equal(centres[region_of] // 30, np.arange(150) // 30)


def test_coarse_starts_choose_far_better_towns_than_plain_ones():
    def best(seed, kind):
        _, strong = started(towns(1000, seed))
        founders = strong.ecs.generator._found
        return min(founders._start(kind, each)().objective for each in range(4))

    assert fmean(best(seed, "coarse") / best(seed, "plain") for seed in (1, 2, 3)) < 0.95


def test_a_coarse_start_takes_the_nearest_town_whole():
    run, strong = started(FIVE_TOWNS)
    regions = Regions(run.problem, unit=1)
    tour = CoarseMap(strong.profile, regions.order, regions.level(5), TUNING).start(seed=1).tour
    assert sorted(tour) == [*range(30), *range(90, 120)]


def test_a_plain_start_has_the_prize_and_keeps_near_the_depot():
    _, strong = started(FIVE_TOWNS)
    tours = [strong.starts.plain(seed) for seed in range(20)]
    assert all(tour.feasible for tour in tours)
    visits = np.bincount(np.concatenate([tour.tour for tour in tours]) // 30, minlength=5)
    assert visits[[0, 3]].min() > 2 * visits[[1, 4]].max()


def arcs_of_a_ring(**kind):
    """For each of 20 starts on a ring of 400 stops: how many places it reaches each way."""
    angles = np.arange(400) * np.pi / 200
    points, prizes = np.column_stack([np.cos(angles), np.sin(angles)]), 1 + np.arange(400) * 7 % 10
    _, strong = started(Instance(coordinates=points, prizes=prizes).with_min_prize("30%"))
    places = [(strong.starts.plain(seed, **kind).tour + 200) % 400 - 200 for seed in range(20)]
    return np.array([(each.max(), -each.min()) for each in places])


def test_a_compact_start_keeps_to_an_arc_of_a_ring():
    compact, plain = (np.median(arcs_of_a_ring(is_compact=x).sum(axis=1)) for x in (True, False))
    assert compact < 200 < plain


def test_compact_starts_lie_on_either_side_of_the_depot():
    ahead, behind = arcs_of_a_ring(is_compact=True).T
    assert (ahead > 2 * behind).any()
    assert (behind > 2 * ahead).any()


def test_plain_starts_choose_other_districts_even_where_none_is_remote():
    def shared_stops(**tuning):
        _, strong = started(quota_map(600), tuning=TUNING._replace(remoteness=0, **tuning))
        one, other = (set(strong.starts.plain(seed).tour) for seed in (1, 2))
        return len(one & other) / len(one)

    assert shared_stops() < 0.9 < shared_stops(patch_noise=0)


def test_founders_are_coarse_and_plain_in_turn(monkeypatch):
    seen = []

    def watch(owner, name):
        make = getattr(owner, name)

        def watched(*given, **named):
            tour = make(*given, **named)
            if len(tour.tour) > 130:  # a coarse map has plain starts too
                seen.append(name)
            return tour

        monkeypatch.setattr(owner, name, watched)

    for owner, name in (CoarseMap, "start"), (Starts, "plain"):
        watch(owner, name)
    _, strong = started(quota_map(400).with_min_prize("70%"), parameters={"population": 5})
    strong.ecs.generator.populate()
    assert seen == ["start", "plain", "plain", "plain", "start"]


def test_starts_through_every_stop_differ_far_more_than_greedy_ones():
    def difference(tuning):
        _, strong = started(Instance(coordinates=quota_map(400).coordinates), tuning=tuning)
        tours = [strong.starts.plain(seed) for seed in range(6)]
        assert all(tour.size == 400 for tour in tours)
        return fmean(a.distance(b) for a in tours for b in tours)

    greedy = TUNING._replace(whole_map_moves=TUNING.whole_map_moves._replace(greed=1))
    assert difference(TUNING) > 1.5 * difference(greedy)
