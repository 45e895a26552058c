"""`--method ecs`: the driver with an EAX generator and an annealing local searcher."""

from pcstp_cli.ecs.strong.method import StrongSearch, build, search

__all__ = ["StrongSearch", "build", "search"]
