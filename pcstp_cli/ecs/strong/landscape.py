"""What the search measures in an instance, and the settings that follow from it."""

from typing import NamedTuple

import numpy as np

from pcstp_cli._ext.individual import Individual
from pcstp_cli._ext.rows import cheapest_in_rows
from pcstp_cli.arrays import Floats, Nodes
from pcstp_cli.ecs.neighbours import nearest_neighbours, spatial_order, surrounding_neighbours
from pcstp_cli.ecs.strong.potentials import NOISE, approximate_duals
from pcstp_cli.run import Run

CANDIDATES = 10
BULKY_SIZE, MAX_BULK = 4000, 12.0

# First and last temperatures, in units.
MAP_EXPLORING, MAP_REFINING = (3.0, 0.2), (2.0, 0.1)
MATRIX_EXPLORING, MATRIX_REFINING = (0.5, 0.05), (0.3, 0.01)

LONGEST_ANNEAL = 1500  # steps a node; several of this length, merged, beat one longer one
MATRIX_EXPLORING_SHARE = 0.25
LANDING_STEPS = 30  # a node


class Settings(NamedTuple):
    """The shape of the descent and the kicks."""

    breadth: tuple[int, ...]  # candidates tried for the first new edge, the second, and so on
    max_nodes: int  # nodes that one move may add or drop
    max_steps: int  # gaps plus nodes, in a move that adds or drops any
    largest_group: int  # nodes that one kick may add or drop
    tolerance: float  # a smaller gain is taken for rounding noise


class Schedule(NamedTuple):
    """One anneal: its length, and its first and last temperature and price stiffness."""

    steps: int
    hot: float
    cold: float
    soft: float
    stiff: float


class Landscape:
    """The scales and the neighbourhood structure of one instance."""

    def __init__(self, run: Run) -> None:
        instance, size = run.instance, run.instance.size
        self.size = size
        # Luck evens out over a large instance, so there few long anneals beat many short ones.
        self.bulk = min(max(1.0, size / BULKY_SIZE), MAX_BULK)
        self.mean_prize = float(instance.prizes.mean()) or 1.0
        self.typical_penalty = float(np.sort(instance.penalties)[size // 2])
        self.spatial_order = spatial_order(instance)
        # On a huge instance the time may run out before there is any better tour than this.
        run.offer(Individual(run.problem, self.spatial_order))
        if instance.costs is None:
            self.neighbours = surrounding_neighbours(instance, CANDIDATES, run.check)
        else:
            self.neighbours = nearest_neighbours(instance, run.problem, CANDIDATES)
        run.check()
        self.is_map = instance.costs is None or _has_locality(self.neighbours)

        near = np.sort(instance.leg_costs(np.arange(size)[:, None], self.neighbours), axis=1)
        self.unit = _unit(run, near)
        near = np.minimum(near, run.problem.forbidden)
        self.multiplier: float | None = None
        self.visit_costs = near[:, :3].mean(axis=1)
        # Rounding noise grows with the largest terms in a move's delta.
        largest = max(float(near.max()), float(instance.penalties.max()))
        tolerance = max(1e-7 * self.unit, 1e-14 * largest)

        # On a map many shallow moves beat few deep ones. Elsewhere only long chains find gains,
        # and it takes potentials to steer them.
        if self.is_map and instance.symmetric:
            self.potentials = np.zeros(size)
            self.settings = Settings((5, 5), 2, 3, largest_group=60, tolerance=tolerance)
        else:
            duals = approximate_duals(run, self.unit, self.mean_prize)
            self.potentials = duals.potentials
            if not self.is_map:  # on a map the relaxation falls apart into many short cycles
                self.visit_costs, self.multiplier = duals.visit_costs, duals.multiplier
            self.neighbours = cheapest_in_rows(
                run.problem, near.shape[1], self.potentials, NOISE * self.unit
            )
            self.settings = Settings((5, 4, 3, 2), 2, 6, 60 if self.is_map else 2, tolerance)

    def stiffness(self, width: float) -> float:
        """The stiffness at which a prize short by `width` nodes costs one unit more a node."""
        return self.unit / self.mean_prize / self.mean_prize / width

    @property
    def merging_stiffness(self) -> float:
        """Soft enough to let a merge take gains that shift the prize a little."""
        return self.stiffness(max(3, 0.02 * self.size))

    def landing(self) -> Schedule:
        """A quench that brings a tour that is close to the minimum prize onto it."""
        return self._schedule(LANDING_STEPS * self.size, 0.02, 0.02, 3, 1)

    def exploring(self, steps: float) -> Schedule:
        """An anneal that starts hot enough to change the tour's outline."""
        hot, cold = MAP_EXPLORING if self.is_map else MATRIX_EXPLORING
        hot = max(hot / self.bulk, 2.5 * cold)
        if not self.is_map:  # the deep first descent does most of the good
            steps *= MATRIX_EXPLORING_SHARE
        return self._schedule(steps, hot, cold, 0.5 * self.size, 0.1 * self.size)

    def refining(self, steps: float) -> Schedule:
        """An anneal that keeps the outline, and lands on the minimum prize."""
        hot, cold = MAP_REFINING if self.is_map else MATRIX_REFINING
        # A short anneal has no time to mend what much heat would break.
        hot *= min(1, max(0.25, steps / (LONGEST_ANNEAL * self.size)))
        wide = max(8, 0.01 * self.size)
        # With few nodes, a tour just short of the prize may be far cheaper than any near it that
        # has enough, and only an all but hard constraint gets the search past it.
        end = wide / 8 * min(1, self.size / 200) ** 3
        return self._schedule(steps, hot, cold, wide, end)

    def _schedule(self, steps: float, hot: float, cold: float, wide: float, end: float) -> Schedule:
        soft, stiff = self.stiffness(wide), self.stiffness(end)
        return Schedule(int(steps), hot * self.unit, cold * self.unit, soft, stiff)


def _unit(run: Run, near: Floats) -> float:
    """A typical difference between two good edges: about 0.6 / √n in the unit square.

    A difference, because a floor under all costs changes nothing. Outliers are clipped.
    """
    near = near[:, :8]
    spreads = near.max(axis=1, where=near < np.inf, initial=0) - near[:, 0]
    spreads = np.sort(spreads[spreads > 0])
    if len(spreads):
        return 0.57 * float(np.minimum(spreads, spreads[len(spreads) * 9 // 10]).mean())
    # Every list is one long tie, so look at legs in general.
    nodes = np.arange(run.instance.size)
    legs = np.append(run.instance.leg_costs(nodes, np.roll(nodes, 1)), run.instance.penalties)
    legs = legs[(legs > 0) & (legs < np.inf)]
    return 0.3 * float(legs.min()) if len(legs) else 1.0


def _has_locality(neighbours: Nodes) -> bool:
    """Whether a node's neighbours are each other's neighbours far more often than by chance."""
    size, width = neighbours.shape
    shared = (neighbours[:, :, None] == neighbours[neighbours[:, 0]][:, None, :]).sum()
    chance = width / size
    return bool(shared / neighbours.size - chance > 0.3 * (1 - chance))
