"""`pcstp bench --scheduler`, against a real scheduler and two workers on 127.0.0.1."""

import json
import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from command import ENDLESS, PATIENCE, QUICK, call, csv_rows, finish, started, wait_until

distributed = pytest.importorskip("distributed")

DASK = [sys.executable, "-m", "dask"]
LOCAL = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"


@pytest.fixture
def cluster(tmp_path):
    """A client, and the workers' processes by name. They work where there are no instances."""
    (folder := tmp_path / "elsewhere").mkdir()
    log = folder / "log"
    with ExitStack() as stack:
        output = stack.enter_context(log.open("w"))

        def dask(line):
            settings = {"cwd": folder, "stdout": output, "stderr": subprocess.STDOUT}
            return stack.enter_context(started(f"{line} {LOCAL}", program=DASK, **settings))

        dask("scheduler --port 0")
        address = wait_until(lambda: re.search(r"Scheduler at: +(\S+)\n", log.read_text()))[1]
        options = "--nthreads 1 --no-nanny --local-directory ."
        workers = {name: dask(f"worker {address} --name {name} {options}") for name in "ab"}
        client = stack.enter_context(distributed.Client(address, timeout=PATIENCE))
        client.wait_for_workers(2, timeout=PATIENCE)
        yield client, workers


def busy_workers(client):
    return sum(any("run-" in key for key in keys) for keys in client.processing().values())


def test_a_cluster(cluster):
    """One test with three stages, because a cluster takes seconds to start."""
    client, workers = cluster
    bench = f"bench medium.txt --scheduler {client.scheduler.address}"

    # Ctrl-C frees the workers; if it did not, the next stage would wait in vain.
    with started(f"{bench} {ENDLESS} --time-limit {10 * PATIENCE}") as process:
        wait_until(lambda: busy_workers(client) == 2)
        process.send_signal(signal.SIGINT)
        assert finish(process).returncode == 130

    # A worker is killed in mid-batch.
    with started(f"{bench} --method paper --time-limit 0.2 --seeds 1-12 -o timed.csv") as process:
        wait_until(lambda: csv_rows("timed.csv") and busy_workers(client) == 2)
        workers["a"].kill()
        done = finish(process)
    assert done.returncode == 1
    assert re.fullmatch(r"pcstp: error: the worker \S+ died.*\n", done.stderr)
    assert sorted(int(row["seed"]) for row in csv_rows("timed.csv")) == list(range(1, 13))

    # A run is the same wherever it is made.
    assert call(f"{bench} {QUICK} --seeds 3 --output runs.csv").returncode == 0
    answer = json.loads(call(f"solve medium.txt {QUICK} --seed 3 --json").stdout)
    assert csv_rows(Path("runs.csv"))[0]["tour"] == " ".join(map(str, answer["tour"]))
