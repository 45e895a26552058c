from pcstp_cli._ext.candidates import Candidates
from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.problem import Problem
from pcstp_cli._ext.working_tour import WorkingTour
from pcstp_cli.ecs.strong.landscape import Schedule, Settings

class Annealer:
    tour: WorkingTour
    best_objective: float
    kicks: int
    def __init__(self, problem: Problem, candidates: Candidates, settings: Settings) -> None: ...
    @property
    def multiplier(self) -> float: ...
    def begin(
        self, individual: Individual, schedule: Schedule, multiplier: float, seed: int
    ) -> None:
        """Start from an individual that has every required node. It may be short of the prize."""
    def advance(self, steps: int) -> bool:
        """Work for about this many steps, and say whether the anneal is over."""
    def best(self) -> Individual:
        """The best tour with enough prize so far, or else the start."""
