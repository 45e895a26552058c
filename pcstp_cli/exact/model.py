"""The instance as the proof sees it: tours of three nodes or more that beat the best one."""

import math
from collections import defaultdict

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.problem import Problem
from pcstp_cli.exact.tuning import TUNING, Tuning
from pcstp_cli.model.arrays import Edges, Flags, Floats, Nodes
from pcstp_cli.model.instance import Instance
from pcstp_cli.runtime.incumbent import Incumbent

# With real data, a tour is not looked for unless it is better by this share.
NEGLIGIBLE = 1e-9


class Model:
    """The data of the formulation, and the objective that a better tour must reach."""

    def __init__(
        self, instance: Instance, problem: Problem, incumbent: Incumbent, tuning: Tuning = TUNING
    ) -> None:
        self.instance, self.problem = instance, problem
        self.incumbent, self.tuning = incumbent, tuning
        self.size, self.depot, self.symmetric = instance.size, instance.depot, instance.symmetric
        self.degree_rows = self.size if self.symmetric else 2 * self.size
        self.unit = _objective_unit(instance)
        self.prizes, self.min_prize = _prize_row(instance)

    @property
    def cutoff(self) -> float:
        """A subproblem with a bound above this holds no tour worth finding."""
        best = self.incumbent.objective
        if self.incumbent.best is None:
            return math.nextafter(self.problem.forbidden, 0)
        return best - self.unit if self.unit else best * (1 - NEGLIGIBLE)

    @property
    def ceiling(self) -> float:
        """A bound on the tours beyond the cutoff. It also gives the scale, as it is never 0."""
        return self.cutoff + self.unit

    def overall_bound(self, bound: float) -> float:
        """From a bound on the tours within the cutoff to a bound on all tours."""
        return self.ceiling if bound > self.cutoff else self.round_up(bound)

    def round_up(self, bound: float) -> float:
        """The least objective from this bound on that a tour can have."""
        return -(-math.ceil(bound) // self.unit) * self.unit if self.unit else bound

    def ends(self, edges: Edges) -> tuple[Nodes, Nodes]:
        tails, heads = np.divmod(edges, self.size)
        return tails.astype(np.int32), heads.astype(np.int32)

    def edges_of(self, tour: Nodes) -> Edges:
        tails, heads = tour.astype(np.int64), np.roll(tour, -1).astype(np.int64)
        if self.symmetric:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        return np.asarray(tails * self.size + heads)

    def follow(self, edges: Edges) -> Individual:
        """The tour that starts at the depot and goes along these edges while it can."""
        neighbours: defaultdict[int, list[int]] = defaultdict(list)
        for edge in edges.tolist():
            tail, head = divmod(edge, self.size)
            neighbours[tail].append(head)
            if self.symmetric:
                neighbours[head].append(tail)
        tour, node = {self.depot: None}, self.depot
        while onward := [other for other in neighbours[node] if other not in tour]:
            node = onward[0]
            tour[node] = None
        return Individual(self.problem, list(tour))

    def indispensable_nodes(self) -> Flags:
        """Those that are required, that the prize needs, or whose penalty is past the cutoff."""
        instance = self.instance
        nodes = instance.required | (instance.penalties > self.cutoff)
        if instance.integer_prizes:
            nodes |= instance.total_prize - instance.prizes < instance.enough_prize
        return nodes

    def short_tours(self) -> list[Individual]:
        """The depot alone, and the best tour of the depot and one node."""
        instance, depot = self.instance, self.depot
        nodes = np.delete(np.arange(self.size), depot)
        required = instance.required[nodes]
        enough = instance.prizes[nodes] + instance.prizes[depot] >= self.problem.min_prize
        nodes = nodes[enough & (required == required.sum())]
        costs = instance.leg_costs(depot, nodes) + instance.leg_costs(nodes, depot)
        best = nodes[np.argsort(costs - instance.penalties[nodes], kind="stable")[:1]]
        return [Individual(self.problem, tour) for tour in ([depot], [depot, *best])]


def _objective_unit(instance: Instance) -> int:
    """A whole number that divides every objective, or 0 for real data."""
    if not instance.integer_objective:
        return 0
    if instance.costs is None:
        return 1
    unit = _common_divisor(instance.penalties)
    for row in instance.costs:
        if unit == 1:
            break
        unit = math.gcd(unit, _common_divisor(row[row < np.inf]))
    return unit or 1


def _prize_row(instance: Instance) -> tuple[Floats, float]:
    """The prize constraint, tightened, and scaled by a power of two so that nothing is rounded."""
    needed = instance.enough_prize
    prizes = np.minimum(instance.prizes, needed)
    if instance.integer_prizes and (divisor := _common_divisor(prizes)):
        needed = -(-needed // divisor) * divisor
    _, exponent = math.frexp(prizes.max())
    return np.ldexp(prizes, -exponent), math.ldexp(needed, -exponent)


def _common_divisor(whole_numbers: Floats) -> int:
    return int(np.gcd.reduce(whole_numbers.astype(np.int64)))
