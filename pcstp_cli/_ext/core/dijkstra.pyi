from pcstp_cli.model.arrays import Floats, Nodes

def shortest_paths(
    first: Nodes, heads: Nodes, costs: Floats, source: int, targets: Nodes, bucket_width: float
) -> tuple[Floats, Nodes]: ...
