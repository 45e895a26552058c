"""The subproblems that are still open."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass

from pcstp_cli.tour.proof.first_order import FirstOrder
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.relaxation import NO_DECISION, Decision, Snapshot
from pcstp_cli.tour.proof.scheduler import Stage


@dataclass
class Subproblem:
    """The tours that the parent's LP allows and that keep to one more decision."""

    bound: float
    parent: Snapshot | FirstOrder
    stage: Stage
    decision: Decision = NO_DECISION


class Frontier:
    """Lowest bound first, and the newest among equals; depth first while there is no tour."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._heap: list[tuple[float, int, Subproblem]] = []
        self._stack: list[Subproblem] = []  # these go first
        self._pushed = 0

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def bound(self) -> float:
        """The lowest of their bounds."""
        on_heap = self._heap[0][0] if self._heap else math.inf
        return min([on_heap, *(subproblem.bound for subproblem in self._stack)])

    def push(self, parts: Sequence[Subproblem]) -> None:
        """Take those parts of a subproblem that may hold a better tour."""
        model = self._model
        crowded = len(self._heap) * model.size > model.tuning.most_open
        depth_first = model.incumbent.best is None or crowded
        parts = [part for part in parts if part.bound <= model.cutoff]
        parts.sort(key=lambda part: -part.bound)
        for part in parts:
            self._pushed += 1
            if depth_first:
                self._stack.append(part)
            else:
                heapq.heappush(self._heap, (model.round_up(part.bound), -self._pushed, part))

    def pop(self) -> Subproblem:
        return self._stack.pop() if self._stack else heapq.heappop(self._heap)[2]
