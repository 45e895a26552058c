import pytest
from individuals import Case, cases, edges, without
from support import KINDS, covers

from pcstp_cli._ext.published.path_relinking import relink


def plain_path(stops, target, symmetric):
    """Every tour on the way from `stops` to `target`."""
    backwards = [target[0], *target[:0:-1]]
    legs = set(edges(stops, symmetric=False))
    shared = [len(legs.intersection(edges(way, symmetric=False))) for way in (target, backwards)]
    if symmetric and shared[1] > shared[0]:
        target = backwards
    yield stops
    while stops != target:
        place = next(i for i in range(len(stops) + 1) if stops[i : i + 1] != target[i : i + 1])
        if place < len(stops) and stops[place] not in target:
            stops = without(stops, stops[place])
        else:
            stops = [*stops[:place], target[place], *without(stops[place:], target[place])]
        yield stops


@pytest.mark.parametrize("kind", KINDS)
def test_returns_the_best_tour_on_a_plain_path(kind):
    for case in cases(kind):
        centre, offspring = case.individual(), case.individual()
        path = plain_path(centre.tour.tolist(), offspring.tour.tolist(), case.instance.symmetric)
        best = min(case.objective(stops) for stops in path if covers(case.instance, stops))
        result = relink(case.tour, centre, offspring)
        assert result.objective == pytest.approx(best)
        assert covers(case.instance, result.tour)


def test_an_equally_good_offspring_moves_the_centre():
    case = Case("matrix", 7)
    centre = case.individual()
    twin = case.individual(centre.tour)
    assert relink(case.tour, centre, twin) is twin
