from pcstp_cli._ext.linked_tour import LinkedTour
from pcstp_cli._ext.rng import Random

def shake(tour: LinkedTour, moves: int, random: Random) -> None:
    """Add, drop or move random nodes. The tour may then need `repair`."""
