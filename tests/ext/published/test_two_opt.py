import pytest
from individuals import Case, cases, two_changes
from support import KINDS

from pcstp_cli._ext.published.two_opt import mutate, two_opt


@pytest.mark.parametrize("neighbours", [2, None])
@pytest.mark.parametrize("kind", KINDS)
def test_no_two_change_improves_the_result(kind, neighbours):
    for case in cases(kind, neighbours):
        start = case.load()
        two_opt(case.tour)
        stops = case.stops()
        assert sorted(stops) == sorted(start)
        assert not case.is_better(start, stops)
        best = min(two_changes(stops), key=case.objective, default=stops)
        assert not case.is_better(best, stops)


@pytest.mark.parametrize("kind", KINDS)
def test_mutation_works_only_where_the_offspring_differs_from_the_base(kind):
    case = Case(kind, 25)
    start = case.load(range(25))
    mutate(case.tour, case.individual(start))
    assert case.stops() == start
    mutate(case.tour, case.individual())
    assert sorted(case.stops()) == sorted(start)
    assert case.is_better(case.stops(), start)
