"""--alternatives, against a list of every plan."""

import json

import numpy as np
import pytest
from asking import SEEDS, TWO_DAYS, case, loss, routes_of
from command import call

from pcstp_cli import Instance, Result, solve
from pcstp_cli.questions.session import Session

pytestmark = pytest.mark.filterwarnings("ignore:--alternatives. found")


def differs(one, other, share):
    return len(one ^ other) >= share * len(one | other)


def with_the_best(seed, **options):
    """Each of two alternatives or None, and whether it is the best plan that differs enough."""
    (instance, plans), share = case(seed), [0.25, 0.5, 1][seed // 3 % 3]
    result = solve(instance, alternatives=2, difference=share, **options)
    for last, other in zip(
        [result, *result.alternatives], [*result.alternatives, None][:2], strict=False
    ):
        stops = routes_of(instance, last).keys()
        plans = [(x, own) for x, own in plans if own and differs(own.keys(), stops, share)]
        if other is not None:
            assert routes_of(instance, other).keys() in [own.keys() for _, own in plans]
        right = pytest.approx(min((value for value, _ in plans), default=None))
        yield other, loss(instance, other and other.objective) == right


@pytest.mark.parametrize("seed", SEEDS)
def test_each_is_proven_the_best_that_differs_from_all_before_it(seed):
    for other, is_best in with_the_best(seed, method="exact"):
        assert is_best
        assert other is None or (isinstance(other, Result) and other.status == "optimal")


def test_the_search_alone_mostly_finds_the_best():
    hits = [x for seed in SEEDS for _, x in with_the_best(seed, method="ecs", generations=1)]
    assert np.mean(hits) > 0.9


@pytest.mark.parametrize("routes", [1, 2])
def test_the_clusters_remember_one(routes, monkeypatch):
    """With no further run, they are the only source."""
    monkeypatch.setattr(Session, "further", lambda *_, **__: None)
    points = np.random.default_rng(2).integers(0, 1000, (80, 2))
    instance = Instance(coordinates=points, max_length=1500, routes=routes)
    result = solve(instance, method="ecs", generations=10, alternatives=1)
    [other] = result.alternatives
    assert differs({*other.tour[1:]}, {*result.tour[1:]}, 0.25)
    assert 0.8 * result.objective < other.objective <= result.objective


def test_the_report_the_page_and_json_have_them(trip):
    done = call(f"solve trip.csv {TWO_DAYS} --alternatives 2 --difference 50% -o plan.html")
    words = "costs 200 in prize (1900 against 2100): it leaves out Mill, and brings in Quay"
    page = trip.with_name("plan.html").read_text()
    assert (f"Alternative   1 {words}" in done.stdout, f"This plan {words}" in page) == (True, True)
    answer = json.loads(call(f"solve trip.csv {TWO_DAYS} --alternatives 2 --json").stdout)
    assert [(x["objective"], len(x["routes"])) for x in answer["alternatives"]] == [
        (1900, 2),
        (1700, 2),
    ]
