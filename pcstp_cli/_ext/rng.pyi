from pcstp_cli.arrays import Nodes

class Random:
    def __init__(self, seed: int) -> None: ...
    def below(self, count: int) -> int:
        """Uniform in 0..count-1."""
    def uniform(self) -> float:
        """Uniform in [0, 1)."""
    def seed(self) -> int:
        """A seed for another generator."""
    def permutation(self, count: int) -> Nodes: ...
