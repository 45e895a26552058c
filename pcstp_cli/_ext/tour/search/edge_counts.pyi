from collections.abc import Sequence

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.problem import Problem

class EdgeCounts:
    def __init__(self, problem: Problem, population: Sequence[Individual]) -> None: ...
    def replace(self, member: int, old: Individual | None, individual: Individual) -> None: ...
