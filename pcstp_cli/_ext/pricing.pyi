from pcstp_cli._ext.deadline import Deadline
from pcstp_cli._ext.incidence import Incidence
from pcstp_cli._ext.problem import Problem
from pcstp_cli.arrays import Edges, Floats

class Pricer:
    """Reduced cost = cost − leaving[tail] − entering[head] + weights of the sets with both ends.

    `candidates` is a sorted list of the edges to look at, or None for the whole graph.
    """

    steps: int
    def __init__(
        self,
        problem: Problem,
        deadline: Deadline,
        cutoff: float,
        leaving: Floats,
        entering: Floats,
        incidence: Incidence,
        weights: Floats,
    ) -> None:
        """No weight may be negative.

        A cost above `cutoff` takes an edge out of the graph, and a price of −inf a node.
        """
    def reduced_costs(self, edges: Edges) -> Floats: ...
    def cheapest(
        self, candidates: Edges | None, skipped: Edges, limit: float, per_node: int
    ) -> tuple[Edges, float]:
        """Each node's cheapest edges below `limit`, and the sum of all negative reduced costs.

        Both leave out `skipped`, which is sorted. The sum is −inf if the deadline came first.
        """
    def below(
        self, candidates: Edges | None, limit: float, room: int
    ) -> tuple[Edges, Floats] | None:
        """All edges below `limit` and their reduced costs; None if there is no room or time."""
