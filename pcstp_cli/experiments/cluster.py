"""A pool on a Dask cluster, which is the `cluster` extra.

Each run goes to a free thread of a named worker. Left to itself, Dask would queue runs on a
worker, and blame them all when one of them kills it.
"""

import asyncio
import logging
import pickle
import time
import uuid
import warnings
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

import dask.config
from distributed import Client, Security, rpc

from pcstp_cli.errors import InputError, PcstpError
from pcstp_cli.experiments import cluster_worker
from pcstp_cli.experiments.batch import (
    ATTEMPTS,
    POLL_SECONDS,
    Answer,
    Failed,
    Incident,
    Notice,
    Report,
    describe,
    given_up,
    report_answer,
)
from pcstp_cli.experiments.plan import Case, Task

CONNECT_SECONDS = 10
FAREWELL_SECONDS = 2  # that a worker has, once it is gone, to say that it meant to go
CANCEL_SECONDS = 2
GONE = "the scheduler is gone, or has cancelled the batch"


def connect(address: str) -> Client:
    # Dask's own advice and tracebacks would bury the one line that matters.
    logging.disable()
    warnings.filterwarnings("ignore", "Mismatched versions")
    dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"})
    try:
        # A client of another version may not even get as far as to ask.
        _check_versions(f"the scheduler at {address}", {"Dask": asyncio.run(_version_at(address))})
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except PcstpError:
        raise
    except Exception as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


async def _version_at(address: str) -> str:
    tls = Security().get_connection_args("client")  # from Dask's configuration, as a client does
    async with rpc(address, timeout=CONNECT_SECONDS, connection_args=tls) as scheduler:
        found = await asyncio.wait_for(scheduler.versions(), CONNECT_SECONDS + 1)
    return str(found["packages"]["distributed"])


def _check_versions(whose: str, found: Mapping[str, str]) -> None:
    for name, version in found.items():
        if version != (own := cluster_worker.versions()[name]):
            raise InputError(f"{whose} has {name} {version}, not {own}: install the same on both")


@contextmanager
def cluster_pool(tasks: Sequence[Task], report: Report, *, client: Client) -> Iterator[None]:
    dispatcher = _Dispatcher(client, tasks, report)
    dispatcher.start()
    try:
        yield
    finally:
        dispatcher.close()


@dataclass
class _Worker:
    threads: int
    runs: dict[Any, Task] = field(default_factory=dict)  # by their futures
    case: Case | None = None  # the last one that it was sent,
    case_future: Any = None  # and still holds


class _Dispatcher(Thread):
    """Keeps every worker busy, and hands the runs of a lost one to the others."""

    def __init__(self, client: Client, tasks: Sequence[Task], report: Report) -> None:
        super().__init__(daemon=True)
        self._client, self._waiting, self._report = client, deque(tasks), report
        self._batch, self._closed = uuid.uuid4().hex, False
        self._workers: dict[str, _Worker] = {}
        self._deaths: Counter[Task] = Counter()
        self._outcomes: SimpleQueue[tuple[Any, Answer | BaseException | None]] = SimpleQueue()

    def run(self) -> None:
        try:
            if not self._client.nthreads():
                self._report(Notice("the scheduler has no workers yet; waiting for them"))
            while not self._closed:
                self._follow_workers()
                self._work_until(time.monotonic() + POLL_SECONDS)
        except Exception as error:  # the batch would wait for ever for a silent thread
            self._report(Incident(str(error) if isinstance(error, PcstpError) else GONE, True))

    def close(self) -> None:
        self._closed = True
        self.join(CANCEL_SECONDS)
        if busy := [address for address, each in self._workers.copy().items() if each.runs]:
            with suppress(Exception):  # the cluster may be the reason why the batch is ending
                self._call(busy, CANCEL_SECONDS, cluster_worker.abandon, self._batch)

    def _call(self, workers: list[str], seconds: float, *call: object) -> Any:
        client: Any = self._client
        return client.sync(client.run, *call, workers=workers, callback_timeout=seconds)

    def _follow_workers(self) -> None:
        present = self._client.nthreads()
        for address in self._workers.keys() - present:
            self._recover(address, self._workers.pop(address))
        for address in present.keys() - self._workers.keys():
            try:
                found = self._call([address], CONNECT_SECONDS, cluster_worker.enlist)[address]
            except OSError:
                continue  # it is leaving, or too busy to answer
            except Exception as error:
                raise PcstpError(f"the worker {address} is unfit: {describe(error)}") from None
            _check_versions(f"the worker {address}", found)
            self._workers[address] = _Worker(present[address])

    def _recover(self, address: str, worker: _Worker) -> None:
        if not worker.runs:
            return
        self._client.cancel(list(worker.runs))
        died = not self._said_farewell(address)
        for task in worker.runs.values():
            if died:
                self._deaths[task] += 1
                self._report(Incident(f"the worker {address} died while running {task}"))
            if self._deaths[task] < ATTEMPTS:
                self._waiting.appendleft(task)
            else:
                self._report(given_up(task))

    def _said_farewell(self, address: str) -> bool:
        end = time.monotonic() + FAREWELL_SECONDS
        while address not in (who for _, who in self._client.get_events(cluster_worker.FAREWELLS)):
            if time.monotonic() > end:
                return False
            time.sleep(POLL_SECONDS)
        return True

    def _work_until(self, end: float) -> None:
        with suppress(Empty):
            while not self._closed and time.monotonic() < end:
                for address, worker in self._workers.items():
                    while self._waiting and self._has_room(worker, self._waiting[0]):
                        self._submit(self._waiting.popleft(), address, worker)
                self._settle(*self._outcomes.get(timeout=POLL_SECONDS))

    def _has_room(self, worker: _Worker, task: Task) -> bool:
        """A run that has seen a worker die goes alone, so that it can take no other with it."""
        suspect = any(self._deaths[each] for each in (task, *worker.runs.values()))
        return len(worker.runs) < min(worker.threads, 1 if suspect else worker.threads)

    def _submit(self, task: Task, address: str, worker: _Worker) -> None:
        def submit(kind: str, *call: Any) -> Any:
            return self._client.submit(*call, key=f"{kind}-{uuid.uuid4().hex}", workers=[address])

        if worker.case is not task.case:
            worker.case = task.case
            worker.case_future = submit("case", pickle.loads, pickle.dumps(task.case))
        future = submit("run", cluster_worker.solve, worker.case_future, task.options, self._batch)
        worker.runs[future] = task
        future.add_done_callback(self._fetch)

    def _fetch(self, future: Any) -> None:
        """In a thread of Dask's: if the worker dies now, this waits until the run is cancelled."""
        try:
            self._outcomes.put((future, future.result()))
        except Exception as error:
            self._outcomes.put((future, error))

    def _settle(self, future: Any, outcome: Answer | BaseException | None) -> None:
        for worker in self._workers.values():
            if (task := worker.runs.pop(future, None)) is None:
                continue
            future.release()
            if outcome is None:  # the worker is leaving
                worker.threads = 0
                self._waiting.appendleft(task)
            elif isinstance(outcome, CancelledError):
                raise PcstpError(GONE)
            elif isinstance(outcome, BaseException):
                self._report(Failed(task, describe(outcome)))
            else:
                report_answer(task, outcome, self._report)
