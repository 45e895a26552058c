"""Instances, tours and results as tables for people.

These need no rich, whose import would take longer than the solving of a small instance.
"""

import sys
import textwrap
from collections.abc import Sequence

import click
import numpy as np

from pcstp_cli.cli import streams
from pcstp_cli.model.instance import Instance, Score
from pcstp_cli.runtime.result import Result
from pcstp_cli.wording import counted, number, percent, printable

Rows = list[tuple[str, str]]

LABEL_WIDTH = 14
STOP_REASONS = {
    "optimal": "the proof",
    "target": "the target",
    "time_limit": "the time limit",
    "generations": "the limit on generations",
    "stall": "a lack of progress",
    "signal": "a signal",
    "error": "an error",
}


def show(instance: Instance, *tables: Rows) -> None:
    """Print the instance's comment, and then the tables."""
    blocks = ["".join(_row(label, value) for label, value in rows) for rows in tables]
    if instance.comment:
        lines = (_wrapped(printable(line), "", "") for line in instance.comment.splitlines())
        blocks.insert(0, "".join(lines))
    streams.emit("\n".join(blocks))


def result_rows(instance: Instance, result: Result) -> Rows:
    verdict = "optimal" if result.status == "optimal" else "feasible, not proven optimal"
    bound = f"{number(result.lower_bound)} (gap {percent(result.gap)})"
    generations = counted(result.generations, "generation")
    return [
        ("Instance", result.instance),
        ("Method", f"{result.method}, seed {result.seed}"),
        ("Status", verdict),
        *score_rows(instance, result, len(result.tour)),
        *([] if result.lower_bound is None else [("Lower bound", bound)]),
        ("Time to best", f"{result.seconds_to_best:.2f} s"),
        ("Time", f"{result.seconds:.2f} s, {generations}"),
        ("Stopped by", STOP_REASONS[result.stopped_by]),
    ]


def score_rows(instance: Instance, score: Score | Result, visited: int) -> Rows:
    return [
        ("Objective", number(score.objective)),
        ("Travel", number(score.travel_cost)),
        ("Penalty", number(score.penalty)),
        ("Prize", f"{number(score.prize)}, minimum {_minimum(instance)}"),
        ("Visited", f"{visited} of {counted(instance.size, 'node')}"),
    ]


def tour_rows(labels: Sequence[str | int]) -> Rows:
    named = any(isinstance(label, str) for label in labels)
    return [("Tour", (" -> " if named else " ").join(map(str, labels)))]


def instance_rows(instance: Instance) -> Rows:
    required = int(instance.required.sum()) - 1
    penalties = float(instance.penalties.sum())
    return [
        ("Instance", instance.name),
        ("Nodes", f"{instance.size}, the depot included"),
        ("Depot", str(instance.labels[instance.depot])),
        ("Required", f"{counted(required, 'node')} besides the depot"),
        ("Costs", _costs(instance)),
        ("Objective", "integer" if instance.integer_objective else "real"),
        ("Total penalty", number(int(penalties) if penalties.is_integer() else penalties)),
        ("Total prize", number(instance.total_prize)),
        ("Minimum prize", _minimum(instance)),
    ]


def _minimum(instance: Instance) -> str:
    return f"{number(instance.min_prize)} ({instance.min_prize_source})"


def _costs(instance: Instance) -> str:
    if instance.costs is None:
        return f"{instance.metric} distances between coordinates"
    words = "symmetric matrix" if instance.symmetric else "asymmetric matrix"
    if forbidden := int(np.isinf(instance.costs).sum()):
        words += f", {counted(forbidden, 'forbidden leg')}"
    return words if instance.coordinates is None else f"{words}; coordinates for display only"


def _row(label: str, value: str) -> str:
    line = _wrapped(printable(value), f"{label:{LABEL_WIDTH}}", " " * LABEL_WIDTH)
    if streams.has_colour(sys.stdout):
        return click.style(label, fg="cyan") + line.removeprefix(label)
    return line


def _wrapped(text: str, first_indent: str, indent: str) -> str:
    if not text or (width := streams.line_width()) is None:
        return f"{first_indent}{text}\n"
    wrapper = textwrap.TextWrapper(width, first_indent, indent, break_on_hyphens=False)
    return f"{wrapper.fill(text)}\n"
