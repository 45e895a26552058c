from pcstp_cli._ext.core.problem import Problem
from pcstp_cli.model.arrays import Floats, Nodes

def cheapest_in_rows(
    problem: Problem, count: int, potentials: Floats, noise: float = 0, columns: bool = False
) -> Nodes: ...
def sorted_costs(problem: Problem, neighbours: Nodes) -> Floats: ...
