from pcstp_cli.arrays import Floats, Nodes

class Network:
    """An undirected graph with capacities, in which the separation kernels find minimum cuts."""

    size: int
    steps: int
    def __init__(self, size: int, tails: Nodes, heads: Nodes, capacities: Floats) -> None: ...
