"""Random instances, by the recipes of the literature."""

import math

import numpy as np

from pcstp_cli.errors import InputError
from pcstp_cli.formats.instances.writing import matrix_text, tsplib_text
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.limits import MAX_COORDINATE_NODES, MAX_MATRIX_NODES

KINDS = {"paper": MAX_MATRIX_NODES, "uniform": MAX_COORDINATE_NODES}  # with their largest sizes
DEPOT_PENALTY = 1_000_000
# The side of the unit square in the file, whose costs are integers.
SCALE = 1_000_000
# Kool, van Hoof and Welling's K, by the number of customers: about half a full tour's length.
HALF_TOUR_LENGTHS = {20: 2, 50: 3, 100: 4, 500: 9, 1000: 12, 5000: 20}


def generate(kind: str, nodes: int, seed: int) -> str:
    """The text of an instance file. `nodes` counts the depot."""
    if kind not in KINDS:
        raise InputError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    if not 1 <= nodes <= KINDS[kind]:
        raise InputError(f"a {kind} instance has 1 to {KINDS[kind]:,} nodes, not {nodes:,}")
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    comment = (
        "Generated sample, not a published instance: "
        f"pcstp generate --kind {kind} --nodes {nodes} --seed {seed}"
    )
    # NumPy keeps a bit generator's raw stream the same in every version, unlike Generator's.
    bits = np.random.PCG64([seed, nodes])
    if kind == "paper":
        return _paper(nodes, bits, comment)
    return _uniform(nodes, bits, comment, name=f"uniform-{nodes}-seed{seed}")


def _paper(nodes: int, bits: "np.random.PCG64", comment: str) -> str:
    def integers(low: int, high: int, count: int) -> Floats:
        return np.floor(low + (high - low + 1) * _fractions(bits, count))

    prizes = np.append(0, integers(1, 100, nodes - 1))
    penalties = np.append(DEPOT_PENALTY, integers(1, 750, nodes - 1))
    costs = np.zeros((nodes, nodes), np.int16)
    for node in range(1, nodes):
        costs[node, :node] = costs[:node, node] = integers(50, 1000, node)
    return matrix_text(comment, prizes, penalties, costs)


def _uniform(nodes: int, bits: "np.random.PCG64", comment: str, name: str) -> str:
    customers = nodes - 1

    def per_customer(top: float) -> Floats:
        return np.append(0, np.rint(SCALE * top * _fractions(bits, customers) / customers))

    points = np.rint(SCALE * _fractions(bits, 2 * nodes)).reshape(nodes, 2)
    prizes = per_customer(4)
    penalties = per_customer(3 * HALF_TOUR_LENGTHS.get(customers, 0.38 * math.sqrt(customers)))
    # A handful of customers may hold less than the recipe's minimum of 1.
    min_prize = min(SCALE, int(prizes.sum()))
    return tsplib_text(name, comment, points, prizes, penalties, min_prize)


def _fractions(bits: "np.random.PCG64", count: int) -> Floats:
    """Numbers uniform in [0, 1)."""
    return (bits.random_raw(count) >> np.uint64(11)) / 2.0**53
