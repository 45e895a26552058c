"""Each search lists the cuts violated by more than `violation`, with the amount first."""

from pcstp_cli._ext.deadline import Deadline
from pcstp_cli._ext.network import Network
from pcstp_cli.arrays import Flags, Floats, Nodes

def components(size: int, tails: Nodes, heads: Nodes) -> Nodes:
    """The connected component of each node, numbered from 0."""

def subtours(
    network: Network, depot: int, visits: Floats, violation: float, deadline: Deadline
) -> list[tuple[float, Nodes]]:
    """Sets without the depot that are entered less than one of their nodes is visited.

    The search is exact: it finds such a set if there is one.
    """

def poor_sets(
    network: Network, depot: int, prizes: Floats, enough: float, violation: float
) -> list[tuple[float, Nodes]]:
    """Sets grown from the depot that hold less than `enough` prize, and are left less than once."""

def blossoms(
    network: Network, values: Floats, violation: float, deadline: Deadline
) -> list[tuple[float, Nodes, list[int]]]:
    """Handles, and the edges that are their teeth. The capacities must be min(x, 1 − x)."""

def nearest_visited(visited: Flags, tails: Nodes, heads: Nodes, lengths: Floats) -> Nodes:
    """For each node, the visited one with the shortest path to it; itself if there is none."""
