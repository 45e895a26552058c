from pcstp_cli._ext.problem import Problem
from pcstp_cli.arrays import Floats, Nodes

class Candidates:
    width: int
    def __init__(self, problem: Problem, neighbours: Nodes, potentials: Floats) -> None: ...
