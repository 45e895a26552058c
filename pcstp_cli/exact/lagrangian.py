"""The bound that any duals give over the whole graph. Nothing here trusts the LP solver.

Moving every row into the objective leaves a problem in which each node and each edge is chosen
by itself, by the sign of its reduced cost. Its value is a lower bound whatever the duals are,
provided that those of the inequalities are not negative.
"""

import sys
from itertools import compress

import numpy as np

from pcstp_cli._ext.exact.pricing import Pricer
from pcstp_cli.exact.cuts import DEMAND, CutTable
from pcstp_cli.exact.relaxation import Relaxation
from pcstp_cli.model.arrays import Edges, Flags, Floats


class Lagrangian:
    """The bound on the LP's subproblem under these duals, and the reduced costs."""

    def __init__(self, lp: Relaxation, duals: Floats) -> None:
        model = self._model = lp.model
        self._edges, self._candidates = lp.edges, lp.candidates
        self._lower, self._upper = lp.lower, lp.upper
        self._relax(lp, duals)
        size, costs = model.size, self._pricer.reduced_costs(lp.edges)
        taken = lp.lower[size:] | (lp.upper[size:] & (costs < 0))
        nodes = np.minimum(self._visit, self._skip)
        self.reduced_costs = costs  # of the LP's edges
        self.lp_bound = self._constant + float(nodes.sum() + costs[taken].sum()) - self._margin
        self.wanted_edges, negative = self._pricer.cheapest(
            lp.candidates, np.sort(lp.edges), -self._margin / size, model.tuning.lp.new_edges
        )
        # The last factor covers the rounding in a sum of up to n² terms.
        self.bound = self.lp_bound + negative * (1 + size * size * sys.float_info.epsilon)
        rates = model.tuning.costs
        lp.work.proof += rates.pricing + rates.pricing_step * self._pricer.steps

    def _relax(self, lp: Relaxation, duals: Floats) -> None:
        """Work out the constant, what it costs to visit or skip each node, and the potentials."""
        model, size, prize_row = self._model, self._model.size, self._model.degree_rows
        leaving, entering = duals[:size], duals[prize_row - size : prize_row]
        prize_dual, cut_duals = max(float(duals[prize_row]), 0), duals[model.first_cut :]
        table = CutTable(size, list(compress(lp.cuts, cut_duals > 0)))
        cut_duals = cut_duals[cut_duals > 0]
        weights, constants = cut_duals[table.rows], cut_duals * table.constants
        self._constant = prize_dual * model.min_prize + float(constants.sum())
        per_length = limit = 0.0
        if model.form.limited:
            per_length = max(float(duals[prize_row + 1]), 0) * model.length_factor
            limit = per_length * model.max_length
        self._constant -= limit
        service = per_length * model.form.service

        terms = leaving, entering, prize_dual * model.prizes, weights * table.sizes, constants
        magnitude = sum(float(np.abs(term).sum()) for term in (*terms, service))
        magnitude += model.ceiling + limit
        # More than all rounding errors together: no sum is longer than a node has sets.
        self._margin = 8 * (table.incidence.depth + 16) * sys.float_info.epsilon * magnitude

        per_node, per_end, _ = weights * table.coefficients.T
        visit = leaving + entering - prize_dual * model.prizes - table.node_sums(per_node) + service
        present, absent = lp.lower[:size], ~lp.upper[:size]
        self._skip = np.where(present, np.inf, model.form.penalties)
        # What a visit costs beyond the penalty moves to the node's two edges. That leaves the
        # node's term as it was, and spares pricing many edges that could not help.
        excess = (visit - self._skip).clip(0)
        self._visit = np.where(absent, np.inf, visit - excess)
        shift = np.where(absent, -np.inf, table.node_sums(per_end) - excess / 2)
        self._pricer = Pricer(
            model.problem,
            lp.stop.deadline,
            model.form.travel_weight + per_length,
            model.longest_leg,
            leaving + shift,
            entering + shift,
            table.incidence,
            np.where(table.forms == DEMAND, 0, weights),
        )

    def cheapest_edges(self, per_node: int) -> tuple[Edges, Floats]:
        """Each node's edges of least reduced cost among all that the LP lacks, and those costs."""
        edges, _ = self._pricer.cheapest(None, np.sort(self._edges), np.inf, per_node)
        return edges, self._pricer.reduced_costs(edges)

    def fixings(self) -> tuple[Flags, Flags, Edges | None]:
        """What holds in each tour within the cutoff: the LP's column bounds, and the candidates.

        A choice that by itself lifts the bound above the cutoff is ruled out.
        """
        model, tuning = self._model, self._model.tuning.lp
        gap = model.cutoff - self.bound + self._margin
        needed = np.append(self._skip - self._visit, -self.reduced_costs) > gap
        lower, upper = self._lower | (needed & self._upper), self._upper.copy()
        found = self._pricer.below(self._candidates, gap, tuning.most_candidates * model.size)
        if found is None:
            return lower, upper, self._candidates
        edges, costs = found
        cheapest = np.full(model.size, np.inf)
        for ends in model.ends(edges):
            np.minimum.at(cheapest, ends, costs)
        for ends in model.ends(self._edges[self._lower[model.size :]]):
            cheapest[ends] = 0  # the bound already pays for a fixed edge
        upper[: model.size] &= lower[: model.size] | (2 * cheapest <= gap)
        # A list that is hardly shorter is not worth its memory; subproblems share the old one.
        if self._candidates is not None and len(edges) > tuning.shorter_list * len(
            self._candidates
        ):
            edges = self._candidates
        return lower, upper, edges
