"""Requests that cannot be met: those that are plain to see, and the words for all of them."""

import math

import numpy as np

from pcstp_cli.errors import InfeasibleError
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.instance import TOLERANCE, Instance
from pcstp_cli.wording import number

# Shortest paths take quadratic time.
MOST_NODES_FOR_PATHS = 3000


def check_request(instance: Instance) -> None:
    """Raise `InfeasibleError` if it takes no search to see that there is no feasible route."""
    if instance.total_prize < instance.enough_prize:
        raise InfeasibleError(
            f"the minimum prize {instance.min_prize} is above the total of all prizes, "
            f"{instance.total_prize}"
        )
    if instance.max_length is None:
        return
    clash = f"the required stops alone exceed the length limit {number(instance.max_length)}"
    if (service := math.fsum(instance.service[instance.required])) > instance.allowed_length:
        raise InfeasibleError(f"{clash} (proven): their service takes {number(service)}")
    if (far := instance.required & out_of_reach(instance, instance.required)).any():
        # Every stop is out of reach if the end is.
        stop = instance.end if instance.end is not None and far[instance.end] else int(far.argmax())
        raise InfeasibleError(f"{clash} (proven): {instance.labels[stop]!r} is out of reach")


def out_of_reach(instance: Instance, asked: Flags) -> Flags:
    """Stops that no route within the limit can visit. It may miss some that are not `asked`."""
    nodes, service, depot = np.arange(instance.size), instance.service, instance.depot
    last = depot if instance.closed else instance.end
    # Each length holds the service at both of its ends.
    out = instance.leg_costs(depot, nodes) + service + (nodes != depot) * service[depot]
    back = service
    if last is not None:
        back = instance.leg_costs(nodes, last) + service + (nodes != last) * service[last]
    twice = service + instance.closed * service[depot]
    allowed = instance.allowed_length * (1 + TOLERANCE)
    if instance.size > MOST_NODES_FOR_PATHS or not (asked & (out + back - twice > allowed)).any():
        return np.zeros(instance.size, bool)
    # A way through other stops may be shorter than the direct leg.
    out = _shortened(instance, out, allowed, outward=True)
    if instance.closed and instance.symmetric:
        back = out
    elif last is not None:
        back = _shortened(instance, back, allowed, outward=False)
    return np.asarray(out + back - twice > allowed)


def _shortened(instance: Instance, lengths: Floats, limit: float, *, outward: bool) -> Floats:
    """Dijkstra's algorithm from the lengths of the direct legs, exact up to the limit."""
    nodes, lengths, settled = np.arange(instance.size), lengths.copy(), np.zeros(instance.size)
    while (lengths + settled).min() <= limit:
        node = (lengths + settled).argmin()
        settled[node] = np.inf
        legs = instance.leg_costs(node, nodes) if outward else instance.leg_costs(nodes, node)
        np.minimum(lengths, lengths[node] + legs + instance.service, out=lengths)
    return lengths


def has_required_stops(instance: Instance) -> bool:
    return int(instance.required.sum()) > 1


def no_route(instance: Instance, *, proven: bool, prize_matters: bool = True) -> InfeasibleError:
    """The error for a run that ends with no route. It names the constraints that are in play."""
    if instance.max_length is None:
        if proven:
            return InfeasibleError("there is no feasible tour: each one needs a forbidden leg")
        return InfeasibleError("no feasible tour was found: each one tried needs a forbidden leg")
    demands = ["visits the required stops"] * has_required_stops(instance)
    if instance.min_prize and prize_matters:
        demands.append(f"collects the minimum prize {number(instance.min_prize)}")
    if instance.costs is not None and instance.costs.max() == np.inf:
        demands.append("avoids the forbidden legs")
    route = f"no route within the length limit {number(instance.max_length)}"
    route += f" that {' and '.join(demands)}" if demands else ""
    if proven:
        return InfeasibleError(f"there is {route} (proven)")
    return InfeasibleError(f"the run found {route} (not proven: more time may find one)")
