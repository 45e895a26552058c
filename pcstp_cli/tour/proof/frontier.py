"""The subproblems that are still open."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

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
        self.active: Subproblem | None = None  # the one that its prover is working on
        self.elsewhere = math.inf  # a bound on those of the other provers

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def bound(self) -> float:
        """The lowest bound of all that are open."""
        others = [*self._stack, *([self.active] if self.active else [])]
        on_heap = self._heap[0][0] if self._heap else math.inf
        return min(self.elsewhere, on_heap, *(subproblem.bound for subproblem in others))

    def push(self, parts: Sequence[Subproblem]) -> None:
        """Take those parts of a subproblem that may hold a better tour."""
        model = self._model
        crowded = len(self._heap) * model.size > model.tuning.most_open
        depth_first = model.incumbent.best is None or crowded
        parts = [part for part in parts if part.bound <= model.cutoff]
        parts.sort(key=lambda part: -part.bound)
        for part in parts:
            (self._stack.append if depth_first else self._enqueue)(part)

    def pop(self) -> Subproblem:
        self.active = self._stack.pop() if self._stack else heapq.heappop(self._heap)[2]
        return self.active

    def _enqueue(self, part: Subproblem) -> None:
        self._pushed += 1
        heapq.heappush(self._heap, (self._model.round_up(part.bound), -self._pushed, part))

    def share_with(self, others: Sequence["Frontier"]) -> None:
        """Deal out in turn those on the heaps that are for the simplex method."""
        frontiers, parts = [*others, self], list[Subproblem]()
        for each in frontiers:
            parts += [part for _, _, part in each._heap]
            each._heap, each.elsewhere = [], math.inf
        for part, each in zip(sorted(parts, key=lambda part: part.bound), cycle(frontiers)):
            (self if isinstance(part.parent, FirstOrder) else each)._enqueue(part)
        bounds = [each.bound for each in frontiers]
        for index, each in enumerate(frontiers):
            each.elsewhere = min(bounds[:index] + bounds[index + 1 :], default=math.inf)
