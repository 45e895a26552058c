from pcstp_cli.arrays import Floats, Nodes

class Incidence:
    depth: int
    def __init__(self, size: int, members: Nodes, set_sizes: Nodes) -> None:
        """`members` lists the sets one after the other."""
    def entries(
        self, tails: Nodes, heads: Nodes, rows: Nodes, coefficients: Floats
    ) -> tuple[Nodes, Nodes, Floats]:
        """The column, row and value of each nonzero, column by column.

        Set s adds to row `rows[s]`, and `rows` ascends. `coefficients[s]` holds what it adds for
        a node in it (a column whose tail is its head), an edge with one end in it, and an edge
        with both.
        """
