from pcstp_cli._ext.core.individual import Individual

class WorkingTour:
    objective: float
    prize: float
    steps: int
    def current(self) -> Individual: ...
