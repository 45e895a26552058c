"""Travel costs from coordinates. ext/problem.pyx has the same formulas for the hot loops."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pcstp_cli.arrays import Floats

EARTH_RADIUS_KM = 6371.0088
TSPLIB_EARTH_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592


@dataclass(frozen=True)
class Metric:
    """A norm, and the way its value is rounded."""

    norm: Literal["euclidean", "manhattan", "maximum", "att", "geo", "sphere"]
    rounding: Literal["none", "nearest", "up", "down"]

    @property
    def spherical(self) -> bool:
        """Whether the coordinates are (latitude, longitude)."""
        return self.norm in ("geo", "sphere")

    def radians(self, points: Floats) -> Floats:
        """Latitude and longitude in radians. TSPLIB writes them as degrees.minutes."""
        if self.norm != "geo":
            return np.radians(points)
        degrees = np.trunc(points)
        return np.asarray(TSPLIB_PI * (degrees + 5 * (points - degrees) / 3) / 180)

    def __call__(self, a: Floats, b: Floats) -> Floats:
        """The cost between points; the last axis holds the coordinates, the others broadcast."""
        length = self._arc(a, b) if self.spherical else self._length(a, b)
        match self.rounding:
            case "nearest":
                return np.floor(length + 0.5)
            case "up":
                return np.ceil(length)
            case "down":
                return np.floor(length)
        return length

    def _length(self, a: Floats, b: Floats) -> Floats:
        steps = [np.abs(a[..., axis] - b[..., axis]) for axis in range(a.shape[-1])]
        if self.norm == "manhattan":
            return np.asarray(sum(steps))
        if self.norm == "maximum":
            return np.asarray(np.maximum.reduce(steps))
        square = sum(step * step for step in steps)
        return np.asarray(np.sqrt(square / 10 if self.norm == "att" else square))

    def _arc(self, a: Floats, b: Floats) -> Floats:
        lat_a, lon_a = np.moveaxis(self.radians(a), -1, 0)
        lat_b, lon_b = np.moveaxis(self.radians(b), -1, 0)
        if self.norm == "geo":
            q1, q2, q3 = np.cos(lon_a - lon_b), np.cos(lat_a - lat_b), np.cos(lat_a + lat_b)
            cosine = np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)
            return np.asarray(TSPLIB_EARTH_RADIUS_KM * np.arccos(cosine) + 1)
        haversine = np.sin((lat_a - lat_b) / 2) ** 2
        haversine = haversine + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_a - lon_b) / 2) ** 2
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


METRICS = {
    "euclidean": Metric("euclidean", "none"),
    "great-circle": Metric("sphere", "none"),
    "EUC_2D": Metric("euclidean", "nearest"),
    "EUC_3D": Metric("euclidean", "nearest"),
    "MAN_2D": Metric("manhattan", "nearest"),
    "MAN_3D": Metric("manhattan", "nearest"),
    "MAX_2D": Metric("maximum", "nearest"),
    "MAX_3D": Metric("maximum", "nearest"),
    "CEIL_2D": Metric("euclidean", "up"),
    "ATT": Metric("att", "up"),
    "GEO": Metric("geo", "down"),
}
