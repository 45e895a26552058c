from math import inf

import numpy as np
import pytest

from pcstp_cli import read
from pcstp_cli.formats.matrices import road_matrix

STOPS = "name,prize\nA,0\nB,5\nC,7\n"
BARE = "0,1.5,\n3,0,4\n5,inf,0\n"
LABELLED = ",A,B,C\nA,0,1.5,\nB,3,0,4\nC,5,inf,0\n"
COSTS = [[0, 1.5, inf], [3, 0, 4], [5, inf, 0]]


@pytest.fixture(params=["sampled", "streamed"])
def _either_path(request, monkeypatch):
    """Rows below the sample at the top take a quicker path, which must agree."""
    if request.param == "streamed":
        monkeypatch.setattr(road_matrix, "SAMPLE_CELLS", 0)


@pytest.mark.parametrize(
    "roads",
    [
        BARE,
        LABELLED,
        BARE.replace("\n", ",\n"),
        BARE.replace("0", ""),
        BARE.replace("0", "-"),
        "0 1.5 Inf\n3 0 4\n5  inf\t0\n",
        "Roads in km\n\n" + LABELLED.replace(",", ";").replace(".", ","),
        "from/to" + LABELLED.replace(",", "\t"),
        LABELLED.removeprefix(","),
        LABELLED.replace("\nB", '\n,,,\n# note\n"B"').replace("inf", '"∞"'),
        "to,C,A,B\nB,4,3,-\nC,-,5,\nA,,-,1.5\n",
        "B,A,C\n0,3,4\n1.5,0,\n,5,0\n",
        "B,0,3,4\nA,1.5,0,\nC,,5,0\n",
    ],
)
@pytest.mark.usefixtures("_either_path")
def test_with_and_without_labels(save, roads):
    assert read(save(STOPS), costs=save(roads, "roads")).costs.tolist() == COSTS


@pytest.mark.parametrize(
    "roads",
    [
        "0,1,2\n1,0,3\n2,4,0\n",
        "0,1,2\n0,1,2\n1,0,3\n2,4,0\n",
        ",0,1,2\n0,0,1,2\n1,1,0,3\n2,2,4,0\n",
        "id,2,1,0\n0,2,1,0\n1,3,0,1\n2,0,4,2\n",
    ],
)
def test_names_that_are_numbers(save, roads):
    instance = read(save("id,prize\n0,0\n1,5\n2,7\n"), costs=save(roads, "roads"))
    assert instance.costs.tolist() == [[0, 1, 2], [1, 0, 3], [2, 4, 0]]


def test_a_matrix_larger_than_the_sample_in_another_order(save):
    rng = np.random.default_rng(1)
    costs, order = (
        rng.integers(1, 999, (300, 300)) * (1 - np.eye(300, dtype=int)),
        rng.permutation(300),
    )
    rows = [["", *order], *([node, *costs[node, order]] for node in order)]
    roads = save("\n".join(",".join(map(str, row)) for row in rows), "roads")
    stops = save("id\n" + "\n".join(map(str, range(300))))
    assert np.array_equal(read(stops, costs=roads).costs, costs)


@pytest.mark.parametrize(
    ("names", "roads", "costs"),
    [
        ("A", "0", [[0]]),
        ("A", ",A\nA,0", [[0]]),
        ("A\nB", ",1\n2,", [[0, 1], [2, 0]]),
        ("A\nB", "B,A\n0,2\n1,0", [[0, 1], [2, 0]]),
        ("A\nB", "km,A,B\nA,,1\nB,,", [[0, 1], [inf, 0]]),
    ],
)
def test_one_and_two_stops(save, names, roads, costs):
    assert read(save(f"name\n{names}"), costs=save(roads, "roads")).costs.tolist() == costs


def test_coordinates_stay_for_the_plot(save):
    instance = read(save("name,x,y\nA,0,0\nB,1,1\nC,2,2\n"), costs=save(BARE, "roads"))
    assert (instance.costs.tolist(), instance.coordinates[2, 0]) == (COSTS, 2)


@pytest.mark.parametrize(
    ("roads", "message"),
    [
        (BARE.removesuffix("5,inf,0\n"), "roads, line 2: the matrix is truncated: 2 rows for 3"),
        (BARE + "1,1,1\n", "roads, line 4: surplus data"),
        (BARE.replace("3,0,4", "3,0"), "roads, line 2: the row has 2 costs for 3 stops"),
        (BARE.replace("3,0,4", "3,0,4,1"), "roads, line 2: the row has 4 costs"),
        (BARE.replace("4", "nan"), "roads, line 2: a cost is nan"),
        (BARE.replace("4", "-4"), "roads, line 2: a cost is negative"),
        (BARE.replace("4", "far"), "roads, line 2: the cost 'far' is not a number"),
        (LABELLED.replace("\nC", "\nD"), "roads, line 4: there is no stop 'D'"),
        (LABELLED.replace("\nC", "\nB"), "roads, line 4: the row 'B' is repeated"),
        (LABELLED.replace("B,C", "B,B"), "roads, line 1: the column 'B' is repeated"),
        (",A,B\nA,0,1\nB,1,0\n", "roads, line 1: the header has 2 names for 3 stops"),
    ],
)
@pytest.mark.usefixtures("_either_path")
def test_refusals(save, refusal, roads, message):
    assert refusal(STOPS, costs=save(roads, "roads")).startswith(message)
