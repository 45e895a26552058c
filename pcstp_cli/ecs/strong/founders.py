"""The starts of the generator's founders: from coarse maps, or from random regions."""

from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli.ecs.strong.coarse import CoarseMap
from pcstp_cli.ecs.strong.operators import Operators
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.regions import Regions
from pcstp_cli.ecs.strong.starts import Starts
from pcstp_cli.ecs.strong.tuning import Tuning
from pcstp_cli.ecs.strong.workers import Start
from pcstp_cli.runtime.clock import Work


class Founders:
    """The share of coarse starts follows how often they have given the better founder."""

    def __init__(
        self,
        profile: InstanceProfile,
        starts: Starts,
        operators: Operators,
        tuning: Tuning,
        *,
        initial: Individual | None,
        random: Random,
        work: Work,
    ) -> None:
        self._profile, self._starts, self._operators = profile, starts, operators
        self._tuning, self._initial, self._random = tuning, initial, random
        self._work, own = work, tuning.coarse
        self._most_regions = min(own.most_regions, profile.size / own.least_members)
        chooses = not profile.form.required.all()
        usable = chooses and own.least_regions <= self._most_regions and profile.span <= own.largest
        self._regions = profile.regions if usable else None
        self._share, self._credit = own.first_share, 0.5
        self._coarse_starts: list[Start] = []

    def __call__(self, count: int, steps: float) -> list[Individual]:
        """Up to `count` founders, each from an anneal of so many steps."""
        if self._initial is not None:
            start, self._initial = self._starts.completed(self._initial), None
            return [self._operators.refine(start, steps)]
        coarse = [self._coarse_start() for _ in range(count)]
        starts = [each or partial(self._starts.random, self._random.seed()) for each in coarse]
        founders = self._operators.explore(starts, self._operators.schedules.exploring(steps))
        self._learn(founders, [each is not None for each in coarse])
        return founders

    def _coarse_start(self) -> Start | None:
        self._credit += self._share
        if self._regions is None or self._credit < 1:
            return None
        self._credit -= 1
        if not self._coarse_starts:
            profile, tuning = self._profile, self._tuning
            coarse = self._coarse_map(self._regions)
            # A map takes time in proportion to all nodes, and a founder only to those of its tour.
            uses = profile.size // profile.span
            self._coarse_starts = [partial(coarse.start, self._random.seed()) for _ in range(uses)]
            steps = uses * coarse.steps + tuning.coarse.building_steps * profile.size
            self._work.search += steps * tuning.seconds_per_step
        return self._coarse_starts.pop()

    def _coarse_map(self, regions: Regions) -> CoarseMap:
        """No one level suits every map, nor one multiplier every region, so both are drawn."""
        profile, form, random = self._profile, self._profile.form, self._random
        own, evaluator = self._tuning.coarse, self._operators.penalties.evaluator
        remoteness, best = None, self._operators.workers.incumbent.best
        if profile.span < profile.size and best is not None:
            share = own.least_reach + (1 - own.least_reach) * random.uniform()
            reach = share * best.travel / (1 + form.instance.closed)
            remoteness = form.leg_costs(form.depot, np.arange(form.stops)) - reach
        count = self._most_regions / (1 + (own.level_range - 1) * random.uniform())
        factor = own.least_worth + own.random_worth * random.uniform() ** 2
        worth = evaluator.scale * form.penalties * (factor if form.limited else 1)
        worth += factor * evaluator.multiplier * form.prizes
        return CoarseMap(profile, regions.level(int(count), remoteness), worth, self._tuning)

    def _learn(self, founders: Sequence[Individual], is_coarse: Sequence[bool]) -> None:
        own = self._tuning.coarse
        for (one, coarse), (other, also) in product(
            zip(founders, is_coarse, strict=True), repeat=2
        ):
            if coarse and not also:
                won = one.objective < other.objective
                aim = own.most_share if won else own.least_share
                self._share += own.learning_rate * (aim - self._share) / len(founders)
