from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.linked_tour import LinkedTour

def two_opt(tour: LinkedTour) -> None:
    """Make improving 2-changes until there is none."""

def two_opt_touched(tour: LinkedTour) -> None:
    """2-Opt around the edges changed since `load` or the last 2-Opt."""

def mutate(tour: LinkedTour, base: Individual) -> None:
    """2-Opt around the edges that the base lacks."""
