"""Turns an LP solution into the cuts that it violates."""

import numpy as np

from pcstp_cli._ext.core.deadline import Deadline
from pcstp_cli._ext.exact.separation import blossoms, low_prize_sets, nearest_visited, subtours
from pcstp_cli.exact.cuts import Cut
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.relaxation import Solution
from pcstp_cli.exact.support import ZERO, Support
from pcstp_cli.model.arrays import Flags, Floats, Nodes
from pcstp_cli.runtime.clock import Work


class Separator:
    """The searches for violated cuts in one LP solution."""

    def __init__(
        self,
        model: Model,
        solution: Solution,
        reduced_costs: Floats,
        deadline: Deadline,
        work: Work,
    ) -> None:
        self._tuning, self._costs = model.tuning.cuts, model.tuning.costs
        self._deadline, self._work = deadline, work
        self._model, self._visits = model, solution.visits
        tails, heads = model.ends(solution.edges)
        self._support = Support.of(
            np.arange(model.size, dtype=np.int32), tails, heads, solution.uses
        )
        self._owners = nearest_visited(solution.visits > ZERO, tails, heads, reduced_costs.clip(0))

    def cuts(self) -> list[Cut]:
        self._work.proof += self._costs.separation + self._costs.separation_node * self._model.size
        cuts = self._edge_cuts() + self._subtour_cuts() + self._prize_cuts()
        return cuts + self._blossom_cuts() if len(cuts) < self._tuning.few_cuts else cuts

    def _edge_cuts(self) -> list[Cut]:
        """An edge is used no more than either end is visited."""
        graph, visits = self._support, self._visits
        ends = np.column_stack([graph.tails, graph.heads])
        violated = graph.values > visits[ends].min(axis=1) + self._tuning.violation
        return [Cut((pair,), (pair[[visits[pair].argmax()]],), 0) for pair in ends[violated]]

    def _subtour_cuts(self) -> list[Cut]:
        """A tour enters each set that holds a visited node but not the depot."""
        model, tuning = self._model, self._tuning
        graph = self._support.shrunk(model.depot)
        most_visited = np.zeros(graph.size)
        np.maximum.at(most_visited, graph.groups, self._visits)
        network, depot = graph.network(), graph.groups[model.depot]
        found = subtours(network, depot, most_visited, self._tuning.violation, self._deadline)
        self._work.proof += self._costs.separation_arc * network.steps
        found.sort(key=lambda cut: -cut[0])
        count = tuning.subtour_cuts + model.size // tuning.nodes_per_subtour_cut
        # Each set takes in the unvisited nodes near it, or the LP would dodge the cut by one.
        return [
            self._subtour_cut(graph.holds(vertices)[self._owners])
            for _, vertices in found[: min(count, tuning.most_subtour_cuts)]
        ]

    def _subtour_cut(self, inside: Flags) -> Cut:
        if self._model.form.prizes[~inside].sum() < self._model.enough_prize:
            return entry_cut(inside)
        nodes = np.flatnonzero(inside).astype(np.int32)
        return Cut((_smaller_side(inside),), (nodes[[self._visits[nodes].argmax()]],), 0)

    def _prize_cuts(self) -> list[Cut]:
        """A tour leaves each set that holds the depot but too little prize."""
        graph, model = self._support, self._model
        network = graph.network()
        found = low_prize_sets(
            network, model.depot, model.form.prizes, model.enough_prize, self._tuning.violation
        )
        self._work.proof += self._costs.separation_arc * network.steps
        return [entry_cut(~graph.holds(nodes)) for _, nodes in found[-self._tuning.prize_cuts :]]

    def _blossom_cuts(self) -> list[Cut]:
        """A tour crosses the border of a handle an even number of times."""
        graph = self._support
        network = graph.network(np.minimum(graph.values, 1 - graph.values).clip(0))
        found = blossoms(network, graph.values, self._tuning.violation, self._deadline)
        self._work.proof += self._costs.separation_arc * network.steps
        ends = np.column_stack([graph.tails, graph.heads])
        cuts = []
        for edges, handle in {tuple(edges): handle for _, handle, edges in found}.items():
            teeth = tuple(ends[list(edges)])
            sets = (_smaller_side(graph.holds(handle)), *teeth)
            cuts.append(Cut(sets, teeth, (1 - len(teeth)) / 2))
        return cuts


def entry_cut(inside: Flags, *, is_branch: bool = False) -> Cut:
    """The tour enters this set, which does not hold the depot."""
    return Cut((_smaller_side(inside),), (), 1, is_branch=is_branch)


def _smaller_side(inside: Flags) -> Nodes:
    """A tour enters a set as often as it enters the rest."""
    side = inside if 2 * np.count_nonzero(inside) <= len(inside) else ~inside
    return np.flatnonzero(side).astype(np.int32)
