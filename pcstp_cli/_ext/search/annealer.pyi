from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.search.candidates import Candidates
from pcstp_cli._ext.search.evaluator import Evaluator
from pcstp_cli._ext.search.hierarchy import Hierarchy
from pcstp_cli._ext.search.working_tour import WorkingTour
from pcstp_cli.ecs.strong.schedules import Schedule
from pcstp_cli.ecs.strong.tuning import AnnealingTuning, KickTuning, Neighbourhood, RegionTuning
from pcstp_cli.model.arrays import Nodes

class Annealer:
    tour: WorkingTour
    best_objective: float
    kicks: int
    def __init__(
        self,
        problem: Problem,
        candidates: Candidates,
        neighbourhood: Neighbourhood,
        kicks: KickTuning,
        tuning: AnnealingTuning,
        tolerance: float,
    ) -> None: ...
    def use_regions(self, hierarchy: Hierarchy, lottery: Nodes, tuning: RegionTuning) -> None: ...
    def begin(
        self, individual: Individual, schedule: Schedule, evaluator: Evaluator, seed: int
    ) -> None: ...
    def advance(self, steps: int) -> bool: ...
    def best(self) -> Individual: ...
