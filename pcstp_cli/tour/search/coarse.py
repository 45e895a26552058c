"""The instance with each region as one stop, where a small move is a large decision.

That stop lies at the region's centre, and has the *inner travel* among its members as its service.
"""

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.tour.search.annealer import Annealer
from pcstp_cli._ext.tour.search.candidates import Candidates
from pcstp_cli._ext.tour.search.nearest_tour import nearest_tour
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.model.instance import Instance
from pcstp_cli.tour.compilation import compile_problem
from pcstp_cli.tour.form import StandardForm
from pcstp_cli.tour.search.multipliers import first_evaluator
from pcstp_cli.tour.search.profile import InstanceProfile, profile_of
from pcstp_cli.tour.search.scales import dearest_genuine
from pcstp_cli.tour.search.starts import Starts
from pcstp_cli.tour.search.tuning import Tuning
from pcstp_cli.tour.search.workers import cooling_of

WINDOW = 20  # stops that the path within a region scans each way


class CoarseMap:
    """One level of the hierarchy, whose stops come in `order`."""

    def __init__(
        self, fine: InstanceProfile, order: Nodes, level: tuple[Nodes, Nodes], tuning: Tuning
    ) -> None:
        self._fine, self._order, self._tuning, instance = fine, order, tuning, fine.form.instance
        self._region_of, centres = level
        ends = sorted({instance.depot, instance.depot if instance.end is None else instance.end})
        self._region_of[ends] = len(centres) + np.arange(len(ends))
        centres = np.append(centres, ends)
        legs = instance.times(centres[:, None], centres)
        self._longest = dearest_genuine(legs, tuning.stand_in_ratio)
        inner = self._inner_travel(centres)
        form = StandardForm(self._instance(centres, inner))
        form.penalties[: form.stops] -= form.travel_weight * inner
        self._profile = profile = profile_of(form, compile_problem(form), tuning)
        self._starts = Starts(profile, tuning)
        self._evaluator = first_evaluator(profile, self._starts.multiplier(), tuning)
        steps = tuning.coarse_steps * form.size / profile.scales.span
        self._cooling = cooling_of(profile, tuning, steps, tuning.low_weight, tuning.middle_weight)
        self.steps = self._cooling.steps

    def start(self, seed: int) -> Individual:
        """A tour of the fine instance, from an anneal of the coarse one."""
        profile, tolerance = self._profile, self._profile.scales.tolerance
        candidates = Candidates(profile.problem, profile.neighbours, profile.potentials)
        annealer = Annealer(profile.problem, candidates, profile.moves, self._tuning, tolerance)
        annealer.begin(self._starts.plain(seed), self._cooling, self._evaluator.copy(), seed)
        annealer.advance(2**62)
        # The fine tour can make up a small shortfall that whole regions cannot.
        return self._expanded(np.array(profile.form.route_of(annealer.tour.current().tour)))

    def _expanded(self, regions: Nodes) -> Individual:
        stages = np.full(self._region_of.max() + 1, -1, np.int32)
        stages[regions] = np.arange(len(regions))
        stops = self._path(stages[self._region_of])
        return Individual(self._fine.problem, self._fine.form.tour_of(stops))

    def _path(self, stages: Nodes) -> Nodes:
        """Stage by stage, by the nearest-neighbour rule. It leaves out the stage -1."""
        fine, nodes = self._fine, self._order[stages[self._order] >= 0]
        nodes = nodes[np.argsort(stages[nodes], kind="stable")]
        return nearest_tour(fine.problem, nodes, fine.neighbours, WINDOW, stages=stages).tour

    def _inner_travel(self, centres: Nodes) -> Floats:
        """For each region, about the length of a good path through its stops."""
        region_of, count, tuning = self._region_of, len(centres), self._tuning
        path = self._path(region_of)
        regions = region_of[path]
        legs = np.where(regions[:-1] == regions[1:], self._legs(path[:-1], path[1:]), 0)
        travel = tuning.shortening * np.bincount(regions[1:], legs, count)
        # The legs between centres already pay for crossing a region.
        radii = self._legs(centres[region_of], np.arange(len(region_of), dtype=np.int32))
        crossing = np.bincount(region_of, radii, count) / np.bincount(region_of).clip(1)
        return np.asarray((travel - tuning.crossing * crossing).clip(0))

    def _legs(self, tails: Nodes, heads: Nodes) -> Floats:
        """A stand-in for "no road" would only blur the estimates, since a detour avoids it."""
        return np.minimum(self._fine.form.leg_costs(tails, heads), self._longest)

    def _instance(self, centres: Nodes, inner: Floats) -> Instance:
        fine, region_of = self._fine.form.instance, self._region_of
        costs = self._legs(centres[:, None], centres)
        return Instance(
            costs=None if fine.costs is None else (costs + costs.T) / 2,
            coordinates=None if fine.coordinates is None else fine.coordinates[centres],
            metric=fine.metric,
            prizes=np.bincount(region_of, fine.prizes),
            penalties=np.bincount(region_of, fine.penalties),
            service=np.bincount(region_of, fine.service) + inner,
            required=np.bincount(region_of, fine.required) > 0,
            min_prize=fine.min_prize,
            max_length=fine.max_length,
            goal=fine.goal,
            depot=int(region_of[fine.depot]),
            end=None if fine.end is None else int(region_of[fine.end]),
            closed=fine.closed or fine.end is not None,
            **fine.travel.geometry,
        )
