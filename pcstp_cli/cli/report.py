"""Instances, tours and results as tables for people.

These need no rich, whose import would take longer than the solving of a small instance.
"""

import sys
import textwrap
from collections.abc import Sequence

import click
import numpy as np

from pcstp_cli.cli import streams
from pcstp_cli.formats.text.units import SECONDS
from pcstp_cli.model.goals import GOALS
from pcstp_cli.model.instance import Instance
from pcstp_cli.runtime.result import Result, bound_of
from pcstp_cli.wording import counted, number, percent, printable, rounded

Rows = list[tuple[str, str]]

LABEL_WIDTH = 14
MAX_SKIPPED = 12  # more than these are not named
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
    side = "Upper bound" if GOALS[result.goal].maximised else "Lower bound"
    # What a proof leaves of the gap is rounding noise.
    proven, bound = result.status == "optimal", bound_of(result)
    value = result.objective if proven or bound is None else bound
    shown = f"{_objective(instance, value)} (gap {percent(0 if proven else result.gap)})"
    generations = counted(result.generations, "generation")
    return [
        ("Instance", result.instance),
        ("Method", f"{result.method}, seed {result.seed}"),
        ("Status", verdict),
        *([("Costs", _costs(instance))] if _is_planar(instance) else []),
        *score_rows(instance, result.tour),
        *([] if result.gap is None else [(side, shown)]),
        ("Time to best", f"{result.seconds_to_best:.2f} s"),
        ("Time", f"{result.seconds:.2f} s, {generations}"),
        ("Stopped by", STOP_REASONS[result.stopped_by]),
    ]


def score_rows(instance: Instance, tour: Sequence[int]) -> Rows:
    score, rows = instance.score(tour), _request_rows(instance)
    rows.append(("Objective", _objective(instance, score.objective)))
    rows.append(("Travel", _measure(instance, score.travel_cost)))
    if instance.max_length is not None or (instance.service.any() and not _is_distance(instance)):
        length = _measure(instance, instance.length(tour))
        length += " with service" if instance.service.any() else ""
        limit = "" if instance.max_length is None else f", limit {number(instance.max_length)}"
        rows.append(("Length", length + limit))
    if GOALS[instance.goal].penalty:
        rows.append(("Penalty", rounded(score.penalty)))
    has_minimum = instance.min_prize or instance.goal == "cost"
    minimum = f", minimum {_minimum(instance)}" if has_minimum else ""
    rows.append(("Prize", rounded(score.prize) + minimum))
    return [*rows, ("Visited", f"{len(tour)} of {counted(instance.size, 'node')}")]


def tour_rows(instance: Instance, tour: Sequence[int]) -> Rows:
    labels, named = instance.labels, isinstance(instance.labels[0], str)
    rows = [("Tour", (" -> " if named else " ").join(str(labels[stop]) for stop in tour))]
    if 0 < instance.size - len(tour) <= MAX_SKIPPED:
        skipped = sorted(set(range(instance.size)) - set(tour))
        rows.append(("Skipped", (", " if named else " ").join(str(labels[x]) for x in skipped)))
    return rows


def _objective(instance: Instance, value: float) -> str:
    """It has the unit of the costs only if it is nothing but travel."""
    all_travel = instance.goal == "cost" and not instance.penalties.any()
    return _measure(instance, value) if all_travel else rounded(value)


def _measure(instance: Instance, value: float) -> str:
    unit = instance.cost_unit
    text = f"{rounded(value)} {unit}".rstrip()
    if unit in ("s", "min") and 60 <= (minutes := value / (60 if unit == "s" else 1)) < np.inf:
        hours, minutes = divmod(round(minutes), 60)
        text += f" ({hours} h {minutes:02} min)"
    return text


def _is_distance(instance: Instance) -> bool:
    """Whether the costs are known not to be times, as service is."""
    return instance.cost_unit not in ("", *SECONDS)


def _is_planar(instance: Instance) -> bool:
    """Whether x and y came without a word on their meaning, so that they may be degrees."""
    return instance.costs is None and instance.metric == "euclidean"


def instance_rows(instance: Instance) -> Rows:
    required = int(instance.required.sum()) - 1
    penalties, service = float(instance.penalties.sum()), instance.service.sum()
    shown_service = rounded(service) if _is_distance(instance) else _measure(instance, service)
    return [
        ("Instance", instance.name),
        ("Nodes", f"{instance.size}, the depot included"),
        ("Depot", str(instance.labels[instance.depot])),
        ("Required", f"{counted(required, 'node')} besides the depot"),
        ("Costs", _costs(instance)),
        ("Objective", "integer" if instance.integer_objective else "real"),
        ("Total penalty", rounded(penalties)),
        ("Total prize", rounded(instance.total_prize)),
        ("Minimum prize", _minimum(instance)),
        *([("Total service", shown_service)] * bool(service)),
        *([("Length limit", number(instance.max_length))] * (instance.max_length is not None)),
        *_request_rows(instance),
    ]


def _request_rows(instance: Instance) -> Rows:
    meaning = GOALS[instance.goal].meaning
    rows = [("Goal", f"{instance.goal}: {meaning} ({instance.goal_source})")]
    if instance.end is not None:
        rows.append(("Route", f"ends at {instance.labels[instance.end]}"))
    elif not instance.closed:
        rows.append(("Route", "open: it ends at any stop"))
    return rows


def _minimum(instance: Instance) -> str:
    return f"{rounded(instance.min_prize)} ({instance.min_prize_source})"


def _costs(instance: Instance) -> str:
    if instance.speed is not None:
        return f"minutes, for great-circle distances at {number(instance.speed)} km/h"
    if _is_planar(instance):
        return "planar distances between x and y"
    if instance.costs is None:
        return f"{instance.metric} distances between coordinates"
    words = "symmetric matrix" if instance.symmetric else "asymmetric matrix"
    words += " of shortest paths" if instance.network else ""
    words += f", in {instance.cost_unit}" if instance.cost_unit else ""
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
