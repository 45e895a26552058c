from pcstp_cli._ext.problem import Problem
from pcstp_cli.arrays import Floats, Nodes

def cheapest_in_rows(problem: Problem, count: int, potentials: Floats) -> Nodes:
    """For each node, the `count` others of least cost plus potential, in order."""
