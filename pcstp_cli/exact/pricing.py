"""Keeps the LP's few edges in step with the whole graph."""

import math
from collections.abc import Generator

import numpy as np

from pcstp_cli._ext.exact.pricing import Pricer
from pcstp_cli.exact.cuts import CutTable
from pcstp_cli.exact.errors import SolverError
from pcstp_cli.exact.lagrangian import Lagrangian
from pcstp_cli.exact.relaxation import NO_EDGES, Relaxation, Solution
from pcstp_cli.exact.simplex import Outcome
from pcstp_cli.exact.support import ZERO
from pcstp_cli.model.arrays import Edges, Flags


def first_edges(lp: Relaxation) -> Edges:
    """The best tour's edges, and the cheapest few at each node."""
    model, best, toured = lp.model, lp.model.incumbent.best, NO_EDGES
    if best is not None and best.size > 2:
        toured = np.sort(model.edges_of(best.tour))
    free, no_sets = np.zeros(model.size), CutTable(model.size, []).incidence
    pricer = Pricer(
        model.problem, lp.stop.deadline, 1, model.longest_leg, free, free, no_sets, np.empty(0)
    )
    cheapest, _ = pricer.cheapest(None, toured, np.inf, model.tuning.lp.first_edges)
    lp.work.proof += model.tuning.costs.pricing_step * pricer.steps
    return np.append(toured, cheapest)


def solve_and_price(
    lp: Relaxation, *, steepest_edge: bool
) -> Generator[None, None, tuple[Solution | None, Lagrangian]]:
    """There is no solution if the LP's edges hold none within the cutoff.

    In that case the bound is above the cutoff, or pricing has found edges to add.
    """
    model = lp.model
    pivots = max(model.tuning.lp.pivots_per_step, model.size)
    # Stopping at the cutoff saves pivots, but the duals there may fall short of proving it.
    for cutoff in (model.cutoff, math.inf):
        while (outcome := lp.iterate(pivots, cutoff, steepest_edge)) is Outcome.UNFINISHED:
            yield
        if outcome is Outcome.OPTIMAL:
            solution = lp.solution()
            return solution, Lagrangian(lp, solution.duals)
        if outcome is Outcome.INFEASIBLE:
            lagrangian = _along_ray(lp)
        else:
            lagrangian = Lagrangian(lp, lp.solution().duals)
        if lagrangian.bound > model.cutoff or len(lagrangian.wanted_edges):
            return None, lagrangian
        lp.stop.check()
    raise SolverError("its proof of infeasibility does not hold")


def _along_ray(lp: Relaxation) -> Lagrangian:
    """Follow an infeasible LP's dual ray until the bound over its edges passes the cutoff."""
    model, ray = lp.model, lp.simplex.ray()
    ray *= model.ceiling / np.abs(ray).max()
    for length in model.tuning.lp.ray_lengths:
        lagrangian = Lagrangian(lp, length * ray)
        if lagrangian.lp_bound > model.cutoff:
            break
    return lagrangian


def costly_edges(solution: Solution, lagrangian: Lagrangian, kept: float) -> Flags:
    """The LP's unused edges, apart from the `kept` of least reduced cost."""
    costs = lagrangian.reduced_costs
    rank = min(int(kept), len(costs) - 1)
    return np.asarray((costs > np.partition(costs, rank)[rank]) & (solution.uses < ZERO))
