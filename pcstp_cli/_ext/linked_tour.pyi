from pcstp_cli._ext.deadline import Deadline
from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.problem import Problem
from pcstp_cli.arrays import Nodes

class LinkedTour:
    """A tour that operators change in place. A long one returns early once the run is over."""

    size: int
    objective: float  # kept up to date move by move, as is the prize
    prize: float
    steps: int  # the effort spent so far, in nodes looked at
    def __init__(self, problem: Problem, neighbours: Nodes, deadline: Deadline) -> None:
        """Each row of `neighbours` lists a node's nearest nodes, nearest first."""
    def load(self, individual: Individual) -> None: ...
    def individual(self) -> Individual:
        """The tour as it stands, evaluated afresh."""
