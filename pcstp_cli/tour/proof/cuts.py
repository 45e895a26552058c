"""The one form that every cut takes, and its coefficients in the LP.

With c(S) = x(δ(S)) / 2, the number of times that a tour enters the node set S, a cut reads

    c(S₁) + c(S₂) + ... − y(demands) ≥ constant
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from pcstp_cli._ext.tour.proof.incidence import Incidence
from pcstp_cli.model.arrays import Floats, Nodes

NO_NODES = np.empty(0, np.int32)

# What a set gives to a node in it, an edge with one end in it, and an edge with both.
# The degree rows make c(S) equal to y(S) − x(E(S)), which is the sparser form for a small set.
CROSSING, INNER, DEMAND = range(3)
COEFFICIENTS = np.array([[0, 0.5, 0], [1, 0, -1], [-1, 0, 0]])
LARGEST_INNER_SET = 4
LAYOUT = np.dtype([("size", np.int32), ("form", np.int32), ("rank", np.int32)])  # rank in its cut


class Cut:
    """One inequality. No set, and no group of demands, lists a node twice."""

    __slots__ = ("constant", "demands", "is_branch", "layout", "members", "sets")

    def __init__(
        self,
        sets: tuple[Nodes, ...],
        demands: tuple[Nodes, ...],
        constant: float,
        *,
        is_branch: bool = False,
    ) -> None:
        self.sets, self.demands, self.constant = sets, demands, constant
        self.is_branch = is_branch  # it defines a subproblem, so it stays even while it is slack
        # As bytes, because a table is built in every round and bytes are the fastest to join.
        forms = [INNER if len(nodes) <= LARGEST_INNER_SET else CROSSING for nodes in sets]
        parts = zip(map(len, sets + demands), forms + [DEMAND] * len(demands), count())
        self.layout = np.array(list(parts), LAYOUT).tobytes()
        self.members = np.concatenate(sets + demands, dtype=np.int32).tobytes()


class Charges(NamedTuple):
    """What some cuts come to, each times its dual."""

    constant: float
    per_node: Floats  # the coefficient of each y
    per_end: Floats  # and of each edge, for each of its ends,
    incidence: Incidence  # less the weight of each of these sets that holds both ends
    weights: Floats
    magnitude: float  # of all terms together


class CutTable:
    """Cuts as flat arrays, with one entry for each of their sets and groups of demands."""

    def __init__(self, size: int, members: Nodes, sizes: Nodes, forms: Nodes, rows: Nodes) -> None:
        self._sizes, self._forms, self._rows = sizes, forms, rows
        self._coefficients = COEFFICIENTS[forms]
        self.incidence = Incidence(size, members, sizes)

    @classmethod
    def of(cls, size: int, cuts: Sequence[Cut]) -> "CutTable":
        layout = np.frombuffer(b"".join([cut.layout for cut in cuts]), LAYOUT)
        members = np.frombuffer(b"".join([cut.members for cut in cuts]), np.int32)
        rows = (layout["rank"] == 0).cumsum(dtype=np.int32) - 1
        return cls(size, members, layout["size"].copy(), layout["form"], rows)

    def entries(self, tails: Nodes, heads: Nodes) -> tuple[Nodes, Nodes, Floats]:
        """The column, row and value of each nonzero. A node's column has its tail as its head."""
        return self.incidence.entries(tails, heads, self._rows, self._coefficients)

    def charges(self, duals: Floats, constants: Floats) -> Charges:
        """No dual may be negative."""
        weights, terms = duals[self._rows], duals * constants
        per_node = self.incidence.node_sums(weights * self._coefficients[:, 0])
        per_end = self.incidence.node_sums(weights * self._coefficients[:, 1])
        magnitude = float(weights @ self._sizes + np.abs(terms).sum())
        weights[self._forms == DEMAND] = 0
        return Charges(float(terms.sum()), per_node, per_end, self.incidence, weights, magnitude)


def constants_of(cuts: Sequence[Cut]) -> Floats:
    return np.array([cut.constant for cut in cuts], float)
