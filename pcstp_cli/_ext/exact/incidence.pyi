from pcstp_cli.model.arrays import Floats, Nodes

class Incidence:
    depth: int
    def __init__(self, size: int, members: Nodes, set_sizes: Nodes) -> None: ...
    def entries(
        self, tails: Nodes, heads: Nodes, rows: Nodes, coefficients: Floats
    ) -> tuple[Nodes, Nodes, Floats]: ...
