from pcstp_cli._ext.problem import Problem
from pcstp_cli.arrays import Floats, Nodes

def cheapest_in_rows(
    problem: Problem, count: int, potentials: Floats, noise: float = 0, columns: bool = False
) -> Nodes:
    """For each node, the `count` others of least cost plus potential, in order.

    Up to `noise` is added to each, so that like rows do not all pick the same few among many
    near ties. With `columns`, the costs are those of arriving from the others.
    """
