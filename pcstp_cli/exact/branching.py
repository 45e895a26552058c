"""Chooses how to split a subproblem: on a region, a node or an edge."""

from collections.abc import Generator, Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from pcstp_cli.exact.lagrangian import Lagrangian
from pcstp_cli.exact.relaxation import Decision, Relaxation, Solution
from pcstp_cli.exact.separation import entry_cut
from pcstp_cli.exact.support import ZERO
from pcstp_cli.model.arrays import Floats

Name = tuple[str, int]


class Split(NamedTuple):
    """A quantity that is 0 or 1 in any tour, and its value in the LP solution."""

    name: Name
    value: float
    sides: tuple[Decision, Decision]  # 0, then 1

    @property
    def distances(self) -> Floats:
        return np.array([self.value, 1 - self.value])


class Trial(NamedTuple):
    """Where a few pivots led under a decision."""

    decision: Decision
    objective: float
    duals: Floats


def edge_split(edge: int, value: float) -> Split:
    return Split(("edge", edge), value, (Decision(False, edge=edge), Decision(True, edge=edge)))


def node_split(node: int, value: float) -> Split:
    nodes = np.array([node], np.int32)
    return Split(("node", node), value, (Decision(False, nodes), Decision(True, nodes)))


class Brancher:
    """Strong branching on a few splits, chosen by their LP values and their pseudo-costs."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp, self._tuning = lp, lp.model.tuning.tree
        self._pseudo_costs: dict[Name, Floats] = {}  # the gain per unit, down and up
        self._calls, self._spent = 0, 0.0  # of `choose`, and the work of its trials

    def choose(self, solution: Solution) -> Generator[None, None, list[tuple[float, Decision]]]:
        """The two sides of a split of a fractional solution, each with a bound on it."""
        gap = self._lp.model.cutoff - solution.objective
        splits, tuning, work = self._splits(solution), self._tuning, self._lp.work
        if gap <= 0:
            return [(0, side) for side in splits[0].sides]

        def score(gains: Floats) -> float:
            return float((gains / gap).clip(self._tuning.least_gain, 1).prod())

        known = [split for split in splits if split.name in self._pseudo_costs]
        known.sort(key=lambda split: -score(self._pseudo_costs[split.name] * split.distances))
        new = [split for split in splits if split.name not in self._pseudo_costs]
        in_turn = (split for pair in zip_longest(known, new) for split in pair if split)
        # The dearer a subproblem is, the more it pays to choose well.
        self._calls += 1
        budget = tuning.probing_share * (work.proof - self._spent) / self._calls
        probed: list[tuple[float, list[Trial]]] = []
        started = work.proof
        for split in islice(in_turn, tuning.most_probed):
            if len(probed) >= tuning.least_probed and work.proof - started > budget:
                break
            trials = [self._try(side) for side in split.sides]
            gains = np.array([trial.objective - solution.objective for trial in trials]).clip(
                0, gap
            )
            self._learn(split, gains)
            probed.append((score(gains), trials))
            yield
            if gains.max() >= gap:
                break
        self._spent += work.proof - started
        _, trials = max(probed, key=lambda pair: pair[0])
        return [(self._bound(trial), trial.decision) for trial in trials]

    def _try(self, decision: Decision) -> Trial:
        lp = self._lp
        with lp.trying(decision):
            lp.iterate(self._tuning.probe_pivots, lp.model.cutoff)
            solution = lp.solution()
            return Trial(decision, solution.objective, solution.duals)

    def _bound(self, trial: Trial) -> float:
        """Even unfinished duals give a bound, and it often spares the side an LP of its own."""
        with self._lp.trying(trial.decision):
            return Lagrangian(self._lp, trial.duals).bound

    def _learn(self, split: Split, gains: Floats) -> None:
        rates = gains / split.distances
        self._pseudo_costs[split.name] = (self._pseudo_costs.get(split.name, rates) + rates) / 2

    def _splits(self, solution: Solution) -> list[Split]:
        """Regions, then nodes, then edges; those that are nearest ½ and dearest come first."""
        model, visits, uses = self._lp.model, solution.visits, solution.uses
        tuning, (tails, heads) = self._tuning, model.ends(solution.edges)
        costs = model.form.leg_costs(tails, heads).clip(max=model.longest_leg)
        travel = np.bincount(np.append(tails, heads), np.tile(costs * uses, 2), model.size)
        nodes = [
            node_split(node, visits[node])
            for node in _fractional(visits, travel / visits.clip(ZERO))
        ]
        edges = [
            edge_split(int(solution.edges[i]), uses[i])
            for i in _fractional(uses, costs + costs.mean() / tuning.edge_cost_divisor)
        ]
        regions = list(islice(self._regions(solution), tuning.regions))
        likely = regions + nodes[: tuning.nodes] + edges[: tuning.edges]
        others = nodes[tuning.nodes :] + edges[tuning.edges :]
        return likely + [split for split in others if split.name in self._pseudo_costs]

    def _regions(self, solution: Solution) -> Iterator[Split]:
        """Either no node of a set is visited, or the tour enters it.

        On a map, ruling out one node changes little, since its neighbour takes its place. The
        sets come from the binding subtour cuts, where the LP enters as much as it visits.
        """
        model, cuts = self._lp.model, solution.cuts
        regions = []
        for cut, dual in zip(cuts, solution.duals[model.first_cut :].tolist(), strict=True):
            if dual > 0 and len(cut.sets) == len(cut.demands) == 1 and len(cut.sets[0]) > 2:
                node, members = int(cut.demands[0][0]), cut.sets[0]
                doubt = min(solution.visits[node], 1 - solution.visits[node])
                if doubt > self._tuning.least_region_doubt:
                    regions.append((doubt * len(members) * dual**0.5, node, members))
        seen = set()
        for _, node, members in sorted(regions, key=lambda region: -region[0]):
            inside = np.zeros(model.size, bool)
            inside[members] = True
            inside ^= inside[model.depot]
            if node not in seen and not self._lp.lower[: model.size][inside].any():
                seen.add(node)
                down = Decision(False, np.flatnonzero(inside).astype(np.int32))
                up = Decision(cut=entry_cut(inside, is_branch=True))
                yield Split(("region", node), solution.visits[node], (down, up))


def _fractional(values: Floats, importance: Floats) -> list[int]:
    doubt = np.minimum(values, 1 - values)
    places = np.flatnonzero(doubt > ZERO)
    return list(places[np.argsort(-(doubt * importance)[places], kind="stable")].tolist())
