"""The `pcstp` process: what must happen before the imports, and after the command."""

import gc
import os
import time

from pcstp_cli.cli import signals

# CPU time survives `exec`, so only this much of it can be the interpreter's own start.
INTERPRETER_START_SECONDS = 0.1


def main() -> None:
    started = time.monotonic() - min(time.process_time(), INTERPRETER_START_SECONDS)
    signals.install()
    # Nothing here needs a threaded BLAS, and starting its threads slows NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports allocate much and free little, so frequent collections only cost time.
    gc.set_threshold(100_000)

    from pcstp_cli.cli.app import run_command

    status = run_command(started)
    gc.freeze()  # spares the collection at shutdown
    raise SystemExit(signals.exit_status() or status)


if __name__ == "__main__":
    main()
