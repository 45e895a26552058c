"""The Python API, as a program that imports pcstp_cli meets it."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import brute_force, objective_of, random_instance

import pcstp_cli
from pcstp_cli import InfeasibleError, InputError, Instance, Interrupted, PcstpError, solve

INSTANCE = random_instance("matrix", 40, 1)
QUICK = {"method": "paper", "population": 20, "offspring": 20, "generations": 3}


@pytest.fixture(autouse=True)
def _ctrl_c_raises():
    """A test runner in the background starts with SIGINT ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_every_public_name_is_there():
    assert all(getattr(pcstp_cli, name).__doc__ for name in pcstp_cli.__all__)


def test_a_solve_is_silent_and_gives_plain_values(capfd):
    instance = random_instance("asymmetric", 7, 1)
    result = solve(instance, seed=np.int64(3), time_limit=np.float32(60))
    assert (result.status, result.objective) == ("optimal", brute_force(instance))
    assert json.loads(json.dumps(result.to_dict())) == result.to_dict()
    assert capfd.readouterr() == ("", "")


def test_progress_reports_each_generation_and_each_better_tour():
    events = []
    result = solve(INSTANCE, progress=events.append, **QUICK)
    tours = [event.objective for event in events if event.event == "tour"]
    assert [event.generation for event in events if event.event == "generation"] == [1, 2, 3]
    assert tours == sorted(set(tours), reverse=True)
    assert tours[-1] == result.objective
    assert result.tour == solve(INSTANCE, **QUICK).tour


def test_an_error_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(INSTANCE, progress=lambda event: event.event == "generation" and 1 / 0, **QUICK)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("method", ["paper", "grasp", "ecs"])
def test_ctrl_c_raises_with_the_best_tour_so_far(method):
    def press_ctrl_c(event):
        if event.event == "generation":
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(INSTANCE, method=method, generations=50, progress=press_ctrl_c)
    result = caught.value.result
    assert caught.type is Interrupted
    assert (result.stopped_by, result.generations) == ("signal", 1)
    assert result.objective == objective_of(INSTANCE, result.tour)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_solves_in_threads_do_not_disturb_each_other():
    def tour(seed):
        return solve(INSTANCE, seed=seed, **QUICK).tour

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(tour, range(4))) == list(map(tour, range(4)))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "best"},
        {"seed": 1.5},
        {"time_limit": "10"},
        {"generations": -1},
        {"threads": 0},
        {"min_prize": "lots"},
        {"initial": [0, 99]},
        {"time_limt": 1},
        {"progress": True},
    ],
)
def test_a_bad_option_is_an_input_error(options):
    with pytest.raises(InputError):
        solve(INSTANCE, **options)


def test_every_failure_is_of_one_family(tmp_path):
    cut_off = Instance(costs=[[0, np.inf], [np.inf, 0]], prizes=[0, 1])
    for kind, attempt in [
        (InputError, lambda: pcstp_cli.read(tmp_path / "missing")),
        (InputError, lambda: solve("v10.txt")),
        (InfeasibleError, lambda: solve(INSTANCE, min_prize=10**6)),
        (InfeasibleError, lambda: solve(cut_off, **QUICK)),
    ]:
        with pytest.raises(PcstpError) as caught:
            attempt()
        assert isinstance(caught.value, kind)
