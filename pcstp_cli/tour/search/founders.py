"""The starts of the generator's founders, which take several kinds in turn."""

from functools import partial
from itertools import cycle

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli.ecs.clock import Work
from pcstp_cli.tour.search.coarse import CoarseMap
from pcstp_cli.tour.search.operators import Operators
from pcstp_cli.tour.search.regions import Regions
from pcstp_cli.tour.search.scales import LEAST_STOPS
from pcstp_cli.tour.search.starts import Starts
from pcstp_cli.tour.search.workers import SECONDS_PER_STEP, Start

BUILDING_STEPS = 150  # a stop: the counted work of making a coarse map


class Founders:
    def __init__(
        self,
        starts: Starts,
        operators: Operators,
        *,
        initial: Individual | None,
        random: Random,
        work: Work,
    ) -> None:
        profile, tuning, form = operators.profile, operators.tuning, operators.profile.form
        self._starts, self._operators, self._profile = starts, operators, profile
        self._tuning, self._initial, self._random, self._work = tuning, initial, random, work
        self._most_regions = min(tuning.most_regions, form.size / tuning.least_members)
        chooses = profile.has_regions and not form.required.all()
        fits = self._most_regions >= LEAST_STOPS
        fits &= profile.scales.span <= tuning.largest_coarse_span
        self._regions = Regions(profile.problem, profile.scales.unit) if chooses and fits else None
        self._uses = 0  # that are left of the last coarse map
        self._kinds, self._strict_kinds = cycle(tuning.starts), cycle(tuning.strict_starts)

    def __call__(self, count: int) -> list[Individual]:
        """Up to `count` founders, each from a short anneal."""
        if self._initial is not None:
            start, self._initial = self._starts.completed(self._initial), None
            return [self._operators.refine(start, self._tuning.centre_steps)]
        kinds = self._strict_kinds if self._operators.is_strict else self._kinds
        starts = [self._start(next(kinds), self._random.seed()) for _ in range(count)]
        return self._operators.found(starts)

    def _start(self, kind: str, seed: int) -> Start:
        if kind == "coarse" and self._regions:
            return partial(self._next_coarse_map(self._regions).start, seed)
        return partial(self._starts.plain, seed, is_compact=kind == "compact")

    def _next_coarse_map(self, regions: Regions) -> CoarseMap:
        size = self._profile.form.size
        if self._uses <= 0:
            # A map takes time in proportion to all nodes, and a founder only to those of its tour.
            self._uses = self._tuning.starts_per_map * size // self._profile.scales.span
            self._coarse = self._coarse_map(regions)
            self._work.search += BUILDING_STEPS * size * SECONDS_PER_STEP
        self._uses -= 1
        self._work.search += self._coarse.steps * SECONDS_PER_STEP
        return self._coarse

    def _coarse_map(self, regions: Regions) -> CoarseMap:
        """No one level of the hierarchy suits every map, so it is drawn."""
        tuning = self._tuning
        count = self._most_regions / (1 + (tuning.level_range - 1) * self._random.uniform())
        return CoarseMap(self._profile, regions.order, regions.level(int(count)), tuning)
