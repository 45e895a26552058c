"""The two promises. tests/released/ holds what each release wrote and offered: never edit it."""

import csv
import inspect
import json
import shutil
from dataclasses import fields
from pathlib import Path

import pytest
from command import call, csv_rows

import pcstp_cli
from pcstp_cli.cli.app import pcstp
from pcstp_cli.ecs.options import METHODS
from pcstp_cli.ecs.parameters import Parameters

RELEASES = sorted(Path(__file__).with_name("released").iterdir())
BENCH = "bench map.tsp matrix.txt --seeds 1-2 --generations 2 --method paper --quiet"
TRIP = "trip.csv --routes 2 --start-time 09:00 --end-time 12:00 --date 2027-03-01"


def with_file(name):
    """Only for the releases that wrote it."""
    folders = [folder for folder in RELEASES if (folder / name).exists()]
    return pytest.mark.parametrize(
        "_copy_of_a_release", folders, ids=lambda folder: folder.name, indirect=True
    )


with_plans = with_file("plan.json")


@pytest.fixture(autouse=True, params=RELEASES, ids=lambda folder: folder.name)
def _copy_of_a_release(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "release"))


def loaded(name):
    return json.loads(Path(name).read_text())


def header(name):
    return next(csv.reader(Path(name).read_text().splitlines()))


def test_its_instances_give_its_objectives():
    instances = {"map": pcstp_cli.read("map.tsp"), "matrix": pcstp_cli.read("matrix.txt")}
    for row in csv_rows("runs.csv"):
        instance = instances[row["instance"]]
        score = instance.score([int(stop) for stop in row["tour"].split()])
        assert (score.objective, score.prize) == (int(row["objective"]), int(row["prize"]))
        assert instance.min_prize == int(row["min_prize"])


@pytest.mark.parametrize("name", ["result.tour", "result.json", "result.csv"])
def test_its_tours_open(name):
    checked = call(f"check map.tsp {name}")
    assert (checked.returncode, checked.stderr) == (0, "")
    assert f"Objective     {loaded('result.json')['objective']}\n" in checked.stdout
    resumed = call(f"solve map.tsp --initial {name} --time-limit 0 --json")
    assert json.loads(resumed.stdout)["tour"] == loaded("result.json")["tour"]


@with_plans
@pytest.mark.parametrize("ending", ["json", "csv", "geojson", "gpx", "html", "sol", "tour"])
def test_its_plans_open(ending):
    resumed = call(f"solve {TRIP} --speed 4 --initial plan.{ending} --time-limit 0 --json")
    assert (resumed.returncode, resumed.stderr) == (0, "")
    for old, new in zip(
        loaded("plan.json")["routes"], json.loads(resumed.stdout)["routes"], strict=True
    ):
        assert (new["name"], new["tour"]) == (old["name"], old["tour"])
        assert new["begins"] == pytest.approx(old["begins"])
        assert old.keys() <= new.keys()


@with_plans
def test_its_fleet_and_its_saved_costs_open():
    checked = call("check fleet.vrp fleet.sol")
    assert (checked.returncode, checked.stderr) == (0, "")
    assert f"Objective     {loaded('fleet.json')['objective']}\n" in checked.stdout
    trip, rows = pcstp_cli.read("trip.csv", costs="costs.csv"), csv_rows("costs.csv")
    assert trip.cost_unit == "s"
    assert trip.costs.tolist() == [[float(row[name]) for name in trip.labels] for row in rows]


@with_file("plan.xlsx")
def test_its_workbook_opens():
    checked = call(f"check {TRIP} --speed 4 plan.xlsx")
    assert (checked.returncode, checked.stderr) == (0, "")
    assert f"Objective     {loaded('plan.json')['objective']}\n" in checked.stdout


@with_file("job.json")
@pytest.mark.parametrize("ending", ["json", "csv"])
def test_its_job_with_rules_and_that_plan_open(ending):
    job, old = "job.json --speed 30 --goal cost", loaded("job-plan.json")
    resumed = call(f"solve {job} --initial job-plan.{ending} --time-limit 0 --json")
    assert (resumed.returncode, resumed.stderr) == (0, "")
    new = json.loads(resumed.stdout)
    assert new["costs"] == pytest.approx(old["costs"])
    assert [each["tour"] for each in new["routes"]] == [each["tour"] for each in old["routes"]]


@with_plans
def test_the_columns_of_its_plans_are_still_written_in_their_places():
    call(f"solve {TRIP} --speed 4 --initial plan.json --time-limit 0 -o new.csv")
    assert header("new.csv")[: len(header("plan.csv"))] == header("plan.csv")


def test_its_table_of_runs_takes_new_rows_and_loses_none():
    old = csv_rows("runs.csv")
    done = call(f"{BENCH} --seeds 3 --output runs.csv")
    assert done.returncode == 0
    assert f"{len(old)} rows of other runs" in done.stderr
    new = csv_rows("runs.csv")
    assert len(new) == len(old) + 2
    for before, after in zip(old, new, strict=False):
        assert (before | {"format": after["format"]}).items() <= after.items()
    assert {row["content"] for row in new} == {row["content"] for row in old}


def test_its_keys_and_columns_are_still_written_in_their_places():
    done = call(
        "solve map.tsp --generations 3 --method ecs --json -o new.csv --trace new-trace.csv"
    )
    assert loaded("result.json").keys() <= json.loads(done.stdout).keys()
    call(f"{BENCH} --output new-runs.csv")
    for old, new in {"result": "new", "trace": "new-trace", "runs": "new-runs"}.items():
        columns = [column for column in header(f"{old}.csv") if column != "format"]  # always last
        assert header(f"{new}.csv")[: len(columns)] == columns


def test_its_flags_and_methods_exist():
    interface = loaded("interface.json")
    for command, flags in interface["flags"].items():
        assert set(flags) <= {flag for each in pcstp.commands[command].params for flag in each.opts}
    assert set(interface["methods"]) <= set(METHODS)
    for kind in interface.get("kinds", []):
        assert call(f"generate --kind {kind} --nodes 5").returncode == 0


def test_its_python_names_exist():
    interface, instance = loaded("interface.json"), pcstp_cli.read("matrix.txt")
    assert set(interface["names"]) <= set(pcstp_cli.__all__)
    assert set(interface["parameters"]) <= {parameter.name for parameter in fields(Parameters)}
    for name, keywords in interface["keywords"].items():
        assert set(keywords) <= inspect.signature(getattr(pcstp_cli, name)).parameters.keys()
    events = []
    result = pcstp_cli.solve(instance, progress=events.append)
    objects = {"Instance": instance, "Progress": events[0], "Result": result}
    objects["score"] = instance.score(result.tour)
    objects |= {"route": result.routes[0], "Vehicle": pcstp_cli.Vehicle()}
    for name, attributes in interface["attributes"].items():
        assert [each for each in attributes if not hasattr(objects[name], each)] == []
    assert list(objects["score"]) == [
        getattr(result, name) for name in objects["score"]._fields[:4]
    ]
