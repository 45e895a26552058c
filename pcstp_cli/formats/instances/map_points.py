"""Stops from the files of map programs: GeoJSON points and GPX waypoints."""

import re
from collections.abc import Iterator
from typing import Any

from pcstp_cli.formats.instances.columns import Choices, Columns, role_of
from pcstp_cli.formats.instances.stop_table import StopTable
from pcstp_cli.formats.text.names import quoted
from pcstp_cli.formats.text.source import Place, Source
from pcstp_cli.formats.text.structured import Element
from pcstp_cli.wording import counted

MAX_PROPERTIES = 200

Record = tuple[Place, dict[str, str]]


def read_geojson(source: Source, data: dict[str, Any], choices: Choices) -> StopTable:
    """Each property is a column."""
    if data.get("crs") and not re.search(
        r"4326|CRS84", _text(_get(data["crs"], "properties", "name"))
    ):
        raise source.error("the GeoJSON is projected; save it in WGS 84 (EPSG:4326)")
    features = [data] if data["type"] == "Feature" else data.get("features")
    if not isinstance(features, list):
        raise source.error('the GeoJSON has no list of "features"')
    records: list[Record] = []
    for number, feature in enumerate(features, 1):
        kind, point = _get(feature, "geometry", "type"), _get(feature, "geometry", "coordinates")
        if kind == "MultiPoint" and isinstance(point, list) and len(point) == 1:
            kind, point = "Point", point[0]
        if kind != "Point":
            continue
        properties, place = _get(feature, "properties") or {}, f"feature {number}"
        if not (isinstance(point, list) and len(point) in (2, 3) and isinstance(properties, dict)):
            raise source.error(
                "a point needs [longitude, latitude], and an object of properties", place
            )
        cells = {"id": feature["id"]} if "id" in feature else {}
        cells |= {key: x for key, x in properties.items() if role_of(key) not in ("lat", "lon")}
        cells |= {"lon": point[0], "lat": point[1]}
        records.append((place, {key: _text(value) for key, value in cells.items()}))
    if not records:
        raise source.error("the GeoJSON has no points")
    if others := len(features) - len(records):
        source.warn(f"only points are stops; ignored: {counted(others, 'other feature')}")
    return _table(source, records, choices)


def read_gpx(source: Source, root: Element, choices: Choices) -> StopTable:
    """Each element of a waypoint, or of its extensions, is a column."""
    if root.tag != "gpx":
        cause = f"this is XML of a kind that is not read (its root is {quoted(root.tag)})"
        raise source.error(f"{cause}; expected GPX, GeoJSON or a CSV of stops")
    points = root.all("wpt") or [point for route in root.all("rte") for point in route.all("rtept")]
    if not points:
        raise source.error("the GPX has no waypoints; the points of a track are no stops")
    if root.all("trk") or (root.all("wpt") and root.all("rte")):
        source.warn(f"only the {counted(len(points), 'point')} of <{points[0].tag}> are stops")
    records: list[Record] = [
        (
            point.line,
            dict(_leaves(point)) | {x: point.attributes.get(x, "") for x in ("lat", "lon")},
        )
        for point in points
    ]
    return _table(source, records, choices)


def _table(source: Source, records: list[Record], choices: Choices) -> StopTable:
    titles = list(dict.fromkeys(title for _, cells in records for title in cells))
    if len(titles) > MAX_PROPERTIES:
        raise source.error(f"the points have over {MAX_PROPERTIES} different properties")
    rows = ((place, [cells.get(x, "").strip() for x in titles]) for place, cells in records)
    return StopTable(source, Columns(source, titles, choices, None), rows, None)


def _leaves(element: Element) -> Iterator[tuple[str, str]]:
    for child in element.children:
        yield from _leaves(child) if child.children else [(child.tag, child.text)]


def _get(value: object, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(value: object) -> str:
    if isinstance(value, list):  # it is never a usable cell, so its start is enough
        return f"[{', '.join('...' if isinstance(x, list | dict) else str(x) for x in value[:3])}]"
    return "{...}" if isinstance(value, dict) else "" if value is None else str(value)
