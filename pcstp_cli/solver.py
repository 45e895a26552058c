"""`solve`: runs a method on an instance, and re-scores what it found."""

import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.errors import InfeasibleError, InputError, Interrupted, PcstpWarning
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.tours import checked_start
from pcstp_cli.runtime.options import DEFAULT_SEED, Options
from pcstp_cli.runtime.result import Progress, Result, StopReason, relative_gap
from pcstp_cli.runtime.run import Run
from pcstp_cli.runtime.stopping import Stop
from pcstp_cli.version import VERSION

# Each module has `search(run)`, and is imported only when its method is chosen.
_MODULES = {
    "auto": "exact.method",
    "exact": "exact.method",
    "ecs": "ecs.strong.method",
    "paper": "ecs.published.paper",
    "grasp": "ecs.published.grasp",
}


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    min_prize: float | str | None = None,
    seed: int = DEFAULT_SEED,
    time_limit: float | None = None,
    generations: int | None = None,
    target: float | None = None,
    threads: int = 1,
    initial: Sequence[int] | None = None,
    no_preprocess: bool = False,
    progress: Callable[[Progress], object] | None = None,
    **parameters: float,
) -> Result:
    """Find a good tour. The options are those of `pcstp solve`, under the same names.

    Raises `InputError` for a bad option, `InfeasibleError` if no feasible tour is found, and
    `Interrupted`, which carries the best result so far, on Ctrl-C.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, not {type(instance).__name__}; see read()")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")
    options = Options(
        method, seed, time_limit, generations, target, threads, not no_preprocess, parameters
    )
    if min_prize is not None:
        instance = instance.with_min_prize(min_prize)
    run = Run(instance, options, progress)
    try:
        with _cancel_on_ctrl_c(run):
            result = execute(run, initial)
    except InfeasibleError:
        if run.clock.deadline.cancelled:
            raise Interrupted from None
        raise
    if run.clock.deadline.cancelled:
        raise Interrupted(result)
    return result


def execute(
    run: Run, initial: Sequence[int] | None = None, survive: type[Exception] = MemoryError
) -> Result:
    """Carry out a run. Cancelling its deadline, from a signal handler or a thread, ends it.

    A failure of the kind `survive` ends it too, with a warning and the best tour so far.
    """
    instance = run.instance
    check_min_prize(instance)
    if initial is not None:
        run.initial = Individual(run.problem, np.array(checked_start(instance, initial), np.int32))
        run.incumbent.record(run.initial)
    # Visiting every node is feasible unless a leg is forbidden, so an early stop has a tour.
    everything = np.roll(np.arange(instance.size, dtype=np.int32), -instance.depot)
    run.incumbent.record(Individual(run.problem, everything))
    return _result(run, _search(run, survive))


def check_min_prize(instance: Instance) -> None:
    """Raise `InfeasibleError` if no tour can collect the minimum prize."""
    if instance.total_prize < instance.enough_prize:
        raise InfeasibleError(
            f"the minimum prize {instance.min_prize} is above the total of all prizes, "
            f"{instance.total_prize}"
        )


def _search(run: Run, survive: type[Exception]) -> StopReason:
    try:
        run.stop.check()
        import_module(f"pcstp_cli.{_MODULES[run.options.method]}").search(run)
    except Stop as stop:
        return stop.reason
    except InfeasibleError:
        raise
    except survive as error:
        cause = "out of memory" if isinstance(error, MemoryError) else repr(error)
        message = f"the search failed ({cause}): this is the best tour so far"
        warnings.warn(message, PcstpWarning, stacklevel=4)
        return "error"
    return "stall"


def _result(run: Run, stopped_by: StopReason) -> Result:
    instance = run.instance
    if run.incumbent.best is None:
        raise InfeasibleError("no feasible tour was found: each one tried needs a forbidden leg")
    tour = run.incumbent.best.tour.tolist()
    score = instance.score(tour)
    bound = run.incumbent.lower_bound
    if bound is not None:
        bound = min(int(bound) if instance.integer_objective else bound, score.objective)
    return Result(
        instance=instance.name,
        method=run.options.method,
        seed=run.options.seed,
        status="optimal" if run.incumbent.proven else "feasible",
        objective=score.objective,
        travel_cost=score.travel_cost,
        penalty=score.penalty,
        prize=score.prize,
        min_prize=instance.min_prize,
        lower_bound=bound,
        gap=None if bound is None else relative_gap(score.objective, bound),
        tour=tour,
        labels=[instance.labels[node] for node in tour],
        seconds=round(run.clock.seconds, 4),
        seconds_to_best=round(run.incumbent.seconds_to_best, 4),
        generations=run.monitor.generation,
        stopped_by=stopped_by,
        version=VERSION,
    )


@contextmanager
def _cancel_on_ctrl_c(run: Run) -> Iterator[None]:
    """Let Ctrl-C end the run in good order, unless the program has a handler of its own."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: run.clock.deadline.cancel())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
