"""Node potentials for a cost matrix: approximate duals of its degree constraints.

Adding a potential to every edge of a node changes no comparison between tours, but it makes
cost a much better guide to which edges good tours use. They come from a smoothed relaxation: an
edge or a node is used with a probability that is logistic in its reduced cost, and each potential
moves until its node has the right expected degree.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.core.rows import cheapest_in_rows
from pcstp_cli.ecs.strong.tuning import PotentialTuning
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.standard_form import StandardForm


class Scales(NamedTuple):
    unit: float  # a typical difference between two good edges
    mean_prize: float
    scale: float  # a first guess at the evaluator's


class Duals(NamedTuple):
    potentials: Floats  # of arriving at each node
    visit_costs: Floats  # what the travel through each node is worth
    multiplier: float  # what a unit of prize is worth
    scale: float  # at which the expected length meets its limit


def approximate_duals(
    form: StandardForm,
    problem: Problem,
    scales: Scales,
    tuning: PotentialTuning,
    check: Callable[[], None],
) -> Duals:
    unit, mean_prize, scale = scales
    size, noise, min_prize = form.size, tuning.tie_noise * unit, form.instance.min_prize
    degree, multiplier = 2 if form.symmetric else 1, 0.0
    no_dummies = np.where(np.arange(size) < form.stops, 0, np.inf)
    nearest = cheapest_in_rows(problem, 1, no_dummies)[:, 0]
    leaving = -np.nan_to_num(form.leg_costs(np.arange(size), nearest), posinf=0) / degree
    arriving = leaving if form.symmetric else np.zeros(size)
    keys = np.empty(0, np.int64)
    for hot, cold in tuning.rounds:
        cheap = _cheap_edges(problem, leaving, arriving, tuning.edges, noise, check)
        keys = np.sort(np.append(keys, cheap))
        tails, heads = np.divmod(keys[np.diff(keys, prepend=-1) > 0], size)
        costs = form.leg_costs(tails, heads)
        sides = [(leaving, tails)] if form.symmetric else [(leaving, tails), (arriving, heads)]
        for smoothing in np.geomspace(hot * unit, cold * unit, tuning.iterations):
            check()
            earnings = scale * form.penalties - (1 - scale * form.travel_weight) * form.service
            for potentials, ends in sides:
                edges = _logistic(-(costs + leaving[tails] + arriving[heads]) / smoothing)
                worth = earnings + multiplier * form.prizes + leaving + arriving
                visits = np.where(form.required, 1, _logistic(worth / smoothing))
                excess = np.bincount(ends, edges, size) / (degree * visits)
                excess = np.clip(excess, 1 / tuning.most_excess, tuning.most_excess)
                potentials += tuning.damping * smoothing * np.log(excess)
            if min_prize:
                shortage = min_prize / float((form.prizes * visits).sum())
                multiplier = max(0.0, multiplier + smoothing / mean_prize * np.log(shortage))
            if form.limited:
                travel = np.nan_to_num(costs, posinf=0) @ edges
                length = float(travel / degree + form.service @ visits)
                slack = problem.max_length / max(length, unit)
                slack = min(max(slack, 1 / tuning.most_slack), tuning.most_slack)
                scale *= slack**tuning.scale_damping
                scale = min(scale, 1) if form.travel_weight else scale
    # Coarse steps keep the last bit of exp(), which varies between machines, out of the search.
    step = unit / tuning.resolution
    return Duals(
        np.round(arriving / step) * step,
        np.round(-(leaving + arriving) / step) * step,
        round(multiplier * mean_prize / step) * step / mean_prize,
        float(np.float32(scale)),
    )


def _cheap_edges(
    problem: Problem,
    leaving: Floats,
    arriving: Floats,
    count: int,
    noise: float,
    check: Callable[[], None],
) -> NDArray[np.int64]:
    """The edges of least reduced cost out of and into each node, as tail * n + head."""
    size = problem.size
    nodes, width = np.arange(size)[:, None], min(count, size - 1)
    heads = tails = cheapest_in_rows(problem, width, arriving, noise).astype(np.int64)
    if not problem.symmetric:
        check()
        tails = cheapest_in_rows(problem, width, leaving, noise, columns=True).astype(np.int64)
    # A ring through all the nodes gives the degree constraints a solution, so nothing diverges.
    ring = [nodes * size + (nodes + step) % size for step in (1, -1)]
    return np.hstack([nodes * size + heads, tails * size + nodes, *ring]).ravel()


def _logistic(x: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.clip(-x, -30, 30))))
