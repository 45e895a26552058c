"""What a run reports: its progress, and its result."""

from dataclasses import dataclass, fields
from typing import Literal

StopReason = Literal["optimal", "target", "time_limit", "generations", "stall", "signal", "error"]
Event = Literal["generation", "tour", "bound"]


@dataclass(frozen=True)
class Progress:
    """The state of a run: after a generation, a better tour or a better bound."""

    event: Event
    generation: int
    seconds: float
    objective: float | None
    lower_bound: float | None
    clusters: int
    upper_bound: float | None = None


@dataclass(frozen=True)
class Result:
    """A feasible tour, re-scored from the input. The fields are the keys of `--json`."""

    instance: str
    method: str
    seed: int
    status: Literal["optimal", "feasible"]
    objective: float
    travel_cost: float
    penalty: float
    prize: float
    min_prize: float
    lower_bound: float | None
    gap: float | None
    tour: list[int]
    labels: list[str | int]
    seconds: float
    seconds_to_best: float
    generations: int
    stopped_by: StopReason
    version: str
    goal: str
    closed: bool
    length: float
    max_length: float | None
    upper_bound: float | None

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {field.name: getattr(self, field.name) for field in fields(self)}


def bound_of(state: Progress | Result) -> float | None:
    """The one bound that the goal has."""
    return state.upper_bound if state.lower_bound is None else state.lower_bound


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """The distance between the two, as a share of the larger."""
    if objective is None or bound is None:
        return None
    return abs(bound - objective) / max(abs(bound), abs(objective)) if bound != objective else 0.0
