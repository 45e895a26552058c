"""Chooses how to split a subproblem: on a region, a node or an edge."""

from collections.abc import Generator, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from pcstp_cli.model.arrays import Floats
from pcstp_cli.tour.proof.errors import SolverError
from pcstp_cli.tour.proof.lagrangian import Lagrangian
from pcstp_cli.tour.proof.relaxation import Decision, LpResult, Relaxation
from pcstp_cli.tour.proof.separation import entry_cut
from pcstp_cli.tour.proof.support import ZERO

Split = tuple[Decision, Decision]  # a quantity that is 0 or 1 in any tour is 0, or is 1

LEAST_GAIN = 1e-3  # of the absolute gap; it keeps one side's zero from hiding the other's gain


class Trial(NamedTuple):
    """Where a few pivots led under a decision."""

    decision: Decision
    objective: float
    duals: Floats


def edge_split(edge: int) -> Split:
    return Decision(False, edge=edge), Decision(True, edge=edge)


def node_split(node: int) -> Split:
    nodes = np.array([node], np.int32)
    return Decision(False, nodes), Decision(True, nodes)


def around_tour(lp: Relaxation, solution: LpResult) -> list[Decision]:
    """The solver's optimum is a tour, but rounding keeps the bound from confirming it.

    Its edges are then fixed one by one, until the subproblem holds that tour alone.
    """
    model = lp.model
    tour = model.follow(solution.whole_edges).tour
    edges = set(model.edges_of(tour).tolist())
    if len(tour) < 3 or not edges <= set(lp.edges[lp.upper[model.size :]].tolist()):
        raise SolverError("its solution breaks the constraints")
    free = edges - set(lp.edges[lp.lower[model.size :]].tolist())
    return list(edge_split(min(free))) if free else []


class Brancher:
    """Strong branching: a few pivots on each side of a few splits."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp, self._tuning = lp, lp.model.tuning

    def choose(self, solution: LpResult) -> Generator[None, None, list[tuple[float, Decision]]]:
        """The two sides of a split of a fractional solution, each with a bound on it."""
        splits, absolute_gap = self._splits(solution), self._lp.model.cutoff - solution.objective
        if absolute_gap <= 0:
            return [(0, side) for side in splits[0]]
        probed: list[tuple[float, list[Trial]]] = []
        for split in splits:
            trials = [self._try(side) for side in split]
            gains = np.array([trial.objective - solution.objective for trial in trials])
            probed.append((float((gains / absolute_gap).clip(LEAST_GAIN, 1).prod()), trials))
            yield
            if gains.max() >= absolute_gap:
                break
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

    def _splits(self, solution: LpResult) -> list[Split]:
        """Regions, then nodes, then edges; those that are nearest ½ and dearest come first."""
        model, visits, uses = self._lp.model, solution.visits, solution.uses
        tuning, (tails, heads) = self._tuning, model.ends(solution.edges)
        costs = model.form.leg_costs(tails, heads).clip(max=model.longest_leg)
        travel = np.bincount(np.append(tails, heads), np.tile(costs * uses, 2), model.size)
        nodes = _fractional(visits, travel / visits.clip(ZERO))[: tuning.probes_per_kind]
        edges = solution.edges[_fractional(uses, costs)[: tuning.probes]].tolist()
        regions = islice(self._regions(solution), tuning.probes_per_kind)
        return [*regions, *map(node_split, nodes), *map(edge_split, edges)][: tuning.probes]

    def _regions(self, solution: LpResult) -> Iterator[Split]:
        """Either no node of a set is visited, or the tour enters it.

        On a map, ruling out one node changes little, since its neighbour takes its place. The
        sets come from the binding subtour cuts, where the LP enters as much as it visits.
        """
        model, cuts = self._lp.model, solution.cuts
        fractions = np.minimum(solution.visits, 1 - solution.visits).tolist()
        regions = []
        for cut, dual in zip(cuts, solution.duals[model.first_cut :].tolist(), strict=True):
            if dual > 0 and len(cut.sets) == len(cut.demands) == 1 and len(cut.sets[0]) > 2:
                node, members = cut.demands[0].item(0), cut.sets[0]
                if fractions[node] > self._tuning.least_fraction:
                    regions.append((fractions[node] * len(members) * dual**0.5, node, members))
        seen = set()
        for _, node, members in sorted(regions, key=lambda region: -region[0]):
            inside = np.zeros(model.size, bool)
            inside[members] = True
            if inside[model.depot]:
                inside = ~inside
            if node not in seen and not self._lp.lower[: model.size][inside].any():
                seen.add(node)
                down = Decision(False, np.flatnonzero(inside).astype(np.int32))
                yield down, Decision(cut=entry_cut(inside, is_branch=True))


def _fractional(values: Floats, importance: Floats) -> list[int]:
    fraction = np.minimum(values, 1 - values)
    places = np.flatnonzero(fraction > ZERO)
    return list(places[np.argsort(-(fraction * importance)[places], kind="stable")].tolist())
