"""Writes instances whose data are all integers."""

import numpy as np
from numpy.typing import NDArray

from pcstp_cli.model.arrays import Floats


def matrix_text(comment: str, prizes: Floats, penalties: Floats, costs: NDArray[np.int16]) -> str:
    """The layout of the paper's instances."""
    head = [f"# {comment}", str(len(prizes)), _line(prizes), "", _line(penalties), ""]
    # Looking a number up is several times as fast as formatting it.
    words = np.array([str(cost) for cost in range(costs.max() + 1)], object)
    return "\n".join([*head, *(" ".join(words[row].tolist()) for row in costs), ""])


def tsplib_text(
    name: str, comment: str, points: Floats, prizes: Floats, penalties: Floats, min_prize: int
) -> str:
    """TSPLIB with prizes and penalties, for points in the plane."""
    lines = [
        f"NAME: {name}",
        f"COMMENT: {comment}",
        "TYPE: PCTSP",
        f"DIMENSION: {len(points)}",
        f"PRIZE_LIMIT: {min_prize}",
        "EDGE_WEIGHT_TYPE: EUC_2D",
    ]
    numbers = np.arange(1, len(points) + 1)
    for section, data in (("COORD", points), ("SCORE", prizes), ("PENALTY", penalties)):
        lines += [f"NODE_{section}_SECTION", *map(_line, np.column_stack([numbers, data]))]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def _line(values: Floats) -> str:
    return " ".join(map(str, values.astype(np.int64).tolist()))
