"""TSPLIB instances, with the prize and penalty sections that later authors added."""

import numpy as np

from pcstp_cli.io.benchmarks.node_sets import read_sets
from pcstp_cli.io.benchmarks.tsplib_syntax import Document
from pcstp_cli.io.benchmarks.vrplib import read_fleet
from pcstp_cli.io.draft import Draft
from pcstp_cli.io.request import Request
from pcstp_cli.io.text.names import quoted
from pcstp_cli.io.text.source import Source
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.metrics import METRICS
from pcstp_cli.model.validation import Handover

# Whether the rows run up to the diagonal (else on from it), and whether they include it.
# Half a symmetric matrix by columns is the other half by rows.
TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}
# Where neighbours are about this close, rounding changes their costs by a tenth or more.
LEAST_SPACING = 2


def read_tsplib(source: Source, request: Request) -> Draft:
    document = Document(source)
    if not document.size:
        raise source.error("DIMENSION is missing")
    first = document.first_number
    draft = Draft(labels=range(first, first + document.size))
    _read_travel(document, draft)
    draft.prizes = document.amounts("NODE_SCORE_SECTION", "prize")
    draft.penalties = document.amounts("NODE_PENALTY_SECTION", "penalty")
    draft.depot, *others = _depots(document)
    draft.depots = [draft.depot, *others] if others else ()
    draft.min_prize = _prize_limit(document, draft)
    draft.max_length = _cost_limit(document, request.ignores_cost_limit)
    read_sets(document, draft)
    read_fleet(document, draft)
    if "assigned_to" in draft.rules:
        _refuse_other_vehicles(source, request)
    if document.value("NAME"):
        draft.name = document.entries["NAME"].value
    if "COMMENT" in document.entries:
        draft.comment = document.entries["COMMENT"].value
    return draft


def _refuse_other_vehicles(source: Source, request: Request) -> None:
    for name in ("routes", "vehicles", "days"):
        if getattr(request, name) is not None:
            raise source.error(f"it says where each of its vehicles may call; leave out --{name}")


def _read_travel(document: Document, draft: Draft) -> None:
    has_weights = "EDGE_WEIGHT_SECTION" in document.sections
    kind = document.value("EDGE_WEIGHT_TYPE") or ("EXPLICIT" if has_weights else "")
    display = None
    if document.sections.get("DISPLAY_DATA_SECTION"):
        display = _points(document, "DISPLAY_DATA_SECTION", "EUC_2D")
    if kind == "EXPLICIT":
        draft.costs, draft.coordinates = _costs(document), display
        if display is None and (points := document.sections.get("NODE_COORD_SECTION")):
            metric = "EUC_3D" if len(points) == 4 * document.size else "EUC_2D"
            draft.coordinates = _points(document, "NODE_COORD_SECTION", metric)
        return
    if kind not in METRICS:
        known = ", ".join(name for name in METRICS if name.isupper())
        cause = f"{quoted(kind)} is not supported" if kind else "is missing"
        raise document.error(f"EDGE_WEIGHT_TYPE {cause}: use EXPLICIT, {known}", "EDGE_WEIGHT_TYPE")
    if document.sections.get("EDGE_WEIGHT_SECTION"):
        cause = f"there is an EDGE_WEIGHT_SECTION, but EDGE_WEIGHT_TYPE is {kind}, not EXPLICIT"
        raise document.error(cause, "EDGE_WEIGHT_SECTION")
    if "NODE_COORD_SECTION" not in document.sections:
        cause = f"the coordinates are missing: {kind} needs a NODE_COORD_SECTION"
        raise document.error(cause, "EDGE_WEIGHT_TYPE")
    draft.metric, draft.coordinates = kind, _points(document, "NODE_COORD_SECTION", kind)
    if doubt := _doubt(kind, draft.coordinates):
        document.source.warn(doubt, document.entries["EDGE_WEIGHT_TYPE"].line)


def _doubt(kind: str, points: Floats) -> str | None:
    """What suggests that another EDGE_WEIGHT_TYPE was meant."""
    metric = METRICS[kind]
    if kind == "GEO" and (np.abs(points) % 1 > 0.6 - 1e-9).any():
        cause = "GEO reads 48.30 as 48 degrees and 30 minutes, but there are minutes above 59"
        return f"{cause}; for decimal degrees use GEOM, or a CSV with lat and lon"
    across = float(metric(points.min(axis=0), points.max(axis=0)))
    spacing = across / len(points) ** (1 / points.shape[1])
    if metric.rounding == "none" or spacing >= LEAST_SPACING or not np.ptp(points, axis=0).any():
        return None
    advice = (
        "use GEOM, which is in metres"
        if metric.spherical
        else "use EXACT_2D, or scale the points up"
    )
    return f"{kind} rounds each cost to a whole number, which flattens costs this small; {advice}"


def _costs(document: Document) -> Floats:
    size, numbers = document.size, document.sections.get("EDGE_WEIGHT_SECTION")
    if numbers is None:
        cause = "the costs are missing: EXPLICIT needs an EDGE_WEIGHT_SECTION"
        raise document.error(cause, "EDGE_WEIGHT_TYPE")
    layout = document.value("EDGE_WEIGHT_FORMAT")
    if layout == "FULL_MATRIX" or (not layout and len(numbers) == size * size):
        document.check_count("EDGE_WEIGHT_SECTION", size * size, "as FULL_MATRIX")
        return numbers.cost_matrix(0, size)
    if layout not in TRIANGLES:
        cause = f"{quoted(layout)} is not a matrix format" if layout else "is missing"
        raise document.error(f"EDGE_WEIGHT_FORMAT {cause}", "EDGE_WEIGHT_FORMAT")
    lower, diagonal = TRIANGLES[layout]
    lengths = (np.arange(size) + (1 if diagonal else 0))[:: 1 if lower else -1]
    document.check_count("EDGE_WEIGHT_SECTION", int(lengths.sum()), f"as {layout}")
    ends = np.cumsum(lengths)
    if diagonal:
        numbers.values[ends - 1 if lower else ends - lengths] = 0
    rows = np.split(numbers.check_amounts("cost", slice(None)), ends[:-1])
    matrix = np.zeros((size, size))
    for node, row in enumerate(rows):
        span = slice(len(row)) if lower else slice(size - len(row), size)
        matrix[node, span] = matrix[span, node] = row
    return matrix.view(Handover)


def _points(document: Document, key: str, metric: str) -> Floats:
    width = 1 + METRICS[metric].axes[0]
    return document.sections[key].points(width * document.node_order(key, width) + 1, metric)


def _depots(document: Document) -> list[int]:
    first, numbers = document.first_number, document.sections.get("DEPOT_SECTION")
    if numbers is None:
        return [0]
    depots = numbers.values[:-1] if numbers and numbers.values[-1] == -1 else numbers.values
    # No np.isin, which would import numpy.ma and add 15 ms to the start.
    known = (depots >= first) & (depots < first + document.size) & (np.floor(depots) == depots)
    if not known.all():
        at, last = int(known.argmin()), first + document.size - 1
        raise numbers.error(f"the depot {depots[at]:g} is not one of {first} to {last}", at)
    return list(dict.fromkeys(int(depot) - first for depot in depots)) or [0]


def _prize_limit(document: Document, draft: Draft) -> str | None:
    """PRIZE_LIMIT. A file that promises prizes and has none is cut short, not a plain TSP."""
    missing = "but the prizes are missing: there is no NODE_SCORE_SECTION"
    for key in ("TYPE", "TPYE"):
        promised = "PC" in document.value(key) or "OP" in document.value(key)
        if promised and draft.prizes is None and draft.penalties is None:
            raise document.error(f"{key} is {document.value(key)}, {missing}", key)
    if "PRIZE_LIMIT" not in document.entries:
        return None
    stated, amount = document.number("PRIZE_LIMIT")
    if amount and draft.prizes is None:
        raise document.error(f"there is a PRIZE_LIMIT, {missing}", "PRIZE_LIMIT")
    return stated


def _cost_limit(document: Document, ignored: bool) -> float | None:
    if "COST_LIMIT" not in document.entries:
        return None
    if ignored:
        cause = "COST_LIMIT is ignored: the tour may cost more; add --goal to keep to it"
        document.source.warn_unapplied(cause, document.entries["COST_LIMIT"].line)
        return None
    return document.amount("COST_LIMIT")
