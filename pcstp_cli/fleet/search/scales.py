"""The sizes of an instance's amounts, measured on a plan, from which the temperatures follow."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcstp_cli._ext.fleet.rules.rulebook import Rule
from pcstp_cli.fleet.form import FleetForm
from pcstp_cli.fleet.run import Routes
from pcstp_cli.fleet.search.tuning import Tuning
from pcstp_cli.model.arrays import Flags, Floats, Nodes

OUTLIER = 10  # times the median: a stand-in for "no road", or a prize that dwarfs the others
FIRST_WEIGHT = 5  # of an excess, as a multiple of what so much of it is typically worth
STRICT = 1000  # times that, so that no breach pays
CLEAR_GAIN = 1.5
LEAST_APPEAL = 0.02
NEAREST = 5  # neighbours, whose legs are typical where there is no plan to go by


class Cooling(NamedTuple):
    hot: float
    cold: float
    steps: float
    discount: float
    # The stretch of it that one anneal covers.
    first: float = 0
    last: float = 1


class Scales:
    """With no plan to go by, every customer is taken as visited."""

    def __init__(
        self,
        form: FleetForm,
        neighbours: Nodes,
        rules: Sequence[Rule],
        tuning: Tuning,
        plan: Routes | None,
    ) -> None:
        instance, self._form, self._tuning = form.instance, form, tuning
        self._stops = plan.customers if plan and plan.size else form.customers
        routes = int((plan.counts > 0).sum()) if plan and plan.size else instance.routes
        self._leg = leg = _typical_leg(form, neighbours, plan)
        self._optional = 1 - _mean((form.must_visit | form.in_required_group)[form.customers])
        self.durations: Floats = instance.service + leg  # about the time that a visit takes
        self.open_share = _open_share(form)
        self._size_moves(routes)

        self.visited = max(len(self._stops), NEAREST)
        # The longer a route, the more heat it takes to change the regions that it visits.
        per_route = self.visited / routes
        if form.travel_weight:
            # A short search misses the routes that pay only once they are good.
            paying = int((form.values > leg * form.cost_per_time).sum())
            self.visited = max(self.visited, paying // 2)
            self._heat_by_cost(max(per_route, self.visited / instance.routes), plan)
        else:
            self._heat_by_prize(per_route)
        self._weigh(rules, is_strict=bool(plan and plan.feasible and _breaches_last(form, tuning)))

    def _blend(self, if_required: float, if_optional: float) -> float:
        return if_required + self._optional * (if_optional - if_required)

    def _size_moves(self, routes: int) -> None:
        form, tuning, visits = self._form, self._tuning, len(self._stops)
        trips = routes + np.count_nonzero(~form.instance.is_stop[self._stops])
        most_removed = min(
            tuning.removed,
            tuning.removed_beyond_trip + visits / trips,
            max(tuning.removed_share * visits, NEAREST),
        )
        self.removed = self._blend(most_removed, tuning.removed_optional)
        self.rewired_share = self._blend(tuning.rewired_share, tuning.rewired_optional)
        has_choice = len(form.instance.kinds) > 1 or "fixed_cost" in form.features
        has_choice |= bool(self._optional and form.travel_weight)
        self.fleet_share = tuning.fleet_share if has_choice else 0
        self.longest_scanned = tuning.longest_scanned / max(self.open_share, 1e-3)

    def _heat_by_cost(self, per_route: float, plan: Routes | None) -> None:
        form, tuning = self._form, self._tuning
        self._leg_worth = worth = self._leg * form.cost_per_time
        self.cost_weight, self.fade, self.appeal = 1.0, 1.0, np.ones(form.instance.size)
        by_windows = 1 + tuning.windows_heat * (1 - self.open_share)
        hot_optional = tuning.hot_optional * (per_route + 1.5)
        self._hot = worth * self._blend(tuning.hot * by_windows, hot_optional)
        self._cold = worth * self._blend(tuning.cold * by_windows**0.5, tuning.cold_optional)
        self._discount = tuning.discount * self._optional * _doubtful_share(form, plan)

    def _heat_by_prize(self, per_route: float) -> None:
        form, tuning, values = self._form, self._tuning, self._form.values[self._stops]
        value, duration = _typical(values), _mean(self.durations[self._stops]) or self._leg
        self._leg_worth = self._leg * value / duration
        # Where the prizes differ by far, the small ones decide between good plans.
        lesser = min(value, tuning.lesser_prize * _lower_quartile(values))
        lesser_rate = lesser / duration
        self.cost_weight = tuning.travel_price * lesser_rate / form.cost_per_time
        merit = form.values / (self.durations * lesser_rate)
        least_appeal = max(LEAST_APPEAL, 1 - lesser / value)
        self.appeal = np.where(_needed(form), 1, np.clip(merit**2, least_appeal, 1))
        self.fade = float(form.values.min(initial=lesser, where=form.values > 0)) / lesser / 10
        self._hot, self._discount = value * tuning.hot_prize * per_route, 0
        self._cold = min(tuning.cold_prize * self._leg * lesser_rate, self._hot)

    def _weigh(self, rules: Sequence[Rule], *, is_strict: bool) -> None:
        """Set the first weights of time warp, overload, shortfall and each rule."""
        instance, tuning, leg, stops = self._form.instance, self._tuning, self._leg, self._stops
        excesses = [leg, _typical(instance.demands[stops]), _typical(instance.prizes[stops])]
        excesses += [1 / STRICT**2 if x.is_strict else x.typical_excess(leg) for x in rules]
        weight = FIRST_WEIGHT * self._leg_worth * (STRICT if is_strict else 1)
        self.weights = self.least_weights = [weight / amount for amount in excesses]
        share = self._blend(tuning.feasible_share, tuning.feasible_optional)
        self.feasible_share = math.inf if is_strict else share

    def learn(self, weights: list[float]) -> None:
        """Begin the next anneal nearer to the weights that the last one ended with."""
        nearer = np.sqrt(np.multiply(self.weights, weights))
        self.weights = np.maximum(nearer, self.least_weights).tolist()

    def cooling(self, heat: float, steps: float) -> Cooling:
        """An anneal from a heat between 0 and 1, down to the cold."""
        hot = self._cold * (self._hot / self._cold) ** heat
        return Cooling(hot, self._cold, max(steps, 1), self._discount if heat == 1 else 0)


def _breaches_last(form: FleetForm, tuning: Tuning) -> bool:
    """Whether one is mended by a new route or a larger vehicle, which then stays."""
    has_sizes = len({each.capacity for each in form.instance.kinds}) > 1
    is_priced = form.instance.is_priced or "fixed_cost" in form.features
    is_mixed = has_sizes and is_priced and form.has_no_choice and tuning.strict_mixed
    return bool(is_mixed or form.instance.required.sum() >= tuning.strict_stops)


def _doubtful_share(form: FleetForm, plan: Routes | None) -> float:
    """Of the optional stops, those whose value is not well above what a visit costs on average."""
    if plan is None or not plan.size:
        return 1
    values = form.values[form.customers[~form.must_visit[form.customers]]]
    return _mean(values < CLEAR_GAIN * plan.cost / plan.size)


def _needed(form: FleetForm) -> Flags:
    """The stops that a plan may need for another reason than their value."""
    instance, needed = form.instance, form.must_visit | form.in_required_group
    wanted = {
        x.category for x in (*(instance.per_route or ()), *(instance.in_all or ())) if x.least
    }
    if wanted and instance.stops.categories:
        needed |= [not wanted.isdisjoint(own) for own in instance.stops.categories]
    return needed


def _typical_leg(form: FleetForm, neighbours: Nodes, plan: Routes | None) -> float:
    instance, stops = form.instance, form.customers
    near = instance.times(stops[:, None], neighbours[stops, :NEAREST])
    if plan is None or plan.size < NEAREST:
        return _typical(near.ravel())
    routes = zip(instance.vehicles, plan.by_route, strict=True)
    tails = np.concatenate([np.append([each.start], route)[:-1] for each, route in routes])
    return _typical(instance.times(tails, plan.customers))


def _open_share(form: FleetForm) -> float:
    """The share of a route's time for which a stop is open, on average."""
    instance = form.instance
    if instance.windows is None:
        return 1
    first = instance.vehicles[0]
    start, closings = first.start_time, (x[-1][1] for x in instance.windows if x)
    end = min(first.latest_finish, max(closings, default=start))
    if not start < end < np.inf:
        return 1
    spans = (
        end - start
        if ranges is None
        else sum(max(0, min(b, end) - max(a, start)) for a, b in ranges)
        for ranges in instance.windows[:: 1 + instance.size // 1000]
    )
    return _mean(np.fromiter(spans, float)) / (end - start)


def _typical(amounts: Floats) -> float:
    """A mean that huge amounts do not sway. It is 1 if no amount is positive."""
    positive = np.sort(amounts[(amounts > 0) & (amounts < np.inf)])
    return _mean(np.minimum(positive, OUTLIER * positive[len(positive) // 2 :][:1].sum())) or 1.0


def _lower_quartile(amounts: Floats) -> float:
    positive = np.sort(amounts[amounts > 0])
    return float(positive[len(positive) // 4]) if len(positive) else math.inf


def _mean(values: Floats | Flags) -> float:
    return float(values.mean()) if len(values) else 0.0
