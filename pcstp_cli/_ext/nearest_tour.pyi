from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.problem import Problem
from pcstp_cli.arrays import Nodes

def nearest_tour(
    problem: Problem, nodes: Nodes, preferred: Nodes, seed: int, noise: float
) -> Individual:
    """A tour through `nodes`, which include the depot and should come in spatial order.

    Each step takes the first free node in the row of `preferred`, passing over one with
    probability `noise`. At a dead end it takes the nearest of those close by in `nodes`.
    """
