import itertools

import numpy as np
import pytest

from pcstp_cli.experiments import significance
from pcstp_cli.experiments.significance import holm, signed_rank_test


def by_enumeration(differences):
    kept = [difference for difference in differences if difference]
    sizes = [abs(difference) for difference in kept]
    ranks = [sum(other < size for other in sizes) + (sizes.count(size) + 1) / 2 for size in sizes]
    observed = abs(np.dot(np.sign(kept), ranks))
    signings = list(itertools.product((-1, 1), repeat=len(kept)))
    return sum(abs(np.dot(signs, ranks)) >= observed for signs in signings) / len(signings)


@pytest.mark.parametrize("seed", range(20))
def test_the_exact_test_agrees_with_enumeration_under_ties_and_zeros(seed):
    differences = np.random.default_rng(seed).integers(-3, 6, seed // 2).tolist()
    assert signed_rank_test(differences) == pytest.approx(by_enumeration(differences))


def test_darwins_maize_gives_the_value_in_scipys_manual():
    differences = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75]
    assert signed_rank_test(differences) == pytest.approx(0.041259765625)


def test_the_approximation_for_many_pairs_is_close(monkeypatch):
    differences = np.random.default_rng(1).integers(-8, 11, 150).tolist()
    exact = signed_rank_test(differences)
    monkeypatch.setattr(significance, "MAX_EXACT_PAIRS", 0)
    assert signed_rank_test(differences) == pytest.approx(exact, abs=0.002)


def test_holm_on_worked_numbers():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.9]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])
