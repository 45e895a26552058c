"""Each cut that is found must cut the LP solution off, and let every feasible tour through."""

import itertools

import numpy as np
import pytest
from support import covers, random_instance

from pcstp_cli.exact import cuts
from pcstp_cli.exact.cuts import CutTable
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.relaxation import Solution
from pcstp_cli.exact.separation import Separator
from pcstp_cli.options import Options
from pcstp_cli.run import Run

SIZE = 7
COLUMNS = np.arange(SIZE * SIZE)  # tail · n + head; a node's own column is its loop


def point(model, cycles):
    values = np.zeros(SIZE * SIZE)
    for cycle in cycles:
        values[np.multiply(cycle, SIZE + 1)] += 1
        values[model.edges_of(np.array(cycle))] += 1
    return values


def feasible_tours(instance):
    others = set(range(SIZE)) - {instance.depot}
    orders = (order for k in range(2, SIZE) for order in itertools.permutations(others, k))
    tours = ([instance.depot, *order] for order in orders)
    return [tour for tour in tours if covers(instance, tour)]


def fractional_points(model, rng):
    """Points that keep the degree rows: mixtures of subtours, and the classic blossom."""
    for _ in range(15):
        others = [node for node in rng.permutation(SIZE) if node != model.depot]
        split = point(model, [[model.depot, *others[:2]], others[2 : rng.integers(5, 7)]])
        whole = point(model, [[model.depot, *rng.permutation(others)[: rng.integers(2, 7)]]])
        yield 0.7 * split + 0.3 * whole
    a, b, c, d, e, f = model.depot, *others[:5]
    blossom = point(model, [[a, b, c], [d, e, f]]) / 2
    for pair in ([a, d], [b, e], [c, f]):
        blossom[np.multiply(pair, SIZE + 1)] = 1
        np.add.at(blossom, model.edges_of(np.array(pair)), 0.5)
    yield blossom


@pytest.mark.parametrize("kind", ["matrix", "asymmetric"])
@pytest.mark.parametrize("largest_inner_set", [0, SIZE])
def test_cuts_are_violated_and_valid_in_either_form(kind, largest_inner_set, monkeypatch):
    monkeypatch.setattr(cuts, "LARGEST_INNER_SET", largest_inner_set)
    instance = random_instance(kind, SIZE, 1).with_min_prize("45%")
    model = Model(Run(instance, Options("exact")))
    tours = np.array([point(model, [tour]) for tour in feasible_tours(instance)])
    edges, shapes = COLUMNS[COLUMNS % (SIZE + 1) > 0], set()
    for values in fractional_points(model, np.random.default_rng(0)):
        solution = Solution(0, values[:: SIZE + 1], edges, values[edges], (), np.empty(0))
        found = Separator(model, solution, np.ones(len(edges))).cuts()
        shapes |= {(len(cut.sets), len(cut.demands)) for cut in found}
        table, matrix = CutTable(SIZE, found), np.zeros((SIZE * SIZE, len(found)))
        columns, rows, entries = table.entries(*model.ends(COLUMNS))
        matrix[columns, rows] = entries
        assert np.all(values @ matrix < table.constants)
        assert np.all(tours @ matrix >= table.constants)
    assert shapes >= {(1, 0), (1, 1), (4, 3)}  # prize cuts, subtour cuts and blossoms
