"""The root LP with its subtour cuts, solved roughly and fast by a first-order method.

Each node set S gets a column z, "S is visited", with the row c(S) ≥ z and a *link* z ≥ y_k for each
of its nodes. So one set stands for all its subtour cuts, and the LP cannot dodge it by dropping a
node. A round runs a few iterations, prices the whole graph, and renews the sets and the edges.
"""

from copy import copy
from dataclasses import dataclass

import numpy as np

from pcstp_cli._ext.exact.pdhg import Pdhg
from pcstp_cli.exact.cuts import CROSSING, INNER, Charges, Cut, CutTable
from pcstp_cli.exact.formulation import Entries, edge_entries, joined, least_values, node_entries
from pcstp_cli.exact.lagrangian import Lagrangian
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.pricing import among_least, first_edges
from pcstp_cli.exact.relaxation import Snapshot, with_free_edges
from pcstp_cli.exact.subtour_sets import NO_SETS, NodeLists, SetFinder
from pcstp_cli.exact.support import ZERO, Point
from pcstp_cli.model.arrays import Edges, Flags, Floats, Nodes
from pcstp_cli.runtime.clock import Work
from pcstp_cli.runtime.stopping import StoppingRule


@dataclass
class Unknowns:
    """Some columns' values or rows' duals, and the size of each, which sets its step."""

    values: Floats
    sizes: Floats

    def renew(self, kept: Flags, values: Floats, sizes: Floats) -> None:
        self.values = np.append(self.values[kept], values)
        self.sizes = np.append(self.sizes[kept], sizes)


class FirstOrder:
    """It starts from the best tour, so there must be one."""

    def __init__(self, model: Model, stop: StoppingRule, work: Work) -> None:
        self.model, self.stop, self.work = model, stop, work
        self._tuning = model.tuning.first_order
        self.candidates: Edges | None = None
        assert model.incumbent.best is not None
        form, tour = model.form, model.incumbent.best.tour
        self.edges = first_edges(model, stop, work)
        self._node_bounds = model.indispensable_nodes(), model.reachable
        visits = np.isin(np.arange(model.size), tour).astype(float)
        uses = np.isin(self.edges, model.edges_of(tour)).astype(float)
        self._y, self._x = Unknowns(visits, visits), Unknowns(uses, uses)
        self.sets, self._links = NO_SETS, np.empty(0)  # a link's dual, for each demand
        self._z, self._set_duals = (Unknowns(np.empty(0), np.empty(0)) for _ in range(2))

        # Where travel is not in the objective, a unit of length is worth about this.
        prize = max(float(form.penalties.sum()) - model.cutoff, model.unit)
        weight = form.travel_weight or prize / (model.max_length or 1) / 2
        self._scales = weight * self._local_costs()
        of_prize = model.ceiling / model.min_prize if model.min_prize else 0
        degrees = np.tile(self._scales, model.degree_rows // model.size)
        self._least_sizes = np.append(degrees, [of_prize, weight / model.length_factor])[
            : model.first_cut
        ]
        self._duals = Unknowns(np.zeros(model.first_cut), self._least_sizes)
        self._entered = np.empty(0)  # the keys of the sets that a split says the tour enters
        self._finder = SetFinder(model, self._scales)

    def _local_costs(self) -> Floats:
        """At each node, the mean cost of its cheapest few edges."""
        model, count = self.model, self._tuning.local_edges
        ends = model.ends(self.edges)
        nodes, costs = np.append(*ends), np.tile(model.form.leg_costs(*ends), 2)
        order = np.lexsort((costs, nodes))
        nodes, costs = nodes[order], np.minimum(costs[order], model.longest_leg)
        near = np.arange(len(nodes)) - np.searchsorted(nodes, nodes) < count
        local = np.bincount(nodes[near], costs[near], model.size) / count
        return np.maximum(local, self._tuning.least_scale * (np.median(local) or local.mean() or 1))

    def round(self) -> tuple[Point, Lagrangian]:
        """The point that it reached, and the bound of its duals."""
        model, rates = self.model, self.model.tuning.costs
        self.lower, self.upper = with_free_edges(self._node_bounds, self.edges)
        costs = self._iterate()
        lagrangian = Lagrangian(self, np.append(self._duals.values, self._set_duals.values))
        reduced = lagrangian.reduced_costs
        point = Point(self._y.values, *model.ends(self.edges), self._x.values, reduced)
        self._renew_sets(point)
        scales = lagrangian.travel_weight * costs + self._scales[point.tails]
        self._renew_edges(reduced / scales, lagrangian.wanted_edges)
        self.work.proof += rates.round + rates.round_node * model.size
        return point, lagrangian

    def charges(self, duals: Floats) -> Charges:
        demands, charged = self.sets.demands, duals > 0
        table = self._table(self.sets.sides.chosen(charged))
        charges = table.charges(duals[charged], (demands.sizes == 0)[charged].astype(float))
        # Links whose duals sum to no more than their set's make a mean of its subtour cuts.
        totals = np.bincount(owners := demands.owners, self._links, len(duals))
        shares = np.divide(duals, totals, out=np.ones(len(duals)), where=totals > duals)
        linked = np.bincount(demands.nodes, self._links * shares[owners], self.model.size)
        magnitude = charges.magnitude + float(duals @ demands.sizes)
        return charges._replace(per_node=charges.per_node - linked, magnitude=magnitude)

    def reduce(self, lagrangian: Lagrangian) -> None:
        """Rule out the nodes and edges that the duals of one of its rounds allow."""
        lower, upper, self.candidates = lagrangian.fixings()
        self._node_bounds = lower[: self.model.size], upper[: self.model.size]

    def split(self) -> list["FirstOrder"]:
        """One LP that skips a partly visited set, and one that enters it; none if no set is."""
        model, tuning, demands = self.model, self._tuning, self.sets.demands
        owners, count, visits = demands.owners, len(demands.sizes), self._y.values
        most = np.zeros(count)
        np.maximum.at(most, owners, visits[demands.nodes])
        doubts = np.minimum(most, 1 - most)
        doubts[owners[self._node_bounds[0][demands.nodes]]] = 0
        worth = model.form.penalties + self._duals.values[model.degree_rows] * model.prizes
        stakes = np.bincount(owners, (worth * visits)[demands.nodes], count) / most.clip(ZERO)
        scores = (doubts > tuning.least_doubt) * doubts * stakes * self._set_duals.values**0.5
        if not scores.any():
            return []
        chosen = np.arange(count) == scores.argmax()
        skipping, entering, own = self._copy(), self._copy(), chosen[owners]
        lower, upper = self._node_bounds
        skipping._node_bounds = lower, upper & ~np.isin(np.arange(model.size), demands.nodes[own])
        rest = NodeLists(demands.nodes[~own], demands.sizes * ~chosen)
        entering.sets, entering._links = self.sets._replace(demands=rest), self._links[~own]
        entering._entered = np.append(self._entered, self.sets.keys[chosen])
        return [skipping, entering]

    def _copy(self) -> "FirstOrder":
        new = copy(self)
        new._y, new._x, new._z = copy(self._y), copy(self._x), copy(self._z)
        new._duals, new._set_duals = copy(self._duals), copy(self._set_duals)
        new._links = self._links.copy()
        return new

    def snapshot(self) -> Snapshot:
        """Much the same LP in plain cuts: the strongest link of each set, and of each node."""
        demands, sides = self.sets.demands, self.sets.sides.split()
        owners, least = demands.owners, self._tuning.least_link * self._scales[demands.nodes]
        links = np.flatnonzero(self._links > least)
        links = links[np.argsort(-self._links[links], kind="stable")]
        firsts = (np.unique(ends[links], return_index=True)[1] for ends in (owners, demands.nodes))
        links = links[np.union1d(*firsts)]
        entered = np.isin(self.sets.keys, self._entered)
        forced = np.flatnonzero(((demands.sizes == 0) & (self._set_duals.values > 0)) | entered)
        cuts = [Cut((sides[index],), (), 1, is_branch=entered[index]) for index in forced]
        cuts += [Cut((sides[owners[link]],), (demands.nodes[[link]],), 0) for link in links]
        bounds = with_free_edges(self._node_bounds, self.edges)
        return Snapshot(self.edges, *bounds, cuts, None, self.candidates)

    def _table(self, sides: NodeLists) -> CutTable:
        forms = np.where(sides.sizes <= self._tuning.largest_inner_set, INNER, CROSSING)
        return CutTable(self.model.size, *sides, forms, np.arange(len(forms), dtype=np.int32))

    def _iterate(self) -> Floats:
        """Improve the values and the duals. Gives the edges' costs."""
        model, tuning, demands = self.model, self._tuning, self.sets.demands
        count, owners = len(demands.sizes), demands.owners
        # Only the links that bind, or are near to it, are worth their rows.
        near = np.maximum(tuning.link_share * self._z.values, tuning.noise)
        links = np.flatnonzero((self._links > 0) | (self._y.sizes[demands.nodes] > near[owners]))
        owners = owners[links]
        parts, costs = edge_entries(model, self.edges, model.size)
        matrix = joined(
            node_entries(model) + parts + self._set_entries(owners, demands.nodes[links])
        )
        zeros = np.zeros(model.degree_rows), np.zeros(count + len(links))
        lp = Pdhg(
            *matrix,
            np.concatenate([zeros[0], least_values(model), zeros[1]]),
            model.degree_rows,
            np.concatenate(
                [-model.form.penalties, model.form.travel_weight * costs, np.zeros(count)]
            ),
            np.append(self.lower, demands.sizes == 0).astype(float),
            np.append(self.upper, np.ones(count)),
        )
        shared = self._set_duals.sizes[owners] / np.bincount(owners)[owners]
        linked = Unknowns(self._links[links], self._links[links] + shared)
        columns, rows = (self._y, self._x, self._z), (self._duals, self._set_duals, linked)
        values, duals = lp.iterate(
            np.concatenate([each.values for each in columns]),
            np.concatenate([each.values for each in rows]),
            np.concatenate([each.sizes for each in columns]) + tuning.least_value_size,
            np.concatenate([each.sizes for each in rows]) * tuning.dual_share,
            tuning.iterations,
        )
        duals[model.degree_rows :].clip(0, out=duals[model.degree_rows :])  # or no bound holds
        for each, new in zip(columns, _split(values, columns), strict=True):
            each.values, each.sizes = new, np.maximum(new, tuning.memory * each.sizes)
        for each, new in zip(rows, _split(duals, rows), strict=True):
            size = np.abs(new) + tuning.move_weight * np.abs(new - each.values)
            each.values, each.sizes = new, size + tuning.memory * (each.sizes - size)
        self._duals.sizes = np.maximum(self._duals.sizes, self._least_sizes)
        self._links[links] = linked.values
        rates = model.tuning.costs
        self.work.proof += len(matrix[0]) * (rates.nonzero + rates.iteration * tuning.iterations)
        return costs

    def _set_entries(self, owners: Nodes, linked: Nodes) -> list[Entries]:
        """Those of the sets' rows, and of the links from these sets to these nodes."""
        model, count = self.model, len(self.sets.keys)
        nodes, sets = np.arange(model.size, dtype=np.int32), np.arange(count, dtype=np.int32)
        tails, heads = model.ends(self.edges)
        table, first_z = self._table(self.sets.sides), model.size + len(self.edges)
        columns, rows, values = table.entries(np.append(nodes, tails), np.append(nodes, heads))
        links = model.first_cut + count + np.arange(len(owners), dtype=np.int32)
        return [
            (model.first_cut + rows, columns, values),
            (model.first_cut + sets, first_z + sets, -np.ones(count)),
            (links, first_z + owners, np.ones(len(links))),
            (links, linked, -np.ones(len(links))),
        ]

    def _renew_sets(self, point: Point) -> None:
        kept, new = self._set_duals.values > 0, self._finder.violated(point)
        kept |= np.isin(self.sets.keys, self._entered)
        new = new.chosen(~np.isin(new.keys, self.sets.keys[kept]))
        self._links = np.append(
            self._links[kept.repeat(self.sets.demands.sizes)], np.zeros(len(new.demands.nodes))
        )
        self.sets = self.sets.chosen(kept).joined(new)
        self._z.renew(kept, new.needs, new.needs)
        self._set_duals.renew(kept, np.zeros(len(new.keys)), self._tuning.set_scale * new.widths)

    def _renew_edges(self, dearness: Floats, new: Edges) -> None:
        cheap = among_least(dearness, self._tuning.kept_edges * self.model.degree_rows)
        kept = cheap | (self._x.sizes > self._tuning.least_edge_size)
        self.edges = np.append(self.edges[kept], new)
        self._x.renew(kept, np.zeros(len(new)), np.zeros(len(new)))


def _split(values: Floats, parts: tuple[Unknowns, ...]) -> list[Floats]:
    return np.split(values, np.cumsum([len(part.values) for part in parts[:-1]]))
