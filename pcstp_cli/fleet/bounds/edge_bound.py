"""A bound for long routes: the proof for one tour, on a relaxation with no windows or capacity.

The routes are joined into one tour, through copies of a depot that stands for every start and end.
Its length limit is the sum of theirs. A group is one node, with the best legs and amounts that any
of its stops has.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pcstp_cli.ecs.options import Options
from pcstp_cli.ecs.stopping import Halt, NoTour
from pcstp_cli.fleet.bounds.model import Model, margin
from pcstp_cli.fleet.bounds.prices import pace, rate, route_price
from pcstp_cli.fleet.duties import Groups
from pcstp_cli.fleet.form import FleetForm
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.data import TOLERANCE
from pcstp_cli.model.instance import Instance
from pcstp_cli.tour.proof.method import degree_rounds
from pcstp_cli.tour.proof.model import Model as TourModel
from pcstp_cli.tour.proof.proof import Proof
from pcstp_cli.tour.run import TourRun

MOST_TABULATED = 3000  # nodes, where groups or unlike starts and ends take a matrix


def fits(model: Model) -> bool:
    form, instance = model.form, model.form.instance
    is_bounded = form.travel_weight or instance.max_length is not None
    is_small = (instance.is_round_trip and not instance.groups) or instance.size <= MOST_TABULATED
    nodes = len(Groups(instance, form.customers).sizes)
    return bool(all(_scales(form)) and is_bounded and is_small and nodes > 1)


def _scales(form: FleetForm) -> tuple[float, float]:
    """The least time and the least cost of a unit of the instance's times, for any vehicle."""
    instance = form.instance
    cheapest = min(rate(instance, each) for each in instance.kinds) if form.travel_weight else 1
    return min(pace(instance, each) for each in instance.kinds), cheapest


def _least_route_prices(form: FleetForm, groups: Groups) -> float:
    """Of as many routes as the required stops need."""
    instance = form.instance
    demands = groups.least(instance.demands[form.customers])[groups.required]
    full_loads = math.fsum(demands) / (instance.capacity or math.inf)
    needed = max(math.ceil(full_loads - 1e-9), min(len(demands), 1))
    return math.fsum(sorted(route_price(instance, each) for each in instance.vehicles)[:needed])


class EdgeBound:
    def __init__(self, model: Model) -> None:
        self._model, self.prospect = model, -math.inf
        self._groups = groups = Groups(model.form.instance, model.form.customers)
        self._copies = min(model.form.instance.routes, len(groups.sizes))
        self._rate = _scales(model.form)[1]
        self._route_prices = _least_route_prices(model.form, groups)

    def slices(self) -> Iterator[None]:
        """Pause after each small slice of work. It ends when the relaxation is solved."""
        model, counted = self._model, 0.0
        relaxation = _relaxation(model.form, self._groups, self._copies)
        run = TourRun(relaxation, Options("exact"), started=model.run.clock)
        model.work.proof += 1e-5 * run.form.size
        try:
            for _ in self._prove(run):
                model.work.proof, counted = (
                    model.work.proof + run.work.proof - counted,
                    run.work.proof,
                )
                self._report(run)
                yield
        except NoTour:
            self.prospect = math.inf
            model.raise_bound(self.prospect)
        except Halt:
            self._report(run)
        if run.failure:
            model.run.failure = run.failure

    def _prove(self, run: TourRun) -> Iterator[None]:
        relaxed, known = TourModel(run.form, run.problem, run.incumbent), None
        degrees, proof = degree_rounds(run, relaxed), Proof(run, relaxed)
        while proof.alive:
            if (best := self._model.best) is not known:
                known = best
                run.incumbent.record(run.encode([self._joined()]))
            if run.incumbent.best is not None and run.incumbent.objective == 0:
                run.incumbent.raise_bound(0)
                return
            next(degrees, None)
            yield
            proof.advance()
        yield

    def _joined(self) -> list[int]:
        """The best plan as a tour of the relaxation."""
        best = self._model.best
        assert best is not None
        routes = filter(None, map(self._model.nodes_of, best.by_route))
        paths = ((self._copies + self._groups.of[stops]).tolist() for stops in routes)
        return [node for copy, path in enumerate(paths) for node in (copy, *path)] or [0]

    def _report(self, run: TourRun) -> None:
        if run.incumbent.lower_bound is None:
            return
        form, instance = self._model.form, run.instance
        bound = run.form.reported(run.incumbent.lower_bound)
        if form.travel_weight:
            bound = self._rate * (bound - math.fsum(instance.penalties)) + self._route_prices
        else:
            bound = -bound
        is_exact = form.integer_objective and self._rate == 1
        error = 0 if is_exact else margin(form.values, bound, depth=8)
        self.prospect = bound - math.fsum(form.values[form.ends]) - error
        self._model.raise_bound(self.prospect)


def _relaxation(form: FleetForm, groups: Groups, copies: int) -> Instance:
    """Its nodes are the copies of the depot, and then the groups."""
    instance = form.instance

    def least(amounts: Floats) -> Floats:
        return np.append(np.zeros(copies), groups.least(amounts[form.customers]))

    def most(amounts: Floats) -> Floats:
        return 0 - least(-amounts)

    quickest, cheapest = _scales(form)
    limit = None
    if instance.max_length is not None:
        ends = math.fsum(vehicle.latest_finish for vehicle in instance.vehicles)
        limit = math.fsum(each.max_length or 0 for each in instance.vehicles)
        limit += 2 * instance.time_tolerance * ends
        limit /= quickest
    goal: dict[str, Any] = {"goal": "prize", "prizes": most(form.values), "min_prize": 0}
    if form.travel_weight:
        needed = instance.enough_prize - math.fsum(instance.prizes[[instance.depot, *form.ends]])
        needed -= 0 if instance.integer_prizes else TOLERANCE * instance.total_prize
        prizes = most(instance.prizes)
        needed = max(0, math.ceil(needed) if instance.integer_prizes else needed)
        goal = {"goal": "cost", "prizes": prizes, "penalties": most(form.values) / cheapest}
        goal["min_prize"] = needed if not 0 < needed < 1 else 0
    return Instance(
        **_geometry(form, groups, copies),
        **goal,
        service=least(instance.service) / quickest,
        required=np.append(np.zeros(copies, bool), groups.required),
        max_length=limit,
    )


def _geometry(form: FleetForm, groups: Groups, copies: int) -> dict[str, Any]:
    instance = form.instance
    nodes = np.append(np.full(copies, instance.depot), form.customers)
    if instance.times.matrix is None and instance.is_round_trip and groups.are_single:
        assert instance.coordinates is not None
        return {
            "coordinates": instance.coordinates[nodes],
            "metric": instance.metric,
            **instance.travel.geometry,
        }
    costs = np.array(instance.times(nodes[:, None], nodes))
    starts = np.array(sorted({each.start for each in instance.vehicles}))
    lasts = {each.last for each in instance.vehicles}
    costs[:copies] = instance.times(starts[:, None], nodes).min(axis=0)
    if None in lasts:
        costs[:, :copies] = 0
    else:
        ends = np.array(list(lasts))
        costs[:, :copies] = instance.times(nodes[:, None], ends).min(axis=1)[:, None]
    costs[:copies, :copies] = 0
    for _ in ("tails", "heads"):
        costs = np.concatenate([costs[:copies], groups.least(costs[copies:], axis=0)]).T
    return {"costs": costs}
