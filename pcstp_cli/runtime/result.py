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

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return {field.name: getattr(self, field.name) for field in fields(self)}


def relative_gap(objective: float, lower_bound: float) -> float:
    """The share of the objective that the bound leaves unproven."""
    return (objective - lower_bound) / objective if objective > lower_bound else 0.0
