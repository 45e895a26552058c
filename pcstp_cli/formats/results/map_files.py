"""A route and its stops as GeoJSON or GPX, for a map program; and the route read back."""

import json
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from pcstp_cli.formats.text.source import Source
from pcstp_cli.formats.text.structured import Element
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.metrics import METRICS
from pcstp_cli.runtime.result import Result
from pcstp_cli.wording import printable

FIGURES = ("status", "goal", "objective", "travel_cost", "penalty", "prize", "length", "closed")
DECIMALS = 9


def geojson(instance: Instance, result: Result) -> str:
    """The route as a line, and then a point for each stop, in the order of the input."""
    places = [[lon, lat] for lat, lon in _degrees(instance)]
    line = [places[stop] for stop in instance.path(result.tour).tolist()]
    figures = {"name": printable(result.instance)} | {key: getattr(result, key) for key in FIGURES}
    features = [_feature("LineString", line * 2 if len(line) == 1 else line, figures)]
    steps = {stop: step for step, stop in enumerate(result.tour)}
    for stop, label in enumerate(instance.labels):
        properties = {"name": str(label), "visited": stop in steps, "step": steps.get(stop)}
        properties |= {"prize": instance.prizes[stop], "penalty": instance.penalties[stop]}
        features.append(_feature("Point", places[stop], properties))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def gpx(instance: Instance, result: Result) -> str:
    """A waypoint for each stop, whose type says whether it is visited, and then the route."""
    places, visited = _degrees(instance), set(result.tour)

    def point(tag: str, stop: int, more: str = "") -> str:
        lat, lon = (np.format_float_positional(angle, trim="0") for angle in places[stop])
        name = escape(printable(instance.labels[stop]))
        return f'<{tag} lat="{lat}" lon="{lon}"><name>{name}</name>{more}</{tag}>'

    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="pcstp" xmlns="http://www.topografix.com/GPX/1/1">',
        *(
            point("wpt", stop, f"<type>{'visited' if stop in visited else 'skipped'}</type>")
            for stop in range(instance.size)
        ),
        f"<rte><name>{escape(printable(result.instance))}</name>",
        *(point("rtept", stop) for stop in instance.path(result.tour).tolist()),
        "</rte>",
        "</gpx>",
    ]
    return "\n".join([*lines, ""])


def names_in_geojson(features: list[Any]) -> list[Any]:
    """Those of the points that have a step, in its order."""
    found = (feature.get("properties") for feature in features if isinstance(feature, dict))
    stops = [each for each in found if isinstance(each, dict) and type(each.get("step")) is int]
    return [stop.get("name") for stop in sorted(stops, key=lambda stop: stop["step"])]


def names_in_gpx(source: Source, root: Element) -> list[tuple[int, str]]:
    """The line and the name of each point of the route."""
    if len(routes := root.all("rte")) != 1:
        raise source.error("this is XML, but not GPX with one route")
    points = routes[0].all("rtept")
    return [(point.line, "".join(name.text for name in point.all("name"))) for point in points]


def _degrees(instance: Instance) -> list[list[float]]:
    assert instance.coordinates is not None
    angles = np.degrees(METRICS[instance.metric].radians(instance.coordinates))
    angles[:, 1] = (angles[:, 1] + 180) % 360 - 180
    return list(angles.round(DECIMALS).tolist())


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> str:
    geometry = {"type": kind, "coordinates": coordinates}
    return json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})
