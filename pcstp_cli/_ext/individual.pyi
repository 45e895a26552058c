from collections.abc import Sequence

from numpy.typing import ArrayLike

from pcstp_cli._ext.problem import Problem
from pcstp_cli.arrays import Nodes

class Individual:
    """A permutation with each node marked visited or not. It never changes once made."""

    size: int
    objective: float
    prize: float
    feasible: bool
    def __init__(self, problem: Problem, genes: ArrayLike) -> None:
        """`~node` marks a node as not visited; nodes left out are appended as such."""
    @property
    def chromosome(self) -> Nodes: ...
    @property
    def tour(self) -> Nodes:
        """The visited nodes, depot first."""
    def distance(self, other: Individual) -> int:
        """How many edges of the tour with more stops the other one lacks."""

def nearest(individual: Individual, centres: list[Individual]) -> tuple[int, int]:
    """The index of the nearest centre (-1 if there is none), and `centre.distance` to it."""

def distances(centre: Individual, population: Sequence[Individual]) -> Nodes: ...
