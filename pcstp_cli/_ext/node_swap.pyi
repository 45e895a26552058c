from pcstp_cli._ext.linked_tour import LinkedTour

def swap_nodes(tour: LinkedTour) -> bool:
    """Try once to swap in each node that is out. True if the tour improved."""
