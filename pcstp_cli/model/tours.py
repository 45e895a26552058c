"""Says what is wrong with a tour that came from outside."""

import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Integral

import numpy as np

from pcstp_cli.errors import InputError, PcstpWarning
from pcstp_cli.model.instance import Instance
from pcstp_cli.wording import listed


def faults(instance: Instance, tour: Sequence[int]) -> list[str]:
    """Each reason why the tour, in 0-based positions, is not feasible."""
    return _malformations(instance, tour) or _shortfalls(instance, tour)


def from_depot(instance: Instance, tour: Sequence[int]) -> list[int]:
    """The same cycle, without a closing repeat of its first stop, and with the depot first.

    A route that is not closed is no cycle, and stays as it is.
    """
    if not instance.closed:
        return list(tour)
    stops = list(tour[:-1] if len(tour) > 1 and tour[0] == tour[-1] else tour)
    start = stops.index(instance.depot) if instance.depot in stops else 0
    return stops[start:] + stops[:start]


def checked_start(instance: Instance, tour: Iterable[int]) -> list[int]:
    """A tour to start a search from. One that is well formed but infeasible gets a warning."""
    stops = list(tour) if np.iterable(tour) else []
    if not stops or not all(isinstance(stop, Integral) for stop in stops):
        raise InputError("the initial tour must be a list of 0-based positions")
    positions = from_depot(instance, [int(stop) for stop in stops])
    if found := _malformations(instance, positions):
        raise InputError(f"the initial tour is not a tour: {'; '.join(found)}")
    if found := _shortfalls(instance, positions):
        message = f"the initial tour is not feasible: {'; '.join(found)}"
        warnings.warn(message, PcstpWarning, stacklevel=4)
    return positions


def _malformations(instance: Instance, tour: Sequence[int]) -> list[str]:
    if outside := [str(stop) for stop in tour if not 0 <= stop < instance.size]:
        return [f"it has positions outside 0 to {instance.size - 1}: {listed(outside)}"]
    found = []
    if instance.depot not in tour:
        found.append(f"it does not visit the depot, {instance.labels[instance.depot]!r}")
    elif not instance.closed and tour[0] != instance.depot:
        found.append(f"it does not start at the depot, {instance.labels[instance.depot]!r}")
    if repeated := [stop for stop, visits in Counter(tour).items() if visits > 1]:
        found.append(f"it visits stops more than once: {_named(instance, repeated)}")
    return found


def _shortfalls(instance: Instance, tour: Sequence[int]) -> list[str]:
    found = []
    if skipped := sorted(set(np.flatnonzero(instance.required).tolist()) - set(tour)):
        found.append(f"it skips required stops: {_named(instance, skipped)}")
    prize = instance.score(tour).prize
    if prize < instance.enough_prize:
        found.append(f"it collects {prize}, short of the minimum prize {instance.min_prize}")
    path, labels = instance.path(tour), instance.labels
    if instance.end is not None and tour[-1] != instance.end:
        found.append(f"it ends at {labels[tour[-1]]!r}, not at {labels[instance.end]!r}")
    forbidden = np.flatnonzero(np.isinf(instance.leg_costs(path[:-1], path[1:]))).tolist()
    if legs := [f"{labels[path[leg]]!r} to {labels[path[leg + 1]]!r}" for leg in forbidden]:
        found.append(f"it uses forbidden legs: {listed(legs)}")
    elif (length := instance.length(tour)) > instance.allowed_length:
        found.append(f"its length is {length}, above the limit {instance.max_length}")
    return found


def _named(instance: Instance, stops: list[int]) -> str:
    return listed([repr(instance.labels[stop]) for stop in stops])
