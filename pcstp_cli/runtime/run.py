"""Sets up the services of one run."""

import warnings
from collections.abc import Sequence

import numpy as np

from pcstp_cli._ext.core.hilbert import hilbert_order
from pcstp_cli._ext.core.individual import Individual
from pcstp_cli._ext.core.rng import Random
from pcstp_cli.errors import PcstpWarning
from pcstp_cli.model.arrays import Nodes
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.standard_form import StandardForm
from pcstp_cli.runtime.clock import Clock, Work
from pcstp_cli.runtime.compilation import compile_problem
from pcstp_cli.runtime.incumbent import Incumbent
from pcstp_cli.runtime.monitor import Listener, Monitor
from pcstp_cli.runtime.options import Options
from pcstp_cli.runtime.stopping import StoppingRule, time_allowed

# From this size on, a map is searched with near stops near in memory, where the cache helps.
LEAST_RENUMBERED = 8000


class Run:
    """A method takes these apart, and hands each of its parts only those that it needs."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        progress: Listener | None = None,
        started: float | None = None,
    ) -> None:
        self.instance, self.options = instance, options
        self.clock, self.work = Clock(time_allowed(options), started), Work()
        self._order = np.arange(instance.size, dtype=np.int32)
        if instance.costs is None and instance.size >= LEAST_RENUMBERED:
            assert instance.coordinates is not None
            self._order = hilbert_order(instance.coordinates)
            instance = instance.renumbered(self._order)
        self.form = StandardForm(instance)
        self.problem = compile_problem(self.form)
        self.random = Random(options.seed)
        self.incumbent = Incumbent(self.form, self.clock, self.work)
        self.stop = StoppingRule(options, self.incumbent, self.clock.deadline)
        self.monitor = Monitor(progress, self.incumbent, self.clock)
        self.initial: Individual | None = None  # the user's tour to start from
        # For `bench`: catching warnings is not safe among the threads of a Dask worker.
        self.notices: list[str] = []
        self.failure: str | None = None

    def warn(self, message: str, *, failed: bool = False) -> None:
        """`failed` says that a part of the method has broken down."""
        if failed:
            self.failure = message
        else:
            self.notices.append(message)
        warnings.warn(message, PcstpWarning, stacklevel=5)

    def individual_of(self, stops: Sequence[int] | Nodes) -> Individual:
        """From a route in the positions of the user's instance."""
        return Individual(
            self.problem, self.form.tour_of(np.argsort(self._order).astype(np.int32)[stops])
        )

    def route_of(self, individual: Individual) -> list[int]:
        return list(self._order[self.form.route_of(individual.tour)].tolist())
