"""The sizes of the populations, against a clock that the tests move."""

from types import SimpleNamespace

import pytest
from searches import started
from support import quota_map

from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.options import Options
from pcstp_cli.tour.run import TourRun
from pcstp_cli.tour.search.method import TUNING, StrongSearch
from pcstp_cli.tour.search.sizes import Sizes, TimedSizes


def planned(sizes, generations, is_strict=False):
    sizes.begin(generations, is_strict=is_strict)
    return sizes.missing(0)


class Timed:
    """A founder takes a second."""

    def __init__(self, seconds, search_share=1, per_crossover=0, nodes=100):
        self.left, self._per_crossover = seconds, per_crossover
        form, work = SimpleNamespace(size=nodes), Work(search_share=search_share)
        run = SimpleNamespace(time_left=lambda: self.left, work=work, form=form)
        self.sizes = TimedSizes(10, 500, TUNING, run, guess=0.5)

    def founded(self, is_strict=False):
        self.sizes.begin(1000, is_strict=is_strict)
        count = 0
        while self.sizes.missing(count):
            count, self.left = count + 1, self.left - 1
            if count == 2:
                self.cross(1)
        return count

    def cross(self, count):
        with self.sizes.timing(count):
            self.left -= count * self._per_crossover


def test_populations_grow_by_a_factor_up_to_the_most():
    sizes = Sizes(10, 200, TUNING)
    assert [planned(sizes, 1000) for _ in range(7)] == [10, 20, 40, 80, 160, 200, 200]


def test_a_strict_population_is_small_and_does_not_set_the_growth_back():
    sizes = Sizes(10, 500, TUNING)
    assert [planned(sizes, 1000, strict) for strict in (0, 0, 1, 0)] == [10, 20, 10, 40]


def test_populations_that_converge_at_once_hardly_grow():
    sizes = Sizes(10, 500, TUNING)
    assert [planned(sizes, generations) for generations in (0, 2, 4, 6)] == [10, 10, 12, 18]


def test_far_from_the_limit_the_clock_changes_nothing():
    timed = Timed(10_000)
    assert [timed.founded() for _ in range(3)] == [10, 20, 40]


@pytest.mark.parametrize("seconds", [30, 100, 150])
@pytest.mark.parametrize("per_crossover", [0.1, 0.2])
def test_near_the_limit_founding_and_breeding_fill_the_time(seconds, per_crossover):
    per_member = 1 + TUNING.crossovers * per_crossover
    expected = TUNING.fitted_share * seconds / per_member
    assert Timed(seconds, per_crossover=per_crossover).founded() == pytest.approx(expected, abs=1.5)


def test_on_a_large_map_the_limit_comes_into_sight_sooner():
    assert Timed(200).founded() == 10 < Timed(200, nodes=4000).founded()


def test_founders_never_take_all_the_time():
    assert 40 < Timed(80).founded() < 60


def test_a_population_that_would_be_cut_short_loses_members_until_it_fits():
    def sizes_until_the_limit(seconds):
        timed, sizes = Timed(seconds, per_crossover=1), [100]
        while timed.left > 0 and len(sizes) <= 30:
            timed.cross(sizes[-1])
            sizes.append(timed.sizes.kept(sizes[-1]))
        return sizes

    assert sizes_until_the_limit(10_000) == [100] * 31
    late = sizes_until_the_limit(1500)
    assert len(late) == 31
    assert TUNING.least_size <= late[-1] < 30


def test_the_members_that_go_are_the_worst(monkeypatch):
    _, strong = started(quota_map(200))
    generator, cost = strong.ecs.generator, strong.operators.evaluator.augmented_cost
    fifth = sorted(generator.populate(), key=cost)[4]
    monkeypatch.setattr(Sizes, "kept", lambda *_: 5)
    monkeypatch.setattr("pcstp_cli.tour.search.generator.follow_population", lambda *_: None)
    list(generator.breed())
    assert generator.size == 5
    assert max(map(cost, generator._members)) <= cost(fifth)


def test_a_population_has_two_members_however_late_it_is():
    assert Timed(0.1).founded() == 2


def test_the_time_that_the_proof_will_take_is_left_out():
    assert Timed(160, search_share=0.5).founded() == Timed(80).founded()


def test_a_strict_population_never_fills_the_time():
    assert Timed(100).founded(is_strict=True) == 10


def started_with_no_time_left(**options):
    run = TourRun(quota_map(200), Options("ecs", time_limit=1e6, **options))
    run.time_left = lambda: 0.0
    return StrongSearch(run).ecs.generator


def test_a_run_with_only_a_time_limit_heeds_the_clock():
    generator = started_with_no_time_left()
    assert len(generator.populate()) == 2


@pytest.mark.parametrize(
    "options", [{"generations": 9}, {"target": 1}, {"parameters": {"population": 14}}]
)
def test_any_other_run_does_not(options):
    generator = started_with_no_time_left(**options)
    assert len(generator.populate()) == 14
