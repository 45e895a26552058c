"""Turns an LP solution into the cuts that it violates."""

import numpy as np

from pcstp_cli._ext.core.deadline import Deadline
from pcstp_cli._ext.exact.separation import low_prize_sets, nearest_visited, subtours
from pcstp_cli.exact.combs import CombFinder
from pcstp_cli.exact.cut_pool import CutPool
from pcstp_cli.exact.cuts import Cut
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.subtour_sets import smaller_side
from pcstp_cli.exact.support import ZERO, Point, Support, is_whole
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.runtime.clock import Work


class Separator:
    """The searches for violated cuts."""

    def __init__(self, model: Model, deadline: Deadline, work: Work) -> None:
        self._tuning, self._costs = model.tuning.cuts, model.tuning.costs
        self._model, self._deadline, self._work = model, deadline, work
        self._combs, self._pool = CombFinder(model.tuning, deadline, work), CutPool(model, work)
        self._few_cuts = min(self._tuning.few_cuts, model.size / self._tuning.nodes_per_few_cut)
        self._most_tries = model.size // self._tuning.nodes_per_comb_try

    def cuts(self, point: Point, *, at_root: bool) -> list[Cut]:
        tuning = self._tuning
        self._work.proof += self._costs.separation + self._costs.separation_node * self._model.size
        shrinking = point.shrinking()
        graph = Support.of(shrinking)
        cuts = self._edge_cuts(graph, point.visits) + self._prize_cuts(graph)
        shrinking.merge_tight(self._model.depot)
        cuts += self._subtour_cuts(Support.of(shrinking), point)
        if len(cuts) < self._few_cuts and not is_whole(point.uses).all():
            pooled = self._pool.violated(point, tuning.violation)
            cuts += pooled
            if len(pooled) < tuning.few_pooled:
                most = tuning.root_comb_tries if at_root else tuning.comb_tries
                # Off a map, plain blossoms raise the bound as much as combs do.
                tries = min(most, self._most_tries) if self._model.is_map else 0
                combs = self._combs.violated(point, tries)
                self._pool.add(combs)
                cuts += combs
        self._work.proof += self._costs.cut * len(cuts)
        return cuts

    def _edge_cuts(self, graph: Support, visits: Floats) -> list[Cut]:
        """An edge is used no more than either end is visited."""
        least = np.minimum(visits[graph.tails], visits[graph.heads])
        violated = graph.values > least + self._tuning.violation
        ends = np.column_stack([graph.tails[violated], graph.heads[violated]])
        return [Cut((pair,), (pair[[visits[pair].argmax()]],), 0) for pair in ends]

    def _subtour_cuts(self, graph: Support, point: Point) -> list[Cut]:
        """A tour enters each set that holds a visited node but not the depot."""
        model, tuning, visits = self._model, self._tuning, point.visits
        network, depot = graph.network(), graph.groups[model.depot]
        most_visited = visits[graph.most_visited(visits)]
        found = subtours(network, depot, most_visited, tuning.violation, self._deadline)
        self._work.proof += self._costs.separation_arc * network.steps
        if not found:
            return []
        found.sort(key=lambda cut: -cut[0])
        count = tuning.subtour_cuts + model.size // tuning.nodes_per_subtour_cut
        # Each set takes in the unvisited nodes near it, or the LP would dodge the cut by one.
        lengths = np.maximum(point.reduced_costs, 0)
        owners = nearest_visited(visits > ZERO, point.tails, point.heads, lengths)
        return [
            self._subtour_cut(graph.holds(vertices)[owners], visits)
            for _, vertices in found[: min(count, tuning.most_subtour_cuts)]
        ]

    def _subtour_cut(self, inside: Flags, visits: Floats) -> Cut:
        if self._model.form.prizes[~inside].sum() < self._model.enough_prize:
            return entry_cut(inside)
        node = np.array([(visits * inside).argmax()], np.int32)
        return Cut((smaller_side(inside),), (node,), 0)

    def _prize_cuts(self, graph: Support) -> list[Cut]:
        """A tour leaves each set that holds the depot but too little prize."""
        model, network = self._model, graph.network()
        found = low_prize_sets(
            network, model.depot, model.form.prizes, model.enough_prize, self._tuning.violation
        )
        self._work.proof += self._costs.separation_arc * network.steps
        return [entry_cut(~graph.holds(nodes)) for _, nodes in found[-self._tuning.prize_cuts :]]


def entry_cut(inside: Flags, *, is_branch: bool = False) -> Cut:
    """The tour enters this set, which does not hold the depot."""
    return Cut((smaller_side(inside),), (), 1, is_branch=is_branch)
