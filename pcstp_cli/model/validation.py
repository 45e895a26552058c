"""Checks the arguments of `Instance`, and copies them into the arrays that it keeps."""

from collections import Counter
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcstp_cli.errors import InputError
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.limits import MAX_EXACT_TOTAL, check_size
from pcstp_cli.model.metrics import METRICS

# Matrices are examined this many rows at a time, so that temporaries stay small.
BAND = 128


class Handover(np.ndarray[Any, np.dtype[np.float64]]):
    """A view of a matrix that a reader has built and gives up, so that it need not be copied."""


def bands(size: int) -> Iterator[slice]:
    return (slice(start, start + BAND) for start in range(0, size, BAND))


def complaint(value: float) -> str:
    """Why a value cannot be a cost, a prize or a penalty: words to follow its name."""
    return f"is negative ({value:g})" if value < 0 else f"is {value}, not a finite number"


def first_unusable(values: Floats, *, allow_inf: bool = False) -> int | None:
    """The flat index of the first value that is negative, NaN or infinite."""
    rows = values.reshape(len(values), -1) if values.ndim > 1 else values[None]
    for band in bands(len(rows)):
        usable = rows[band] >= 0 if allow_inf else (rows[band] >= 0) & (rows[band] < np.inf)
        if not usable.all():
            return int(band.start * rows.shape[1] + usable.argmin())
    return None


def cost_matrix(costs: ArrayLike) -> Floats:
    given = _numeric("costs", costs)
    if given.ndim != 2 or given.shape[0] != given.shape[1]:
        raise InputError(f"costs must be a square matrix, not of shape {given.shape}")
    check_size(len(given), matrix=True)
    matrix = given if isinstance(costs, Handover) else _copy("costs", given)
    np.fill_diagonal(matrix, 0)
    if (index := first_unusable(matrix, allow_inf=True)) is not None:
        row, column = divmod(index, len(matrix))
        raise InputError(f"costs[{row}, {column}] {complaint(matrix[row, column])}")
    return matrix


def points(coordinates: ArrayLike, metric: str) -> Floats:
    given, axes = _numeric("coordinates", coordinates), METRICS[metric].axes
    if given.ndim != 2 or given.shape[1] not in axes:
        shapes = " or ".join(f"(n, {count})" for count in axes)
        raise InputError(f"{metric} coordinates must have shape {shapes}, not {given.shape}")
    check_size(len(given), matrix=False)
    table = _copy("coordinates", given)
    if fault := METRICS[metric].first_misplaced(table):
        raise InputError(f"coordinates[{fault[0]}]: {fault[1]}")
    return table


def amounts(name: str, values: ArrayLike | None, size: int, unpaid: int | None = None) -> Floats:
    """Prizes or penalties. The one at `unpaid` never counts, so it becomes 0 however large."""
    if values is None:
        return np.zeros(size)
    vector = _per_node(name, values, size)
    if unpaid is not None and vector[unpaid] > 0:
        vector[unpaid] = 0
    if (node := first_unusable(vector)) is not None:
        raise InputError(f"{name}[{node}] {complaint(vector[node])}")
    check_total(f"the {name}", vector)
    return vector


def flags(required: ArrayLike, size: int) -> Flags:
    vector = _per_node("required", required, size)
    if not ((vector == 0) | (vector == 1)).all():
        raise InputError("required must hold True or False for each node")
    return vector.astype(bool)


def position(depot: object, size: int) -> int:
    if isinstance(depot, bool) or not isinstance(depot, Integral) or not 0 <= int(depot) < size:
        raise InputError(f"depot must be a position from 0 to {size - 1}, not {depot!r}")
    return int(depot)


def names(labels: Iterable[object] | None, size: int) -> tuple[str | int, ...]:
    if labels is None:
        return tuple(range(size))
    if isinstance(labels, str | bytes) or not np.iterable(labels):
        raise InputError("labels must be a list of strings or integers")
    plain = tuple(labels) if isinstance(labels, range) else tuple(map(_plain_label, labels))
    if len(plain) != size:
        raise InputError(f"there are {len(plain)} labels for {size} nodes")
    if not isinstance(labels, range):
        text, count = Counter(map(str, plain)).most_common(1)[0]
        if count > 1:
            raise InputError(f"the label {text!r} is repeated")
    return plain


def check_total(what: str, terms: Floats) -> None:
    """Refuse non-negative terms whose sum would lose units."""
    if terms.max() >= MAX_EXACT_TOTAL or terms.sum() >= MAX_EXACT_TOTAL:
        raise InputError(
            f"{what} are too large to add up exactly: the total must stay below 2^53 "
            "(about 9e15); use a larger unit"
        )


def _plain_label(label: object) -> str | int:
    if isinstance(label, str) and label.strip():
        return str(label)
    if isinstance(label, Integral):
        return int(label)
    raise InputError(f"a label must be an integer or a string that is not blank, not {label!r}")


def _per_node(name: str, values: ArrayLike, size: int) -> Floats:
    given = _numeric(name, values)
    if given.shape != (size,):
        raise InputError(f"{name} must have one value a node, shape ({size},), not {given.shape}")
    return _copy(name, given)


def _numeric(name: str, values: ArrayLike) -> NDArray[Any]:
    # A masked array would show whatever lies under its mask.
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise InputError(f"{name} has masked values; fill them first")
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):
        raise InputError(f"{name} must be an array of numbers with rows of equal length") from None
    if array.dtype.kind not in "biufO":
        raise InputError(f"{name} must hold real numbers, not {array.dtype.name}")
    return array


def _copy(name: str, array: NDArray[Any]) -> Floats:
    try:
        return np.array(array, np.float64, order="C")
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"{name} must hold real numbers that a float can hold") from None
