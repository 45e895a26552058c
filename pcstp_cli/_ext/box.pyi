from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.rng import Random

def box(
    base: Individual, guide: Individual, blocks: int, longest: int, random: Random
) -> Individual:
    """Up to `blocks` blocks of up to `longest` genes from the guide; the rest from the base."""
