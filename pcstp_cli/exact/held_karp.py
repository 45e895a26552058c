"""Held and Karp's dynamic programme. On a tiny instance it ends before HiGHS could be loaded."""

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.problem import Problem
from pcstp_cli.errors import InfeasibleError
from pcstp_cli.model.instance import Instance
from pcstp_cli.runtime.incumbent import Incumbent


def solve(instance: Instance, problem: Problem, incumbent: Incumbent) -> None:
    """Find the cheapest path through each set of nodes, and offer the best tour as proven."""
    depot = instance.depot
    nodes = np.arange(instance.size)
    costs = instance.leg_costs(nodes[:, None], nodes)
    sets = np.arange(1 << instance.size)
    members = (sets[:, None] >> nodes & 1).astype(bool)

    # paths[s, v]: the cheapest path from the depot through exactly the set s, ending at v.
    paths = np.full(members.shape, np.inf)
    paths[1 << depot, depot] = 0
    counts = members.sum(axis=1)
    for count in range(2, instance.size + 1):
        layer = np.flatnonzero((counts == count) & members[:, depot])
        for end in nodes[nodes != depot]:
            ending = layer[members[layer, end]]
            paths[ending, end] = (paths[ending ^ 1 << end] + costs[:, end]).min(axis=1)

    objectives = (paths + costs[:, depot]).min(axis=1) + (~members * instance.penalties).sum(axis=1)
    enough = (members * instance.prizes).sum(axis=1) >= instance.enough_prize
    objectives[~(enough & members[:, instance.required].all(axis=1))] = np.inf
    left = int(objectives.argmin())
    optimum, backward = float(objectives[left]), [depot]
    if optimum == np.inf:
        raise InfeasibleError("there is no feasible tour: each one needs a forbidden leg")
    while left != 1 << depot:
        backward.append(int((paths[left] + costs[:, backward[-1]]).argmin()))
        left ^= 1 << backward[-1]
    incumbent.record(Individual(problem, backward[::-1]))
    incumbent.raise_bound(optimum)
