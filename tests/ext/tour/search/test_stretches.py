"""The two long chains, each on a map where no short move gains."""

import numpy as np
import pytest

from pcstp_cli import Instance
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.tour.search.annealer import Annealer
from pcstp_cli._ext.tour.search.candidates import Candidates
from pcstp_cli._ext.tour.search.evaluator import Evaluator
from pcstp_cli.tour.compilation import compile_problem
from pcstp_cli.tour.form import StandardForm
from pcstp_cli.tour.neighbours import nearest_neighbours
from pcstp_cli.tour.search.tuning import Tuning
from pcstp_cli.tour.search.workers import Cooling

# Three required stops, and a village of eight that lies 80 off the leg from the first to the last.
HOME = [(0, 0), (50, -20), (100, 0)]
VILLAGE = [(57 - 2 * step, 80) for step in range(8)]
DETOUR = 2 * np.hypot(43, 80) + 14 - 100


def descended(tour, penalty, *, is_directed, has_stretches=True):
    points = np.array(HOME + VILLAGE)
    costs = np.linalg.norm(points[:, None] - points, axis=2)
    if is_directed:
        costs += np.tri(len(points), k=-1) * (np.arange(len(points)) > 0)
    required = np.arange(len(points)) < len(HOME)
    form = StandardForm(Instance(costs=costs, penalties=penalty * ~required, required=required))
    problem, tuning = compile_problem(form), Tuning()
    candidates = Candidates(problem, nearest_neighbours(form, problem, 10), np.zeros(form.size))
    annealer = Annealer(problem, candidates, tuning.map_moves, tuning, 1e-7)
    evaluator = Evaluator(problem, weights=(1, 1), scales=(1, 1), slack_share=0)
    cooling = Cooling(0, 1, 1, 1, 1, 0, has_stretches)
    annealer.begin(Individual(problem, tour), cooling, evaluator, 1)
    assert annealer.advance(10**9)
    assert annealer.tour.totals["travel"] == pytest.approx(annealer.tour.current().travel)
    return annealer.tour.current().size


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize(("worth", "size"), [(0.9, 3), (1.1, 11)])
def test_a_village_is_dropped_whole_if_it_does_not_pay_for_its_detour(worth, size, is_directed):
    assert descended(range(11), worth * DETOUR / 8, is_directed=is_directed) == size


@pytest.mark.parametrize("is_directed", [False, True])
def test_a_village_is_added_whole_if_it_pays_well(is_directed):
    assert descended(range(3), 35, is_directed=is_directed) == 11


def test_short_moves_do_neither():
    assert descended(range(11), 0.9 * DETOUR / 8, is_directed=False, has_stretches=False) == 11
    assert descended(range(3), 35, is_directed=False, has_stretches=False) == 3
