"""A pool on a Dask cluster. Only this module knows Dask, which is the `cluster` extra."""

import logging
import pickle
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import dask.config
from distributed import Client, Future

from pcstp_cli.errors import InputError, PcstpError
from pcstp_cli.experiments.batch import Failed, Finished, Incident, Notice, Report, describe
from pcstp_cli.experiments.plan import Case, Task
from pcstp_cli.runtime.options import Options
from pcstp_cli.runtime.result import Result
from pcstp_cli.runtime.run import Run
from pcstp_cli.solver import execute
from pcstp_cli.version import VERSION

CONNECT_SECONDS = 10
CANCEL_SECONDS = 2

# On a worker: the runs in progress, each with the name of its batch, and the batches given up.
_running: dict[Run, str] = {}
_abandoned: set[str] = set()


def connect(address: str) -> Client:
    # Dask's own advice and tracebacks would bury the one line that matters.
    logging.disable()
    dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"})
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


@contextmanager
def cluster_pool(tasks: Sequence[Task], report: Report, *, client: Client) -> Iterator[None]:
    batch = uuid.uuid4().hex
    if not client.nthreads():
        report(Notice("the scheduler has no workers yet; waiting for them"))
    client.subscribe_topic("all", partial(_report_lost_worker, batch, report))
    # Scattered data would be lost with its worker. The scheduler keeps a task's argument.
    cases = {
        case: client.submit(pickle.loads, pickle.dumps(case), key=f"case-{batch}-{number}")
        for number, case in enumerate(dict.fromkeys(task.case for task in tasks))
    }
    futures = client.map(
        partial(_solve, batch=batch, version=VERSION),
        [cases[task.case] for task in tasks],
        [task.options for task in tasks],
        key=[f"run-{batch}-{number}" for number in range(len(tasks))],
    )
    for task, future in zip(tasks, futures, strict=True):
        future.add_done_callback(partial(_report_outcome, task, report))
    try:
        yield
    finally:
        if unfinished := [future for future in futures if not future.done()]:
            _abandon(client, unfinished, batch)


def _report_outcome(task: Task, report: Report, future: "Future[Result]") -> None:
    try:
        report(Finished(task, future.result()))
    except CancelledError:
        report(Incident("the scheduler is gone, or has cancelled the batch", fatal=True))
    except Exception as error:
        report(Failed(task, describe(error)))


def _report_lost_worker(batch: str, report: Report, event: tuple[float, Any]) -> None:
    """A worker that is retired on purpose, or that had no part in this batch, is no loss."""
    _, details = event
    if not isinstance(details, dict) or details.get("action") != "remove-worker":
        return
    held = [*details.get("processing-tasks", ()), *details.get("lost-computed-tasks", ())]
    if not details.get("expected") and any(batch in str(key) for key in held):
        report(Incident(f"the worker {details['worker']} died; its runs go to the others"))


def _abandon(client: Client, futures: "list[Future[Result]]", batch: str) -> None:
    """Dask cannot stop a task that has begun, so the workers are asked to."""
    with suppress(Exception):  # the cluster may be the reason why the batch is ending
        client.cancel(futures)
        client.sync(client.run, _cancel_runs, batch, callback_timeout=CANCEL_SECONDS)


def _solve(case: Case, options: Options, *, batch: str, version: str) -> Result:
    if version != VERSION:
        raise PcstpError(f"the worker has pcstp {VERSION}, not {version}")
    run = Run(case.instance, options)
    _running[run] = batch
    if batch in _abandoned:  # while this run was on its way
        run.clock.deadline.cancel()
    try:
        result = execute(run, case.initial)
    finally:
        del _running[run]
    if run.clock.deadline.cancelled:
        raise PcstpError("the run was cancelled")
    return result


def _cancel_runs(batch: str) -> None:
    _abandoned.add(batch)
    for run, owner in _running.copy().items():
        if owner == batch:
            run.clock.deadline.cancel()
