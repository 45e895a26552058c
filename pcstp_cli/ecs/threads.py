"""Shares jobs out among threads, and returns the outcomes in the order of the jobs."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Generic, TypeVar

from pcstp_cli._ext.core.deadline import Deadline

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

Worker = TypeVar("Worker")
Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


class Threads(Generic[Worker]):
    """One thread for each worker. The calling thread is the first."""

    def __init__(self, workers: Sequence[Worker], deadline: Deadline) -> None:
        self.workers, self._deadline = workers, deadline
        self._pool: ThreadPoolExecutor | None = None
        if len(workers) > 1:
            from concurrent import futures

            # Its threads end when it is collected.
            self._pool = futures.ThreadPoolExecutor(len(workers) - 1)

    def submit(self, work: Callable[[Job], Outcome], job: Job) -> "Future[Outcome]":
        """Begin a job on another thread, which `map` does without until that is done."""
        assert self._pool is not None
        return self._pool.submit(work, job)

    def map(self, work: Callable[[Worker, Job], Outcome], jobs: Sequence[Job]) -> list[Outcome]:
        """Do the jobs or, once the deadline has passed, only those already begun."""
        waiting = iter(list(enumerate(jobs)))
        outcomes: dict[int, Outcome] = {}

        def serve(worker: Worker) -> None:
            for index, job in waiting:
                outcomes[index] = work(worker, job)
                if self._deadline.remaining <= 0:
                    return

        others = self.workers[1 : len(jobs)]
        pending = [self._pool.submit(serve, worker) for worker in others] if self._pool else []
        serve(self.workers[0])
        for future in pending:
            if not future.cancel():
                future.result()
        return [outcomes[index] for index in sorted(outcomes)]
