"""Node potentials, against the duals that they approximate."""

import numpy as np
import pytest

from pcstp_cli import Instance
from pcstp_cli.ecs.strong.potentials import Scales, approximate_duals
from pcstp_cli.ecs.strong.tuning import PotentialTuning
from pcstp_cli.model.standard_form import StandardForm
from pcstp_cli.runtime.compilation import compile_problem

SIZE = 80


def duals_of(instance, unit):
    form, scales = StandardForm(instance), Scales(unit, mean_prize=1, scale=1)
    return approximate_duals(form, compile_problem(form), scales, PotentialTuning(), lambda: None)


@pytest.mark.parametrize("symmetric", [True, False])
def test_potentials_cancel_a_toll_at_each_node(symmetric):
    """A toll changes no comparison between tours, but it hides their edges from the costs."""
    rng = np.random.default_rng(1)
    ring, tolls = rng.permutation(SIZE), rng.uniform(0, 300, SIZE)
    costs = rng.uniform(40, 300, (SIZE, SIZE))
    costs[ring, np.roll(ring, -1)] = 0
    costs = np.minimum(costs, costs.T) + tolls[:, None] if symmetric else costs
    costs = costs + tolls + np.diag(np.full(SIZE, np.inf))
    instance = Instance(costs=np.minimum(costs, costs.T) if symmetric else costs)

    def ring_edges_in_the_best_three(table):
        return (table[ring].argsort()[:, :3] == np.roll(ring, -1)[:, None]).sum()

    assert ring_edges_in_the_best_three(costs) < 0.7 * SIZE
    assert ring_edges_in_the_best_three(costs + duals_of(instance, 30).potentials) > 0.95 * SIZE


def test_the_multiplier_is_what_the_last_unit_of_prize_costs():
    # A visit to node v costs v and brings 1, so a prize of 40 is bought for 40 at the margin.
    tolls = np.arange(SIZE)
    instance = Instance(costs=(tolls[:, None] + tolls) / 2, prizes=np.ones(SIZE), min_prize=40)
    assert 25 < duals_of(instance, 10).multiplier < 50
    assert duals_of(instance.with_min_prize(0), 10).multiplier == 0
