from pcstp_cli._ext.linked_tour import LinkedTour
from pcstp_cli._ext.rng import Random

def construct(tour: LinkedTour, candidates: int, random: Random) -> None:
    """Start again from the required nodes, and add nodes until the prize is enough.

    Each one added is the best of `candidates` random ones.
    """
