"""The parameters of ECS. The command line builds its options from these fields."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from pcstp_cli.errors import InputError

EVERY_METHOD = ("auto", "ecs", "exact", "paper", "grasp")


def _parameter(
    default: float, low: float, high: float, text: str, methods: tuple[str, ...] = EVERY_METHOD
) -> Any:
    return field(
        default=default, metadata={"low": low, "high": high, "help": text, "methods": methods}
    )


@dataclass(frozen=True)
class Parameters:
    """The defaults are those of `--method paper`; other methods replace some of them."""

    population: int = _parameter(200, 2, 100_000, "Size of the initial population.")
    offspring: int = _parameter(200, 1, 100_000, "NS: offspring a generation.", ("paper", "grasp"))
    max_clusters: int = _parameter(20, 1, 1000, "MC: the most clusters at one time.")
    pressure: float = _parameter(2.5, 0, math.inf, "PD: population pressure in equation 3.")
    radius: float = _parameter(0.5, 0, 1, "Cluster radius, as a share of the centre's edges.")
    cooling: float = _parameter(0.5, 0, 1, "Share of its density that a cluster keeps.")
    allocation_iterations: int = _parameter(100, 0, 1_000_000, "Location-allocation iterations.")
    covering_radius: float = _parameter(
        1.0, 0, 1, "Location-allocation radius, as a share of the centre's edges."
    )


def check_parameters(method: str, chosen: Mapping[str, float]) -> None:
    """Refuse a parameter that is unknown, out of range, or not used by the method."""
    known = {parameter.name: parameter for parameter in fields(Parameters)}
    for name, value in chosen.items():
        if name not in known:
            raise InputError(f"there is no option named {name!r}")
        about, words = known[name].metadata, name.replace("_", " ")
        if method not in about["methods"]:
            users = " and ".join(about["methods"])
            raise InputError(f"{words} is a parameter of method {users}, not of {method}")
        whole = known[name].type is int
        numeric = isinstance(value, Integral if whole else Real)
        if not (numeric and about["low"] <= value <= about["high"]):
            noun = "a whole number" if whole else "a number"
            span = f"from {about['low']} to {about['high']}"
            raise InputError(f"{words} must be {noun} {span}, not {value!r}")
