"""What kind of instance the search has, and the moves and candidate edges that suit it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pcstp_cli._ext.core.problem import Problem
from pcstp_cli._ext.core.rows import sorted_costs
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.tour.form import StandardForm
from pcstp_cli.tour.neighbours import (
    nearest_neighbours,
    surrounding_neighbours,
    with_dummies,
    with_second_neighbours,
)
from pcstp_cli.tour.search.alpha import alpha_nearest
from pcstp_cli.tour.search.potentials import nearest_by_potentials
from pcstp_cli.tour.search.scales import Scales, local_units, measure_scales
from pcstp_cli.tour.search.tuning import Moves, Tuning


class InstanceProfile(NamedTuple):
    form: StandardForm
    problem: Problem
    scales: Scales
    is_map: bool
    has_regions: bool  # whether its costs say how far apart any two stops are
    moves: Moves
    neighbours: Nodes  # each node's candidates
    potentials: Floats


def profile_of(
    form: StandardForm, problem: Problem, tuning: Tuning, check: Callable[[], None] = lambda: None
) -> InstanceProfile:
    """`check` is called between the long parts, and may raise."""
    instance, has_points = form.instance, form.instance.costs is None
    if has_points:
        nearest = surrounding_neighbours(instance, tuning.candidates, check)
    else:
        nearest = nearest_neighbours(form, problem, tuning.candidates)[: form.stops]
    check()
    near = sorted_costs(problem, nearest)
    scales = measure_scales(form, problem, near, tuning)
    unusable = near >= scales.stand_in
    check()

    is_map = has_points or _has_locality(nearest, tuning.least_locality)
    is_network = not has_points and unusable[:, -1].mean() > tuning.sparse_share
    has_regions = is_map and not is_network and 2 < form.stops <= tuning.largest_hierarchy
    moves, potentials = tuning.map_moves, np.zeros(form.size)
    if not (is_map and form.symmetric):
        moves = tuning.one_way_moves if is_map else tuning.matrix_moves
        neighbours, potentials = nearest_by_potentials(form, problem, scales, tuning, check)
    elif is_network:
        moves = tuning.network_moves
        neighbours = with_dummies(form, with_second_neighbours(nearest, unusable))
    elif has_regions and form.required.all():
        units = local_units(near, scales.stand_in, tuning)[nearest].mean(axis=1)
        best, potentials = alpha_nearest(
            form, problem, nearest, units + scales.tolerance, tuning, check
        )
        moves, neighbours = tuning.whole_map_moves, with_dummies(form, best)
    else:
        neighbours = with_dummies(form, nearest)
    return InstanceProfile(
        form, problem, scales, is_map, has_regions, moves, neighbours, potentials
    )


def _has_locality(neighbours: Nodes, least: float) -> bool:
    """Whether a node's neighbours are each other's neighbours far more often than by chance."""
    size, count = neighbours.shape
    shared = (neighbours[:, :, None] == neighbours[neighbours[:, 0]][:, None, :]).sum()
    chance = count / size
    return bool(shared / neighbours.size - chance > least * (1 - chance))
