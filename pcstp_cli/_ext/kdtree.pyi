from pcstp_cli.arrays import Floats, Nodes

class KdTree:
    order: Nodes
    """The points cell by cell, so that those close in the order are mostly close in space."""
    def __init__(self, points: Floats) -> None: ...
    def nearest(self, count: int, quadrant: int = -1) -> Nodes:
        """Each point's nearest others, nearest first, padded with -1. Quadrants are 0 to 3."""
