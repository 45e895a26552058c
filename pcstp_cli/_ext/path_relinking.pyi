from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.linked_tour import LinkedTour

def relink(tour: LinkedTour, centre: Individual, offspring: Individual) -> Individual:
    """The best tour on a path from the centre to the offspring, both ends included.

    `tour` is used as work space.
    """
