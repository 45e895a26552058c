"""Wilcoxon's signed-rank test, and Holm's correction for making several tests.

Objectives pile up at the optimum and have a long tail, so a test on ranks suits them, provided
that it is right about ties.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

MAX_EXACT_PAIRS = 200


def signed_rank_test(differences: Sequence[float]) -> float:
    """The two-sided p-value. Zeros are dropped, and equal sizes share their mean rank."""
    signed = np.array([difference for difference in differences if difference != 0])
    if not len(signed):
        return 1.0
    _, group, counts = np.unique(np.abs(signed), return_inverse=True, return_counts=True)
    ranks = (2 * np.cumsum(counts) - counts + 1)[group]  # doubled, so that all are whole
    lesser_sum = int(min(ranks[signed > 0].sum(), ranks[signed < 0].sum()))
    tail = _exact_tail if len(ranks) <= MAX_EXACT_PAIRS else _normal_tail
    return min(1.0, 2 * tail(ranks, lesser_sum))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted so that the chance of any false finding among them stays at the level chosen."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[index])
        adjusted[index] = min(1.0, highest)
    return adjusted


def _exact_tail(ranks: NDArray[np.intp], at_most: int) -> float:
    """The chance that the ranks, each counted or not on a coin's toss, sum to `at_most` or less."""
    chance_of_sum = np.zeros(at_most + 1)
    chance_of_sum[0] = 1
    for rank in ranks:
        chance_of_sum[rank:] += chance_of_sum[:-rank].copy()
        chance_of_sum /= 2
    return float(chance_of_sum.sum())


def _normal_tail(ranks: NDArray[np.intp], at_most: int) -> float:
    mean, deviation = ranks.sum() / 2, np.linalg.norm(ranks) / 2
    return math.erfc((mean - at_most) / (deviation * math.sqrt(2))) / 2
