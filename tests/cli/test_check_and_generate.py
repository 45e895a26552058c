import json
import re
from pathlib import Path

import pytest
from command import QUICK, call, the_error

from pcstp_cli import read


def test_check_describes_the_instance():
    done = call("check stops.csv --min-prize 50% --depot Far")
    assert done.returncode == 0
    for fact in ("Nodes +5", "Depot +Far", "Total prize +31", r"Minimum prize +16 \(50%"):
        assert re.search(fact, done.stdout)


def test_check_says_when_no_tour_can_be_feasible():
    assert "above the total" in the_error(call("check stops.csv --min-prize 32"), status=1)


@pytest.mark.parametrize("saved", ["a.tour", "a.json", "a.csv"])
@pytest.mark.parametrize("file", ["small.txt", "stops.csv"])
def test_check_agrees_with_solve(file, saved):
    answer = json.loads(call(f"solve {file} {QUICK} --json --output {saved}").stdout)
    done = call(f"check {file} {saved}")
    assert done.returncode == 0
    assert float(re.search(r"Objective +(\S+)", done.stdout)[1]) == answer["objective"]


@pytest.mark.parametrize(
    ("tour", "fault"),
    [("0 1", "short of the minimum"), ("0 1 2 1 3", "more than once"), ("0 1 99", "99")],
)
def test_check_rejects_a_tour_and_says_why(tour, fault):
    Path("tour").write_text(tour)
    done = call("check tiny.txt tour")
    assert done.returncode == 1
    assert fault in done.stdout


def test_a_tour_file_that_is_not_one_is_bad_input():
    Path("tour").write_text("no tour here")
    assert "tour" in the_error(call("check tiny.txt tour"))


@pytest.mark.parametrize("kind", ["paper", "uniform"])
def test_a_generated_file_holds_the_command_that_makes_it_again(kind):
    assert call(f"generate --nodes 12 --kind {kind} --seed 5 --output made").stdout == ""
    instance = read("made")
    assert instance.size == 12
    assert call(instance.comment.partition("pcstp ")[2]).stdout == Path("made").read_text()


@pytest.mark.parametrize("options", ["", "--nodes 0", "--nodes 5 --output nowhere/a"])
def test_generate_refuses_bad_options(options):
    the_error(call(f"generate {options}"))
