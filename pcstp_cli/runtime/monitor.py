"""Tells the caller how a run is going."""

from collections.abc import Callable

from pcstp_cli.runtime.clock import Clock
from pcstp_cli.runtime.incumbent import Incumbent
from pcstp_cli.runtime.result import Event, Progress

Listener = Callable[[Progress], object]


class Monitor:
    """Counts the generations, and hands a `Progress` to the listener at each event."""

    def __init__(
        self, listener: Listener | None, incumbent: Incumbent, clock: Clock, integer_objective: bool
    ) -> None:
        self._listener, self._incumbent, self._clock = listener, incumbent, clock
        self._number = int if integer_objective else float
        self.generation = self._clusters = 0
        incumbent.on_change = self._report

    def end_generation(self, clusters: int) -> None:
        self.generation, self._clusters = self.generation + 1, clusters
        self._report("generation")

    def _report(self, event: Event) -> None:
        if self._listener is None:
            return
        incumbent, bound = self._incumbent, self._incumbent.lower_bound
        objective = None if incumbent.best is None else self._number(incumbent.objective)
        if bound is not None:
            bound = self._number(min(bound, incumbent.objective))
        self._listener(
            Progress(event, self.generation, self._clock.seconds, objective, bound, self._clusters)
        )
