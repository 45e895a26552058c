"""Turns a fleet form into the flat arrays that the kernels read."""

import math

import numpy as np
from numpy.typing import NDArray

from pcstp_cli._ext.fleet.search.fleet import LINKS, STOP, VEHICLE, Fleet
from pcstp_cli.fleet.form import FleetForm
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.model.data import TOLERANCE
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.legs import Legs
from pcstp_cli.model.validation import bands
from pcstp_cli.model.vehicles import VehicleType
from pcstp_cli.model.windows import Ranges
from pcstp_cli.tour.compilation import compile_problem
from pcstp_cli.tour.form import StandardForm
from pcstp_cli.tour.neighbours import nearest_neighbours

NEIGHBOURS = 64
# The kernels' codes.
REQUIRED, ONE_REQUIRED = 1, 2
CALLS = {None: 0, "reload": 1, "dump": 2}
MOST_TABULATED = 1200  # up to this many nodes, a table look-up is faster than the formula


def compile_fleet(form: FleetForm) -> Fleet:
    instance, times = form.instance, form.instance.times
    vehicles, (stops, windows) = _vehicles(form), _stops(form)
    legs, tables = None, _tables(form, vehicles)
    if times.rows is None:
        # The other engine's kernels give the legs between coordinates, and the nearest neighbours.
        plain = StandardForm(_as_one_tour(instance))
        legs = compile_problem(plain, MOST_TABULATED)
        neighbours = nearest_neighbours(plain, legs, NEIGHBOURS)
        if times.matrix is None and legs.table is not None:
            tables = [legs.table]
    else:
        neighbours = _neighbours_by_place(times, instance.size)
    return Fleet(
        form,
        legs=legs,
        tables=tables,
        stops=stops,
        windows=windows,
        links=_links(form),
        vehicles=vehicles,
        neighbours=neighbours,
    )


def _as_one_tour(instance: Instance) -> Instance:
    one = instance.replace(vehicles=instance.vehicles[:1], end=None)
    return one.with_vehicles(start=instance.depot, closed=True, end=None, max_length=None)


def _neighbours_by_place(times: Legs, size: int) -> Nodes:
    stops, count = np.arange(size), min(NEIGHBOURS, size - 1)
    neighbours = np.empty((size, count), np.int32)
    for band in bands(size):
        legs = times(stops[band, None], stops)
        np.fill_diagonal(legs[:, band], -1)
        neighbours[band] = np.argsort(legs, kind="stable")[:, 1 : count + 1]
    return neighbours


def _tables(form: FleetForm, vehicles: NDArray[np.void]) -> list[Floats]:
    """The form's matrices, in which a forbidden leg takes too long."""
    tables, too_long = form.matrices, 2 * form.horizon / float(vehicles["pace"].min())
    if len(tables) == 1 and form.is_timed and tables[0].max() > too_long:
        return [tables[0].clip(max=too_long)]  # a stand-in would only drown the others in a sum
    if "forbidden_legs" in form.features:
        return [np.where(np.isinf(table), too_long, table) for table in tables]
    return tables


def _stops(form: FleetForm) -> tuple[NDArray[np.void], Floats]:
    """The records of the stops and of each kind's start and finish, and all their windows."""
    instance, horizon = form.instance, form.horizon
    sources = [*range(instance.size)]
    ranges: list[Ranges] = [*(instance.windows or [None] * instance.size)]
    for vehicle in instance.kinds:
        sources += [vehicle.start, -1 if vehicle.last is None else vehicle.last]
        ranges += [((vehicle.start_time,) * 2,), _finish(instance, vehicle, horizon)]
    # What is never open gets a window that every arrival misses.
    listed = [((0, horizon),) if each is None else each or ((-1, -1),) for each in ranges]
    windows: Floats = np.array([pair for each in listed for pair in each], np.float64)
    windows[:, 1] = np.minimum(windows[:, 1], np.maximum(windows[:, 0], horizon))
    windows[:, 1] *= 1 + instance.time_tolerance / 2
    counts = np.array(list(map(len, listed)))

    stops, rows = np.zeros(len(sources), STOP), instance.times.rows
    stops["place"] = sources if rows is None else np.append(rows, [-1])[sources]
    stops["windows"], stops["first_window"] = counts, counts.cumsum() - counts
    stops["earliest"] = windows[stops["first_window"], 0]
    stops["latest"] = windows[counts.cumsum() - 1, 1]
    for name, amounts in (("service", instance.service), ("demand", form.brought[:, 0])):
        stops[name] = np.append(amounts, 0)[form.sources]
    own = stops[: instance.size]
    own["prize"], own["value"] = instance.prizes, form.values
    own["required"] = np.select([form.must_visit, form.in_required_group], [REQUIRED, ONE_REQUIRED])
    own["prize"][instance.depot] = own["required"][instance.depot] = 0
    return stops, windows


def _links(form: FleetForm) -> NDArray[np.void]:
    links, instance = np.zeros(len(form.sources), LINKS), form.instance
    links["leader"] = links["alternative"] = np.arange(len(links))
    links["follower"] = -1
    for stops in form.requests:
        links["leader"][stops], links["follower"][stops[:-1]] = stops[0], stops[1:]
    for stops in instance.groups.values():
        links["alternative"][stops] = np.roll(stops, 1)
    if instance.stops.reloads:
        links["call"][: instance.size] = [CALLS[each] for each in instance.stops.reloads]
    return links


def _finish(instance: Instance, vehicle: VehicleType, horizon: float) -> Ranges:
    """When the vehicle may reach its last stop, so as to be done there in time."""
    finish = min(vehicle.latest_finish, horizon)
    if vehicle.end is None:
        return ((0, finish),)
    latest = finish - instance.service[vehicle.end]
    latest += finish * instance.time_tolerance / 4
    own = instance.windows[vehicle.end] if instance.windows else None
    own = ((0, latest),) if own is None else own
    return tuple((opens, min(closes, latest)) for opens, closes in own if opens <= latest)


def _vehicles(form: FleetForm) -> NDArray[np.void]:
    """One for each kind. The rules add their prices to its rate."""
    instance, records = form.instance, []
    for kind, each in enumerate(instance.kinds):
        times = instance.times_of(each)
        table = form.table_of(times)
        # The legs between coordinates have the instance's factor in them, and a matrix has none.
        pace = times.factor / (instance.times.factor if times.matrix is None else 1)
        capacity = math.inf if each.capacity is None else each.capacity * (1 + TOLERANCE / 2)
        rate, end = 0 if instance.is_priced else pace, -1 if each.last is None else each.last
        records.append((capacity, pace, rate, rate, 0, math.inf, table, kind, each.start, end))
    return np.array(records, VEHICLE)
