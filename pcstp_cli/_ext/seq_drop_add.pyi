from pcstp_cli._ext.linked_tour import LinkedTour

def seq_drop_add(tour: LinkedTour) -> bool:
    """Drop nodes while that pays and the prize allows, then add nodes while that pays.

    True if the tour improved.
    """
