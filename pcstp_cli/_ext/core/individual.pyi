from collections.abc import Sequence

from numpy.typing import ArrayLike

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli.model.arrays import Nodes

class Individual:
    size: int
    objective: float
    travel: float
    length: float
    prize: float
    feasible: bool
    def __init__(self, problem: Problem, genes: ArrayLike) -> None: ...
    @property
    def chromosome(self) -> Nodes: ...
    @property
    def tour(self) -> Nodes: ...
    def beats(self, other: Individual | None) -> bool: ...
    def distance(self, other: Individual) -> int: ...

def nearest(individual: Individual, centres: list[Individual]) -> tuple[int, int]: ...
def distances(centre: Individual, population: Sequence[Individual]) -> Nodes: ...
