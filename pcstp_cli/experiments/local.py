"""A pool of local processes, in which the death of one costs only the run that it was making.

The standard library's pools either hang or fail every task when a process dies.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from threading import Lock, Thread

from pcstp_cli.experiments.batch import (
    ATTEMPTS,
    Answer,
    Failed,
    Incident,
    Report,
    describe,
    given_up,
    report_answer,
)
from pcstp_cli.experiments.plan import Case, Task


@contextmanager
def local_pool(tasks: Sequence[Task], report: Report, *, jobs: int) -> Iterator[None]:
    waiting = iter(list(tasks))  # threads may share the iterator of a list
    slots = [_Slot(waiting, report) for _ in range(min(jobs, len(tasks)))]
    try:
        for slot in slots:
            slot.start()
        yield
    finally:
        for slot in slots:
            slot.close()


class _Slot(Thread):
    """Keeps one worker busy, and replaces it if it dies."""

    def __init__(self, waiting: Iterator[Task], report: Report) -> None:
        super().__init__(daemon=True)
        self._waiting, self._report = waiting, report
        self._worker: _Worker | None = None
        self._closed = False
        self._lock = Lock()  # so that no worker starts after `close`

    def run(self) -> None:
        for task in self._waiting:
            try:
                self._attempt(task)
            except Exception as error:  # the batch would wait for ever for a silent thread
                self._report(Failed(task, describe(error)))
            if self._closed:
                break
        if self._worker is not None:
            self._worker.end()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._worker is not None:
                self._worker.process.kill()
        if self.is_alive():
            self.join()

    def _attempt(self, task: Task) -> None:
        for _ in range(ATTEMPTS):
            with self._lock:
                if self._closed:
                    break
                worker = self._worker = self._worker or _Worker()
            try:
                answer = worker.ask(task)
            except (EOFError, OSError, pickle.UnpicklingError):
                self._worker = None
                self._report(Incident(f"a worker died ({worker.end()}) while running {task}"))
                continue
            report_answer(task, answer, self._report)
            return
        self._report(given_up(task))


class _Worker:
    """This end of a process that runs worker.py."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pcstp_cli.experiments.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C is for the batch to act on. Each system ignores the other's way to say so.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._case: Case | None = None

    def ask(self, task: Task) -> Answer:
        requests, answers = self.process.stdin, self.process.stdout
        assert requests is not None
        assert answers is not None
        new_case = None if task.case is self._case else task.case
        self._case = task.case
        pickle.dump((new_case, task.options), requests, pickle.HIGHEST_PROTOCOL)
        requests.flush()
        answer: Answer = pickle.load(answers)
        return answer

    def end(self) -> str:
        """Close the pipes, which ends a worker that is still alive, and say how it ended."""
        with suppress(OSError), self.process:
            pass
        code = self.process.wait()
        return f"signal {-code}" if code < 0 else f"exit status {code}"
