"""Writes a result in the format that its file's name calls for. `read_tour` reads each of them."""

import io
import itertools
import warnings
from pathlib import Path

import numpy as np

from pcstp_cli.errors import InputError, PcstpWarning
from pcstp_cli.formats.output import write_atomically
from pcstp_cli.formats.text.names import spreadsheet_safe
from pcstp_cli.formats.text.source import StrPath
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.metrics import METRICS
from pcstp_cli.runtime.result import Result
from pcstp_cli.wording import printable

MAP_SUFFIXES = (".geojson", ".gpx")
# A file with such a name would be taken for something that it is not.
OTHER_FORMATS = (
    ".xlsx .xls .ods .tsv .kml .kmz .shp .gpkg .tcx .fit .xml .html .pdf .png .svg .jpg .docx "
    ".yaml .yml .parquet .pkl .npz .npy .zip"
)


def check_format(path: StrPath, instance: Instance) -> None:
    """Refuse a format that cannot hold this instance's route, and warn of a misleading name."""
    suffix, located = _suffix(path), instance.coordinates is not None
    if suffix in MAP_SUFFIXES and not (located and METRICS[instance.metric].spherical):
        advice = "if x and y are degrees, say so with --columns lon=x,lat=y"
        cause = f"{printable(path)}: a map needs the latitude and longitude of every stop"
        raise InputError(f"{cause}; {advice}" if located else cause)
    if suffix in OTHER_FORMATS.split():
        advice = "for another format, end the name in .csv, .json, .geojson or .gpx"
        message = f"{printable(path)} will hold a TSPLIB tour, as text; {advice}"
        warnings.warn(message, PcstpWarning, stacklevel=2)


def write_result(path: StrPath, instance: Instance, result: Result) -> None:
    """Any extension but those named here gets a TSPLIB tour."""
    match suffix := _suffix(path):
        case ".json" | ".jsonl":
            import json

            text = json.dumps(result.to_dict()) + "\n"
        case ".csv":
            text = _itinerary(instance, result.tour)
        case ".geojson" | ".gpx":
            from pcstp_cli.formats.results.map_files import geojson, gpx

            text = (gpx if suffix == ".gpx" else geojson)(instance, result)
        case _:
            text = _tsplib_tour(instance, result)
    write_atomically(path, text)


def _suffix(path: StrPath) -> str:
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def _tsplib_tour(instance: Instance, result: Result) -> str:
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
        f"DIMENSION : {instance.size}",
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
    network = instance.network
    writer.writerow(["step", "name", *figures, *(["via"] if network else [])])
    for step, (node, *values) in enumerate(zip(stops, *figures.values(), strict=True)):
        name = spreadsheet_safe(str(instance.labels[node]))
        way = network.way(stops[max(step - 1, 0)], node) if network else []
        via = [spreadsheet_safe(" -> ".join(map(str, way)))] if network else []
        writer.writerow([step, name, *map(_figure, values), *via])
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"


def _figure(value: float) -> str:
    """Whole numbers in full, and others without the noise in their last digits."""
    return str(int(value)) if value.is_integer() else f"{value:.15g}"
