"""Writes a result as a TSPLIB tour, JSON or a CSV itinerary. `read_tour` reads each of them."""

import io
import itertools
from pathlib import Path

import numpy as np

from pcstp_cli.formats.output import write_atomically
from pcstp_cli.formats.text.names import spreadsheet_safe
from pcstp_cli.formats.text.source import StrPath
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.metrics import METRICS
from pcstp_cli.runtime.result import Result
from pcstp_cli.wording import printable


def write_result(path: StrPath, instance: Instance, result: Result) -> None:
    """Write JSON for .json, an itinerary for .csv, and a TSPLIB tour for any other extension."""
    match Path(Path(path).name.lower().removesuffix(".gz")).suffix:
        case ".json" | ".jsonl":
            import json

            text = json.dumps(result.to_dict()) + "\n"
        case ".csv":
            text = _itinerary(instance, result.tour)
        case _:
            text = _tsplib_tour(result)
    write_atomically(path, text)


def _tsplib_tour(result: Result) -> str:
    figures = f"objective {result.objective}, travel cost {result.travel_cost}, "
    figures += f"penalty {result.penalty}, prize {result.prize}, minimum prize {result.min_prize}"
    if result.goal != "cost":
        figures += f", goal {result.goal}"
    if result.max_length is not None:
        figures += f", length {result.length}, length limit {result.max_length}"
    lines = [
        f"NAME : {printable(result.instance)}.tour",
        f"COMMENT : {figures}{'' if result.closed else ', no return to the depot'}",
        "TYPE : TOUR",
        f"DIMENSION : {len(result.tour)}",
        "TOUR_SECTION",
        *(str(node + 1) for node in result.tour),
    ]
    return "\n".join([*lines, "-1", "EOF", ""])


def _itinerary(instance: Instance, tour: list[int]) -> str:
    """A row for each stop, and one for any return to the depot."""
    import csv

    stops = instance.path(tour).tolist() if len(tour) > 1 else tour
    legs = instance.leg_costs([stops[0], *stops[:-1]], stops).tolist()
    prizes = [*instance.prizes[tour].tolist(), 0.0][: len(stops)]
    figures = {
        "leg_cost": legs,
        "total_cost": list(itertools.accumulate(legs)),
        "prize": prizes,
        "total_prize": list(itertools.accumulate(prizes)),
    }
    if instance.coordinates is not None:
        axes = ("lat", "lon") if METRICS[instance.metric].norm == "sphere" else ("x", "y", "z")
        figures |= zip(axes, np.transpose(instance.coordinates[stops]).tolist(), strict=False)
    if instance.max_length is not None or instance.service.any():
        figures["service"] = service = [*instance.service[tour].tolist(), 0.0][: len(stops)]
        figures["total_length"] = np.cumsum(np.add(legs, service)).tolist()
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["step", "name", *figures])
    for step, (node, *values) in enumerate(zip(stops, *figures.values(), strict=True)):
        name = spreadsheet_safe(str(instance.labels[node]))
        writer.writerow([step, name, *map(_figure, values)])
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"


def _figure(value: float) -> str:
    """Whole numbers in full, and others without the noise in their last digits."""
    return str(int(value)) if value.is_integer() else f"{value:.15g}"
