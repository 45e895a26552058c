from pcstp_cli.model.arrays import Floats, Nodes

class Pdhg:
    def __init__(
        self,
        rows: Nodes,
        columns: Nodes,
        values: Floats,
        constants: Floats,
        equations: int,
        costs: Floats,
        lower: Floats,
        upper: Floats,
    ) -> None: ...
    def iterate(
        self,
        values: Floats,
        duals: Floats,
        sizes: Floats,
        dual_sizes: Floats,
        iterations: int,
    ) -> tuple[Floats, Floats]: ...
