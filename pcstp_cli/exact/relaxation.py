"""The LP relaxation of one subproblem.

Columns: a y for each node, then an x for each edge priced in so far.
Rows: the degrees (leaving, then entering, if costs are asymmetric), the prize, the length if it
is limited, then the cuts.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from pcstp_cli.exact.cuts import NO_NODES, Cut, CutTable
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.simplex import Basis, Entries, Outcome, Simplex
from pcstp_cli.exact.support import is_whole
from pcstp_cli.model.arrays import Edges, Flags, Floats, Nodes
from pcstp_cli.runtime.clock import Work
from pcstp_cli.runtime.stopping import StoppingRule

NO_EDGES = np.empty(0, np.int64)
NO_ENTRIES = Entries(NO_NODES, NO_NODES, np.empty(0))


@dataclass(frozen=True)
class Snapshot:
    """All that it takes to set the LP up again. The bounds on its columns are 0 or 1."""

    edges: Edges
    lower: Flags
    upper: Flags
    cuts: Sequence[Cut] = ()
    basis: Basis | None = None
    candidates: Edges | None = None  # the edges that may still be priced in; None for all


class Decision(NamedTuple):
    """One side of a branch: nodes or an edge fixed to a value, or a cut."""

    value: bool = True
    nodes: Nodes = NO_NODES
    edge: int = -1
    cut: Cut | None = None


@dataclass(frozen=True)
class Solution:
    """What the solver says: good for choices, but no bound is taken from it."""

    objective: float
    visits: Floats  # y
    edges: Edges
    uses: Floats  # x, for each of the edges
    cuts: Sequence[Cut]
    duals: Floats  # for all rows, so the last ones are the cuts'

    @cached_property
    def integral(self) -> bool:
        return bool(is_whole(self.uses).all())

    @property
    def whole_edges(self) -> Edges:
        return self.edges[self.uses > 0.5]


class Relaxation:
    """Objectives and duals come and go in the instance's own units."""

    def __init__(self, model: Model, stop: StoppingRule, work: Work) -> None:
        self.model, self.stop, self.work = model, stop, work
        self.simplex = Simplex(stop.deadline)

    def load(self, snapshot: Snapshot) -> None:
        """Set the LP up afresh. This comes before any other call."""
        model = self.model
        self.simplex.clear()
        self.edges = NO_EDGES
        self.lower, self.upper = np.zeros(model.size, bool), np.ones(model.size, bool)
        self.cuts: list[Cut] = []
        self.candidates = snapshot.candidates
        self._idle_rounds = np.empty(0, int)
        self._scale = model.tuning.lp.scaled_leg * model.size / model.ceiling
        self._dearest = 2 * model.ceiling  # a higher cost would only hurt accuracy
        self._add_nodes(snapshot.lower[: model.size])
        self.add_edges(snapshot.edges)
        self.add_cuts(snapshot.cuts)
        self.restrict(snapshot.lower, snapshot.upper)
        if snapshot.basis is not None:
            self.simplex.basis = snapshot.basis

    def snapshot(self) -> Snapshot:
        return Snapshot(
            self.edges,
            self.lower,
            self.upper,
            tuple(self.cuts),
            self.simplex.basis,
            self.candidates,
        )

    def _add_nodes(self, required: Flags) -> None:
        model = self.model
        nodes, lower = np.arange(model.size, dtype=np.int32), [model.min_prize]
        rows = np.arange(model.degree_rows, dtype=np.int32)
        parts = [
            Entries(rows % model.size, rows, np.full(len(rows), -2.0 if model.symmetric else -1.0)),
            Entries(nodes, np.full_like(nodes, model.degree_rows), model.prizes),
        ]
        if model.form.limited:
            lower.append(-model.length_factor * model.max_length)
            parts.append(self._length_entries(model.form.service))
        zeros = np.zeros(model.degree_rows)
        upper = np.append(zeros, np.full(len(lower), np.inf))
        self.simplex.add_rows(np.append(zeros, lower), upper, NO_ENTRIES)
        penalties = np.where(required, 0, model.form.penalties.clip(max=self._dearest))
        self._offset = float(penalties.sum())
        self.simplex.add_columns(-self._scale * penalties, _joined(parts))

    def _length_entries(self, lengths: Floats) -> Entries:
        """The row reads −length ≥ −limit. Anything far above the limit would only hurt accuracy."""
        model, columns = self.model, np.arange(len(lengths), dtype=np.int32)
        values = -(model.length_factor * lengths).clip(max=2 * model.size + 1)
        return Entries(columns, np.full_like(columns, model.first_cut - 1), values)

    def add_edges(self, edges: Edges) -> None:
        if not len(edges):
            return
        model = self.model
        tails, heads = model.ends(edges)
        new = np.arange(len(edges), dtype=np.int32)
        columns, rows, values = CutTable(model.size, self.cuts).entries(tails, heads)
        ones, costs = np.ones(len(edges)), model.form.leg_costs(tails, heads)
        costs = costs.clip(max=model.problem.forbidden)
        parts = [
            Entries(new, tails, ones),
            Entries(new, heads + model.degree_rows - model.size, ones),
            Entries(columns, rows + model.first_cut, values),
        ]
        if model.form.limited:
            parts.append(self._length_entries(costs))
        objective = model.form.travel_weight * costs.clip(max=self._dearest)
        self.simplex.add_columns(self._scale * objective, _joined(parts))
        self.edges = np.append(self.edges, edges)
        self.lower = np.append(self.lower, np.zeros(len(edges), bool))
        self.upper = np.append(self.upper, np.ones(len(edges), bool))

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        if not cuts:
            return
        table = CutTable(self.model.size, cuts)
        nodes = np.arange(self.model.size, dtype=np.int32)
        tails, heads = self.model.ends(self.edges)
        columns, rows, values = table.entries(np.append(nodes, tails), np.append(nodes, heads))
        upper = np.full(len(cuts), np.inf)
        self.simplex.add_rows(table.constants, upper, Entries(rows, columns, values))
        self.cuts += cuts
        self._idle_rounds = np.append(self._idle_rounds, np.zeros(len(cuts), int))

    def restrict(self, lower: Flags, upper: Flags) -> None:
        """Set the bounds of all columns."""
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        self.lower, self.upper = lower, upper
        self.simplex.set_bounds(changed, lower[changed], upper[changed])

    def apply(self, decision: Decision) -> None:
        fixed = np.append(np.zeros(self.model.size, bool), self.edges == decision.edge)
        fixed[decision.nodes] = True
        if decision.value:
            self.restrict(self.lower | fixed, self.upper)
        else:
            self.restrict(self.lower, self.upper & ~fixed)
        self.add_cuts([decision.cut] if decision.cut else [])

    def drop_slack_cuts(self, patience: int) -> None:
        """Remove the cuts that have been slack in this many calls in a row."""
        slack = self.simplex.basic()[1][self.model.first_cut :]
        self._idle_rounds = np.where(slack, self._idle_rounds + 1, 0)
        is_branch = np.array([cut.is_branch for cut in self.cuts], bool)
        self._keep_cuts((self._idle_rounds < patience) | is_branch)

    def _keep_cuts(self, kept: Flags) -> None:
        if not kept.all():
            self.simplex.delete_rows(self.model.first_cut + np.flatnonzero(~kept).astype(np.int32))
            self.cuts = list(compress(self.cuts, kept))
            self._idle_rounds = self._idle_rounds[kept]

    def drop_edges(self, unwanted: Flags) -> None:
        """Remove these unused edges, but not one that is in the basis or fixed."""
        size = self.model.size
        dropped = np.append(np.zeros(size, bool), unwanted) & (self.lower < self.upper)
        dropped &= ~self.simplex.basic()[0]
        self.simplex.delete_columns(np.flatnonzero(dropped).astype(np.int32))
        self.edges = self.edges[~dropped[size:]]
        self.lower, self.upper = self.lower[~dropped], self.upper[~dropped]

    def iterate(self, limit: int, cutoff: float, steepest_edge: bool = False) -> Outcome:
        """Pivot until the LP is solved, or its objective is safely past `cutoff`."""
        scaled = (cutoff * (1 + 1e-6) - self._offset) * self._scale
        outcome = self.simplex.iterate(limit, scaled, steepest_edge)
        self.work.proof += self.simplex.work(self.model.tuning.costs, steepest_edge)
        self.stop.check()  # an interrupted solver leaves nothing fit to read
        return outcome

    def solution(self) -> Solution:
        values, duals = self.simplex.solution()
        visits, uses = values[: self.model.size], values[self.model.size :]
        objective = self.simplex.objective / self._scale + self._offset
        return Solution(objective, visits, self.edges, uses, tuple(self.cuts), duals / self._scale)

    @contextmanager
    def trying(self, decision: Decision) -> Iterator[None]:
        """Apply a decision, and afterwards take it back."""
        lower, upper, cut_count, basis = self.lower, self.upper, len(self.cuts), self.simplex.basis
        self.apply(decision)
        yield
        self._keep_cuts(np.arange(len(self.cuts)) < cut_count)
        self.restrict(lower, upper)
        self.simplex.basis = basis


def _joined(parts: Sequence[Entries]) -> Entries:
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))
