"""Generated instances of each kind, and runs on them that end by counted work."""

import math
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from pcstp_cli import Instance, read, solve
from pcstp_cli.ecs.clock import Clock
from pcstp_cli.ecs.options import Options
from pcstp_cli.ecs.stopping import Halt
from pcstp_cli.generate import generate
from pcstp_cli.tour.proof import method as auto
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.prover import Prover
from pcstp_cli.tour.run import TourRun
from pcstp_cli.tour.search import method as search
from pcstp_cli.tour.search.refinement import refine

CHECKPOINTS = 0.25, 0.5, 0.75, 1  # shares of a case's work, at which a run is looked at


def as_generated(instance: Instance) -> Instance:
    return instance


def every_stop(instance: Instance) -> Instance:
    return Instance(coordinates=instance.coordinates, metric=instance.metric)


def no_penalties(instance: Instance) -> Instance:
    return Instance(costs=instance.costs - 49, prizes=instance.prizes, min_prize="50%")


def orienteering(instance: Instance) -> Instance:
    """The limit is about a third of a tour through evenly spread stops."""
    points = instance.coordinates
    limit = round(0.25 * (points.max() - points.min()) * math.sqrt(instance.size))
    return Instance(
        coordinates=points, metric="EUC_2D", prizes=instance.prizes, goal="prize", max_length=limit
    )


def on_a_strip(instance: Instance) -> Instance:
    """The map is squeezed to a 200th of its height, and the depot is in the middle."""
    points = instance.coordinates * (1, 1 / 200)
    points[0] = points.mean(axis=0)
    return Instance(coordinates=points, metric="EUC_2D", prizes=instance.prizes, min_prize="50%")


def on_a_lattice(instance: Instance) -> Instance:
    """A great many tours are equally long."""
    points = 100 * np.column_stack(np.divmod(np.arange(instance.size), math.isqrt(instance.size)))
    return Instance(coordinates=points, metric="EUC_2D", prizes=instance.prizes, min_prize="50%")


def on_one_way_streets(instance: Instance) -> Instance:
    """A square grid whose streets go each way in turn, and whose blocks take 50 to 149."""
    side, rng = math.isqrt(instance.size), np.random.default_rng(int(instance.total_prize))
    corners, costs = np.arange(side**2).reshape(side, side), np.full((side**2, side**2), np.inf)
    for index in range(side):
        way = -1 if index % 2 else 1
        for street in corners[index, ::way], corners[::-way, index]:
            costs[street[:-1], street[1:]] = rng.integers(50, 150, side - 1)
    return Instance(costs=costs, prizes=instance.prizes, min_prize="50%")


def third_of_the_prize(instance: Instance) -> Instance:
    return Instance(
        coordinates=instance.coordinates, metric="EUC_2D", prizes=instance.prizes, min_prize="35%"
    )


def small_share(instance: Instance) -> Instance:
    return instance.with_min_prize("5%")


def tiny_share(instance: Instance) -> Instance:
    return instance.with_min_prize("0.5%")


def _in_towns(instance: Instance, towns: int, shrinkage: float, min_prize: str) -> Instance:
    """Each town is a shrunken copy of the map, with an equal share of the stops."""
    points = instance.coordinates
    points = (points[1 + np.arange(instance.size) % towns] + points / shrinkage).round()
    return Instance(
        coordinates=points, metric="EUC_2D", prizes=instance.prizes, min_prize=min_prize
    )


def in_equal_towns(instance: Instance) -> Instance:
    """Five towns hold too little prize, and six hold too much."""
    return _in_towns(instance, 12, 25, "45%")


def in_many_towns(instance: Instance) -> Instance:
    return _in_towns(instance, 30, 40, "35%")


def in_tight_towns(instance: Instance) -> Instance:
    """One large town and three small ones, whose stops crowd round their middles."""
    rng, prizes = np.random.default_rng(int(instance.total_prize)), instance.prizes
    town = rng.choice(4, instance.size, p=rng.permutation([0.55, 0.15, 0.15, 0.15]))
    points = 1e5 * rng.random((4, 2))[town] + rng.normal(0, 500, (instance.size, 2))
    return Instance(coordinates=points, metric="EUC_2D", prizes=prizes, min_prize="40%")


def half_required(instance: Instance) -> Instance:
    """Orienteering, with 1% of the length to spare beyond what the required stops take."""
    points = instance.coordinates
    required = Instance(coordinates=points[::2], metric="EUC_2D")
    return Instance(
        coordinates=points,
        metric="EUC_2D",
        prizes=instance.prizes,
        required=[node % 2 == 0 for node in range(instance.size)],
        goal="prize",
        max_length=round(1.01 * solve(required, method="ecs", generations=100).objective),
    )


class Case(NamedTuple):
    kind: str  # of `pcstp generate`
    nodes: int
    seconds: float  # of counted work
    request: Callable[[Instance], Instance] = as_generated


@cache
def instance_of(case: Case, seed: int) -> Instance:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        path.write_text(generate(case.kind, case.nodes, seed))
        return case.request(read(path))


class CountedRun(TourRun):
    """It has no deadline, and stops after so much counted work."""

    def __init__(self, instance: Instance, options: Options, seconds: float) -> None:
        super().__init__(instance, options, started=Clock(math.inf))
        self.seconds, self._course, check = seconds, [(0.0, math.inf, 0.0)], self.stop.check
        self.incumbent.on_change = self._note
        for tour in self.obvious():
            self.incumbent.record(tour)

        def check_work() -> None:
            check()
            if self.spent >= seconds:
                raise Halt("time_limit")

        self.stop.check = check_work

    @property
    def spent(self) -> float:
        return self.work.search + self.work.proof

    def time_left(self) -> float:
        return self.seconds - self.spent

    def checkpoints(self) -> list[tuple[float, float]]:
        """The objective and the bound at each, as the goal states them."""
        ends = (share * self.seconds for share in CHECKPOINTS)
        states = ([state for work, *state in self._course if work <= end][-1] for end in ends)
        return [tuple(map(self.form.reported, state)) for state in states]

    def _note(self, _event: str) -> None:
        self._course.append((self.spent, self.incumbent.objective, self.incumbent.lower_bound or 0))


def searched(case: Case, seed: int, tuning, **options) -> CountedRun:
    options = Options("ecs", seed, time_limit=case.seconds, **options)
    run = CountedRun(instance_of(case, seed), options, case.seconds)
    with suppress(Halt):
        search.StrongSearch(run, tuning).ecs.search()
    return run


def tour_quality(case: Case, seed: int, tuning, **options) -> float:
    """The mean over the checkpoints, of a run that does not fit its populations to the limit."""
    run = searched(case, seed, tuning, generations=10**9, **options)
    return fmean(_quality(run, value) for value, _ in run.checkpoints())


def last_quality(case: Case, seed: int, tuning) -> float:
    run = searched(case, seed, tuning)
    return _quality(run, run.checkpoints()[-1][0])


def refined_quality(case: Case, seed: int, tuning) -> float:
    """Of a run that only anneals a fair tour again and again, as a point of a sweep does."""
    options = Options("ecs", seed, time_limit=case.seconds)
    run = CountedRun(instance_of(case, seed), options, case.seconds)
    first = searched(case._replace(seconds=case.seconds / 8), seed, tuning)
    with suppress(Halt):
        refine(run, [run.encode(first.decode(first.incumbent.best))], case.seconds)
    return _quality(run, run.checkpoints()[-1][0])


def _quality(run: CountedRun, objective: float) -> float:
    """Lower is better, and a difference of 1 is about 1% of the objective."""
    return (-100 if run.form.goal.maximised else 100) * math.log(max(objective, 1))


@cache
def good_tour(case: Case, seed: int) -> tuple[list[list[int]], bool]:
    """A plan for the proof to start from, and whether the search takes the instance for a map."""
    run = searched(case._replace(seconds=0.002 * case.nodes), seed, search.TUNING)
    is_map = search.profile_of(run.form, run.problem, search.TUNING).is_map
    return run.decode(run.incumbent.best), is_map


def proved(case: Case, seed: int, tuning) -> CountedRun:
    run = CountedRun(instance_of(case, seed), Options("exact"), case.seconds)
    plan, is_map = good_tour(case, seed)
    run.incumbent.record(run.encode(plan))
    model = Model(run.form, run.problem, run.incumbent, tuning)
    model.is_map = is_map
    with suppress(Halt):
        for _ in Prover(model, run.stop, run.work).slices():
            run.stop.check()
    return run


def proof_work(case: Case, seed: int, tuning) -> float:
    """In doublings. A proof that is not done in time counts as twice the work that it had."""
    return _doublings(proved(case, seed, tuning))


def bound_gap(case: Case, seed: int, tuning) -> float:
    """In percent."""
    states = proved(case, seed, tuning).checkpoints()
    return 100 * fmean(abs(value - bound) / max(value, bound) for value, bound in states)


def auto_work(case: Case, seed: int, tuning) -> float:
    """As `proof_work`, but for the default method from the start."""
    options = Options("auto", seed, time_limit=case.seconds)
    run = CountedRun(instance_of(case, seed), options, case.seconds)
    with suppress(Halt):
        auto.search(run, tuning)
    return _doublings(run)


def _doublings(run: CountedRun) -> float:
    return math.log2(max(run.spent, 1e-3) if run.incumbent.proven else 2 * run.seconds)
