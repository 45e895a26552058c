from pcstp_cli._ext.linked_tour import LinkedTour

def repair(tour: LinkedTour) -> None:
    """Add the required nodes, then the best value for money until the prize is enough."""
