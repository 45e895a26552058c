"""The one form that every cut takes, and its coefficients in the LP.

With c(S) = x(δ(S)) / 2, the number of times that a tour enters the node set S, a cut reads

    c(S₁) + c(S₂) + ... − y(demands) ≥ constant
"""

from collections.abc import Sequence

import numpy as np

from pcstp_cli._ext.exact.incidence import Incidence
from pcstp_cli.model.arrays import Floats, Nodes

NO_NODES = np.empty(0, np.int32)

# What a set gives to a node in it, an edge with one end in it, and an edge with both.
# The degree rows make c(S) equal to y(S) − x(E(S)), which is the sparser form for a small set.
CROSSING, INNER, DEMAND = range(3)
COEFFICIENTS = np.array([[0, 0.5, 0], [1, 0, -1], [-1, 0, 0]])
LARGEST_INNER_SET = 8
LAYOUT = np.dtype([("size", np.int32), ("form", np.int32)])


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
        layout = [(len(s), INNER if len(s) <= LARGEST_INNER_SET else CROSSING) for s in sets]
        layout += [(len(nodes), DEMAND) for nodes in demands]
        self.layout = np.array(layout, LAYOUT).tobytes()
        self.members = np.concatenate(sets + demands, dtype=np.int32).tobytes()


class CutTable:
    """Cuts as flat arrays, with one entry for each of their sets and groups of demands."""

    def __init__(self, size: int, cuts: Sequence[Cut]) -> None:
        layout = np.frombuffer(b"".join([cut.layout for cut in cuts]), LAYOUT)
        self.members = np.frombuffer(b"".join([cut.members for cut in cuts]), np.int32)
        self.sizes, self.forms = layout["size"].copy(), layout["form"]
        counts = [len(cut.layout) // LAYOUT.itemsize for cut in cuts]
        self.rows = np.repeat(np.arange(len(cuts), dtype=np.int32), counts)
        self.coefficients = COEFFICIENTS[self.forms]
        self.constants = np.array([cut.constant for cut in cuts], float)
        self.incidence = Incidence(size, self.members, self.sizes)
        self._size = size

    def entries(self, tails: Nodes, heads: Nodes) -> tuple[Nodes, Nodes, Floats]:
        """The column, row and value of each nonzero. A node's column has its tail as its head."""
        return self.incidence.entries(tails, heads, self.rows, self.coefficients)

    def node_sums(self, weights: Floats) -> Floats:
        """For each node, the total weight of the entries that it is in."""
        return np.bincount(self.members, np.repeat(weights, self.sizes), self._size).astype(float)
