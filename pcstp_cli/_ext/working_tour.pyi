from pcstp_cli._ext.individual import Individual

class WorkingTour:
    objective: float
    """Kept up to date from the deltas of the moves."""
    prize: float
    steps: int
    def current(self) -> Individual: ...
