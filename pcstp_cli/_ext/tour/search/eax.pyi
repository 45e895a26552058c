from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.tour.search.candidates import Candidates
from pcstp_cli._ext.tour.search.edge_counts import EdgeCounts
from pcstp_cli._ext.tour.search.evaluator import Evaluator
from pcstp_cli.tour.search.tuning import Tuning

class Eax:
    def __init__(
        self, problem: Problem, candidates: Candidates, tuning: Tuning, tolerance: float
    ) -> None: ...
    @property
    def steps(self) -> int: ...
    def cross(
        self,
        a: Individual,
        b: Individual,
        evaluator: Evaluator,
        e_set_share: float,
        counts: EdgeCounts | None,
        seed: int,
    ) -> Individual: ...
