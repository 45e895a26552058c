"""What any pool of workers reports, and the loop that waits for it."""

from collections.abc import Callable, Generator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from pcstp_cli.errors import PcstpError
from pcstp_cli.experiments.plan import Task
from pcstp_cli.runtime.result import Result

POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Finished:
    task: Task
    result: Result


@dataclass(frozen=True)
class Failed:
    task: Task
    reason: str


@dataclass(frozen=True)
class Incident:
    """Something went wrong, such as the death of a worker, that is not yet a failed task."""

    message: str
    fatal: bool = False


@dataclass(frozen=True)
class Notice:
    """A warning."""

    message: str


Event = Finished | Failed | Incident | Notice
Report = Callable[[Event], None]
# While its context lasts, a pool works through the tasks and reports from any thread.
Pool = Callable[[Sequence[Task], Report], AbstractContextManager[object]]


def carry_out(
    tasks: Sequence[Task], pool: Pool, cancelled: Callable[[], object]
) -> Generator[Event]:
    """Yield events until every task has finished or failed. A run cut short yields nothing."""
    if not tasks:
        return
    events: SimpleQueue[Event] = SimpleQueue()
    outstanding = len(tasks)
    with pool(tasks, events.put):
        while outstanding and not cancelled():
            try:
                event = events.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            yield event
            outstanding -= isinstance(event, Finished | Failed)
            if isinstance(event, Incident) and event.fatal:
                break
    while not events.empty():
        if isinstance(event := events.get(), Finished):
            yield event


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, PcstpError) else f"{type(error).__name__}: {error}"
