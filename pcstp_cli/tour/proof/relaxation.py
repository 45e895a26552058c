"""The LP relaxation of one subproblem.

Columns: a y for each node, then an x for each edge priced in so far.
Rows: those of formulation.py, then the cuts.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcstp_cli._ext.tour.proof.simplex import Outcome, Simplex
from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.stopping import StoppingRule
from pcstp_cli.model.arrays import Edges, Flags, Floats, Nodes
from pcstp_cli.tour.proof import effort
from pcstp_cli.tour.proof.cuts import NO_NODES, Charges, Cut, CutTable, constants_of
from pcstp_cli.tour.proof.errors import SolverError
from pcstp_cli.tour.proof.formulation import (
    Entries,
    edge_entries,
    joined,
    least_values,
    node_entries,
)
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.support import is_whole

NO_EDGES = np.empty(0, np.int64)
Basis = NDArray[np.float32]
NO_ENTRIES = NO_NODES, NO_NODES, np.empty(0)
SCALED_LEG = 1e4  # the objective a node after scaling, as the solver's tolerances are absolute
PERTURBATION = 1e-5  # by which each scaled cost is lowered,
PERTURBED_UNITS = 0.01  # or less, so that a tour's come to about so many whole units


@dataclass(frozen=True)
class Snapshot:
    """All that it takes to set the LP up again. The bounds on its columns are 0 or 1."""

    edges: Edges
    lower: Flags
    upper: Flags
    cuts: Sequence[Cut] = ()
    basis: Basis | None = None
    candidates: Edges | None = None  # the edges that may still be priced in; None for all


def with_free_edges(nodes: tuple[Flags, Flags], edges: Edges) -> tuple[Flags, Flags]:
    """The lower and upper bounds of all columns, from those of the nodes."""
    free = np.ones(len(edges), bool)
    return np.append(nodes[0], ~free), np.append(nodes[1], free)


class Decision(NamedTuple):
    """One side of a branch: nodes or an edge fixed to a value, or a cut."""

    value: bool = True
    nodes: Nodes = NO_NODES
    edge: int = -1
    cut: Cut | None = None


NO_DECISION = Decision()


@dataclass(frozen=True)
class LpResult:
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
        self._ceiling = np.inf  # that the costs were scaled for

    def load(self, snapshot: Snapshot) -> None:
        """Make the LP that of the snapshot, by changing what differs. This is the first call."""
        model = self.model
        if snapshot.basis is None or 2 * model.ceiling < self._ceiling:
            self._start(model.indispensable_nodes() & snapshot.lower[: model.size])
        wanted = set(snapshot.cuts)
        self._keep(
            np.array([cut in wanted for cut in self.cuts], bool),
            np.isin(self.edges, snapshot.edges, assume_unique=True, kind="sort"),
        )
        self.add_edges(np.setdiff1d(snapshot.edges, self.edges, assume_unique=True))
        present = set(self.cuts)
        self.add_cuts([cut for cut in snapshot.cuts if cut not in present])
        self.candidates = snapshot.candidates

        order = np.argsort(snapshot.edges)
        edges = order[np.searchsorted(snapshot.edges, self.edges, sorter=order)]
        columns = np.append(np.arange(model.size), model.size + edges)
        self.restrict(snapshot.lower[columns], snapshot.upper[columns])
        if snapshot.basis is not None:
            places = {cut: row for row, cut in enumerate(snapshot.cuts, model.first_cut)}
            rows = [*range(model.first_cut), *(places[cut] for cut in self.cuts)]
            self.simplex.set_basis(snapshot.basis[:, np.append(rows, len(rows) + columns)])

    def snapshot(self) -> Snapshot:
        basis = self.simplex.get_basis()
        return Snapshot(
            self.edges, self.lower, self.upper, tuple(self.cuts), basis, self.candidates
        )

    def _start(self, required: Flags) -> None:
        """Begin an LP that has no edges and no cuts."""
        model = self.model
        self.simplex, self._counted = Simplex(self.stop.deadline), 0
        self.edges = NO_EDGES
        self.lower, self.upper = np.zeros(model.size, bool), np.ones(model.size, bool)
        self.cuts: list[Cut] = []
        self._idle_rounds = np.empty(0, int)
        self._ceiling = model.ceiling
        self._scale = SCALED_LEG * model.size / model.ceiling
        harmless = PERTURBED_UNITS * model.unit / model.size if model.unit else np.inf
        self._perturbation = min(PERTURBATION, harmless * self._scale)

        self.simplex.add_rows(np.zeros(model.degree_rows), True, *NO_ENTRIES)
        self.simplex.add_rows(least_values(model), False, *NO_ENTRIES)
        penalties = np.where(required, 0, self._capped(model.form.penalties))
        self._offset = float(penalties.sum())
        self._add_columns(np.arange(model.size) * (model.size + 1), -penalties, node_entries(model))

    def _capped(self, costs: Floats) -> Floats:
        """A higher cost would only hurt accuracy."""
        return costs.clip(max=2 * self._ceiling)

    def _add_columns(self, names: Edges, costs: Floats, parts: Sequence[Entries]) -> None:
        """Each cost is lowered a little, always alike for one name, so that no pivots tie."""
        noise = 1 + (names * names % 1009 + names % 997 / 997) / 1009
        self.simplex.add_columns(self._scale * costs - self._perturbation * noise, *joined(parts))

    def add_edges(self, edges: Edges) -> None:
        if not len(edges):
            return
        model = self.model
        parts, costs = edge_entries(model, edges)
        columns, rows, values = CutTable.of(model.size, self.cuts).entries(*model.ends(edges))
        parts.append((rows + model.first_cut, columns, values))
        self._add_columns(edges, model.form.travel_weight * self._capped(costs), parts)
        self.edges = np.append(self.edges, edges)
        self.lower = np.append(self.lower, np.zeros(len(edges), bool))
        self.upper = np.append(self.upper, np.ones(len(edges), bool))

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        if not cuts:
            return
        table = CutTable.of(self.model.size, cuts)
        nodes = np.arange(self.model.size, dtype=np.int32)
        tails, heads = self.model.ends(self.edges)
        columns, rows, values = table.entries(np.append(nodes, tails), np.append(nodes, heads))
        self.simplex.add_rows(constants_of(cuts), False, rows, columns, values)
        self.cuts += cuts
        self._idle_rounds = np.append(self._idle_rounds, np.zeros(len(cuts), int))

    def restrict(self, lower: Flags, upper: Flags) -> None:
        """Set the bounds of all columns."""
        self.lower, self.upper = lower, upper
        self.simplex.set_bounds(lower, upper)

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
        slack = self.simplex.basic()[0][self.model.first_cut :]
        self._idle_rounds = np.where(slack, self._idle_rounds + 1, 0)
        is_branch = np.array([cut.is_branch for cut in self.cuts], bool)
        self._keep((self._idle_rounds < patience) | is_branch, np.ones(len(self.edges), bool))

    def drop_edges(self, unwanted: Flags) -> None:
        """Remove these unused edges, but not one that is in the basis or fixed."""
        idle = (self.lower < self.upper) & ~self.simplex.basic()[1]
        self._keep(np.ones(len(self.cuts), bool), ~(unwanted & idle[self.model.size :]))

    def _keep(self, cuts: Flags, edges: Flags) -> None:
        if cuts.all() and edges.all():
            return
        columns = np.append(np.ones(self.model.size, bool), edges)
        self.simplex.keep(np.append(np.ones(self.model.first_cut, bool), cuts), columns)
        self.cuts, self._idle_rounds = list(compress(self.cuts, cuts)), self._idle_rounds[cuts]
        self.edges, self.lower, self.upper = (
            self.edges[edges],
            self.lower[columns],
            self.upper[columns],
        )

    def iterate(self, limit: int, cutoff: float) -> Outcome:
        """Pivot until the LP is solved, or its objective is safely past `cutoff`."""
        outcome = self.simplex.run(limit, (cutoff * (1 + 1e-6) - self._offset) * self._scale)
        self.work.proof += effort.seconds(calls=1, steps=self.simplex.steps - self._counted)
        self._counted = self.simplex.steps
        self.stop.check()
        return outcome

    def solution(self) -> LpResult:
        values, duals = self.simplex.primal(), self.simplex.duals() / self._scale
        if not (np.isfinite(values).all() and np.isfinite(duals).all()):
            raise SolverError("its solution is not usable")
        visits, uses = values[: self.model.size], values[self.model.size :]
        objective = self.simplex.objective / self._scale + self._offset
        return LpResult(objective, visits, self.edges, uses, tuple(self.cuts), duals)

    def charges(self, duals: Floats) -> Charges:
        cuts = list(compress(self.cuts, (duals > 0).tolist()))
        return CutTable.of(self.model.size, cuts).charges(duals[duals > 0], constants_of(cuts))

    @contextmanager
    def trying(self, decision: Decision) -> Iterator[None]:
        """Apply a decision, and afterwards take it back."""
        lower, upper, basis = self.lower, self.upper, self.simplex.get_basis()
        cut_count = len(self.cuts)
        self.apply(decision)
        yield
        self._keep(np.arange(len(self.cuts)) < cut_count, np.ones(len(self.edges), bool))
        self.restrict(lower, upper)
        self.simplex.set_basis(basis)
