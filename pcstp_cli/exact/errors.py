"""Kept apart from simplex.py, so that catching it does not import the solver."""


class SolverError(Exception):
    """The LP solver failed. The run warns, and goes on without the proof."""
