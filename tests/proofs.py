"""Ways to drive the prover alone, with no search to hand it a good tour."""

import contextlib

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.prover import Prover
from pcstp_cli.exact.tuning import TUNING
from pcstp_cli.runtime.options import Options
from pcstp_cli.runtime.run import Run
from pcstp_cli.runtime.stopping import Stop


def start(instance, tour=None):
    """A run that has this tour, or else that of all nodes, as each one does from the outset."""
    run = Run(instance, Options("exact"))
    run.incumbent.record(Individual(run.problem, run.form.tour_of(tour or range(instance.size))))
    return run


def model_of(run, tuning=TUNING):
    return Model(run.form, run.problem, run.incumbent, tuning)


def prover_of(run, tuning=TUNING):
    return Prover(model_of(run, tuning), run.stop, run.work)


def prove(instance, tuning=TUNING, tour=None):
    """The finished run, and every bound that it reported on the way."""
    run, bounds = start(instance, tour), []
    with contextlib.suppress(Stop):
        for _ in prover_of(run, tuning).steps():
            bounds.append(run.incumbent.lower_bound or 0)
    return run, [*bounds, run.incumbent.lower_bound]
