"""The response of OSRM's table service, as saved to a file. A bare JSON matrix will do too."""

import numpy as np

from pcstp_cli.formats.matrices.matrix_table import Matrix
from pcstp_cli.formats.text.names import quoted
from pcstp_cli.formats.text.source import Source
from pcstp_cli.model.limits import NO_ROAD
from pcstp_cli.model.validation import complaint, first_unusable

UNITS = {"durations": "s", "distances": "m"}


def holds_matrix(data: object) -> bool:
    if isinstance(data, list):
        return bool(data) and isinstance(data[0], list)
    return isinstance(data, dict) and bool(data.keys() & UNITS or {"code", "message"} <= {*data})


def read_osrm(source: Source, data: object) -> Matrix:
    key, rows = "matrix", data
    if isinstance(data, dict):
        if not (present := [key for key in UNITS if data.get(key) is not None]):
            answer = quoted(str(data.get("message", "no table"))[:100])
            raise source.error(f"the response has no durations or distances: {answer}")
        if len(present) > 1:
            source.warn("it has durations and distances: the durations are used, in seconds")
        key, rows = present[0], data[present[0]]
    if not isinstance(rows, list):
        raise source.error(f"{key} is not a list of rows")
    source.expect(len(rows), matrix=True)
    for index, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            cause = f"{key}[{index}] is not a list of {len(rows)} costs"
            raise source.error(f"{cause}; the table must go from all stops to all stops")
        if not set(map(type, row)) <= {int, float, type(None)}:
            raise source.error(f"{key}[{index}] holds something other than numbers and null")
    costs = np.empty((len(rows), len(rows)))
    for index, row in enumerate(rows):
        costs[index] = [
            np.inf if cost is None or cost >= NO_ROAD else max(cost, -NO_ROAD) for cost in row
        ]
    np.fill_diagonal(costs, 0)
    if (bad := first_unusable(costs, allow_inf=True)) is not None:
        tail, head = divmod(bad, len(costs))
        raise source.error(f"{key}[{tail}][{head}] {complaint(costs[tail, head])}")
    return Matrix(costs, unit=UNITS.get(key, ""))
