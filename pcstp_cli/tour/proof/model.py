"""The instance as the proof sees it: tours of three nodes or more that beat the best one."""

import math
import sys
from collections import defaultdict
from functools import cached_property

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.tour.proof.balls import Balls
from pcstp_cli.model.arrays import Edges, Flags, Floats, Nodes
from pcstp_cli.model.reachability import out_of_reach
from pcstp_cli.tour.form import StandardForm
from pcstp_cli.tour.proof.tuning import TUNING, Tuning
from pcstp_cli.tour.run import TourIncumbent

# With real data, a tour is not looked for unless it is better by this share.
NEGLIGIBLE = 1e-9
EPSILON = sys.float_info.epsilon


class Model:
    """The data of the formulation, and the objective that a better tour must reach."""

    def __init__(
        self,
        form: StandardForm,
        problem: Problem,
        incumbent: TourIncumbent,
        tuning: Tuning = TUNING,
    ) -> None:
        self.form, self.problem, self.incumbent, self.tuning = form, problem, incumbent, tuning
        self.size, self.depot, self.symmetric = form.size, form.depot, form.symmetric
        self.is_map = True  # until the search has measured the costs
        # The degree rows come first, then the prize's, then the length's if there is a limit.
        self.degree_rows = self.size if self.symmetric else 2 * self.size
        self.first_cut = self.degree_rows + (2 if form.limited else 1)
        self.unit = _objective_unit(form)
        self.prizes, self.min_prize = _prize_row(form)
        # More than the rounding error in a running sum of real prizes.
        exact = form.instance.integer_prizes
        self._prize_noise = 0 if exact else 2 * self.size * EPSILON * form.instance.total_prize
        # No tour is as long as a forbidden leg and all service together.
        self.max_length = min(form.instance.allowed_length, problem.forbidden + form.service.sum())
        # A power of two that brings a leg near 1 in the length's row, and rounds nothing.
        self.length_factor = math.ldexp(1, -math.frexp(self.max_length / self.size)[1])

    @property
    def cutoff(self) -> float:
        """A subproblem with a bound above this holds no tour worth finding."""
        best, form = self.incumbent.objective, self.form
        if self.incumbent.best is not None:
            return best - (self.unit or NEGLIGIBLE * self.incumbent.magnitude)
        if form.travel_weight:
            return math.nextafter(self.problem.forbidden, 0)
        return 2 * float(form.penalties.sum()) or 1.0

    @property
    def longest_leg(self) -> float:
        """No tour within the cutoff has a dearer leg."""
        longest = min(self.max_length, math.nextafter(self.problem.forbidden, 0))
        return min(longest, self.cutoff) if self.form.travel_weight else longest

    @property
    def enough_prize(self) -> float:
        """What each tour within the cutoff collects, at least."""
        instance = self.form.instance
        if self.form.travel_weight:
            return instance.enough_prize
        return max(instance.enough_prize, self.form.reported(self.cutoff) - self.form.noise)

    @property
    def least_prize_sum(self) -> float:
        """A running sum of prizes that is below this is too little, despite its rounding."""
        return self.enough_prize - self._prize_noise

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
        form, instance = self.form, self.form.instance
        nodes = form.required | (form.penalties > self.cutoff)
        if instance.integer_prizes:
            nodes |= instance.total_prize - form.prizes < instance.enough_prize
        return nodes

    @cached_property
    def reachable(self) -> Flags:
        """All but those that are too far away for the length limit."""
        form = self.form
        if not form.limited:
            return np.ones(self.size, bool)
        far = out_of_reach(form.instance, np.ones(form.stops, bool))
        return ~np.pad(far, (0, self.size - form.stops))

    @cached_property
    def balls(self) -> Balls | None:
        """For pricing on a large map."""
        placed = self.form.instance.costs is None
        return Balls(self.problem) if placed and self.size >= self.tuning.least_ball_tree else None

    def short_tours(self) -> list[Individual]:
        """The shortest route, and the best tour of the depot and one node."""
        form, problem, depot = self.form, self.problem, self.depot
        nodes = np.delete(np.arange(self.size), depot)
        travel = form.leg_costs(depot, nodes) + form.leg_costs(nodes, depot)
        feasible = (travel < np.inf) & (form.required[nodes] == form.required[nodes].sum())
        feasible &= form.prizes[nodes] + form.prizes[depot] >= problem.min_prize
        feasible &= travel + form.service[nodes] + form.service[depot] <= problem.max_length
        nodes, travel = nodes[feasible], travel[feasible]
        best = nodes[np.lexsort((travel, form.travel_weight * travel - form.penalties[nodes]))[:1]]
        return [Individual(problem, tour) for tour in (form.tour_of([depot]), [depot, *best])]


def _objective_unit(form: StandardForm) -> int:
    """A whole number that divides every objective, or 0 for real data."""
    if not form.integer_objective:
        return 0
    unit, costs = _common_divisor(form.penalties), form.instance.costs
    if not form.travel_weight:
        return unit or 1
    if costs is None:
        return 1
    for row in costs:
        if unit == 1:
            break
        unit = math.gcd(unit, _common_divisor(row[row < np.inf]))
    return unit or 1


def _prize_row(form: StandardForm) -> tuple[Floats, float]:
    """The prize constraint, tightened, and scaled by a power of two so that nothing is rounded."""
    needed = form.instance.enough_prize
    prizes = np.minimum(form.prizes, needed)
    if form.instance.integer_prizes and (divisor := _common_divisor(prizes)):
        needed = -(-needed // divisor) * divisor
    _, exponent = math.frexp(prizes.max())
    return np.ldexp(prizes, -exponent), math.ldexp(needed, -exponent)


def _common_divisor(whole_numbers: Floats) -> int:
    return int(np.gcd.reduce(whole_numbers.astype(np.int64)))
