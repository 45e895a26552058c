"""A process of the local pool: pickled runs come in, and their results go out."""

import os
import pickle
import sys
import warnings
from queue import SimpleQueue
from threading import Thread

from pcstp_cli.errors import PcstpWarning
from pcstp_cli.experiments.batch import describe
from pcstp_cli.experiments.plan import Case
from pcstp_cli.runtime.options import Options
from pcstp_cli.runtime.result import Result
from pcstp_cli.runtime.run import Run
from pcstp_cli.solver import execute

# A case is sent only when it differs from the one before.
Requests = SimpleQueue[tuple[Case | None, Options]]


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # a library's stray print would garble them
    requests: Requests = SimpleQueue()
    Thread(target=_listen, args=[requests], daemon=True).start()
    case = None
    while True:
        new_case, options = requests.get()
        case = new_case or case
        assert case is not None
        try:
            pickle.dump(_answer(case, options), answers)
            answers.flush()
        except BrokenPipeError:
            os._exit(0)


def _listen(requests: Requests) -> None:
    """The pipe closes however the batch ends, even by SIGKILL, so no worker outlives it."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(case: Case, options: Options) -> tuple[Result | str, list[str]]:
    """The result or the reason why there is none, and the warnings of the run."""
    answer: Result | str
    with warnings.catch_warnings(record=True, action="always", category=PcstpWarning) as caught:
        try:
            answer = execute(Run(case.instance, options), case.initial)
        except Exception as error:
            answer = describe(error)
    return answer, [str(warning.message) for warning in caught]


if __name__ == "__main__":
    serve()
