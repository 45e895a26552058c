"""Runs the examples of docs/formats.md. A fence that names a file is saved under that name."""

import re
from pathlib import Path

from command import call

from pcstp_cli import read
from pcstp_cli.formats.instances.stops_header import ROLES, keyword

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/formats.md").read_text(encoding="utf-8")


def test_commands_print_what_the_page_shows(save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"(?ms)^```\w+ (\S+)\n(.*?)^```", PAGE):
        save(content, name)
    commands = re.findall(r"(?ms)^\$ (\w+) (.*?)\n(.*?)(?=^\$|^```)", PAGE)
    assert commands
    for program, arguments, shown in commands:
        if program == "cat":
            printed = Path(arguments).read_text()
        else:
            done = call(arguments)
            printed = done.stdout + done.stderr
        assert " ".join(shown.split()) in " ".join(printed.split())


def test_every_documented_column_name_is_known():
    for role, synonyms in re.findall(
        r"(?m)^\| `(name|prize|penalty|service|required)` \| (.*?) \|", PAGE
    ):
        documented = {role, *map(keyword, synonyms.split(","))}
        assert documented == {word for word in ROLES if ROLES[word] == role}


def test_the_sample_of_stops():
    instance = read(ROOT / "instances/stops.csv")
    assert (instance.labels[0], instance.metric) == ("München", "great-circle")
