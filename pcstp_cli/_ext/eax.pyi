from pcstp_cli._ext.candidates import Candidates
from pcstp_cli._ext.edge_counts import EdgeCounts
from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.problem import Problem

class Eax:
    def __init__(self, problem: Problem, candidates: Candidates, tolerance: float) -> None: ...
    @property
    def steps(self) -> int: ...
    @property
    def cost_change(self) -> float:
        """The last child's objective less its parent's, as summed from the changed edges."""
    def cross(
        self,
        a: Individual,
        b: Individual,
        multiplier: float,
        stiffness: float,
        trials: int,
        pace: float,
        counts: EdgeCounts | None,
        seed: int,
    ) -> Individual:
        """A child that beats `a` under the price, or else `a` itself.

        It takes one E-set from `b`, and `pace` more for each AB-cycle. Given `counts`, it
        prefers those that keep the population diverse.
        """
