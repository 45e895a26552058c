"""Turns an instance into the flat arrays that the compiled kernels read."""

import numpy as np

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.metrics import METRICS

# Up to these sizes a table look-up is faster than the formula.
TABULATE_PLANE = 400
TABULATE_SPHERE = 1200


def compile_problem(instance: Instance) -> Problem:
    """The instance as the kernels see it: a forbidden leg has a large finite cost."""
    metric = METRICS[instance.metric]
    costs, points, forbidden = instance.costs, instance.coordinates, np.inf
    if costs is not None:
        points = None
        if costs.max() == np.inf:
            forbidden = _above_any_objective(costs, instance.penalties)
            costs = np.minimum(costs, forbidden)
    elif instance.size <= (TABULATE_SPHERE if metric.spherical else TABULATE_PLANE):
        nodes = np.arange(instance.size)
        costs = instance.leg_costs(nodes[:, None], nodes)
    if points is not None and metric.spherical:
        points = metric.radians(points)
    return Problem(
        costs=costs,
        points=points,
        norm=metric.norm,
        rounding=metric.rounding,
        prizes=instance.prizes,
        penalties=instance.penalties,
        required=instance.required.view(np.uint8),
        depot=instance.depot,
        # Half the tolerance is held back, because the kernels sum in another order.
        min_prize=(instance.min_prize + instance.enough_prize) / 2,
        symmetric=instance.symmetric,
        forbidden=forbidden,
    )


def _above_any_objective(costs: Floats, penalties: Floats) -> float:
    dearest_exits = costs.max(axis=1, where=costs < np.inf, initial=0)
    return 2 * float(dearest_exits.sum() + penalties.sum()) or 1.0
