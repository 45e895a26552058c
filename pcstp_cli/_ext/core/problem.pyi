import numpy as np
from numpy.typing import NDArray

from pcstp_cli.model.arrays import Floats

class Problem:
    size: int
    depot: int
    min_prize: float
    total_penalty: float
    forbidden: float
    symmetric: bool
    def __init__(
        self,
        *,
        costs: Floats | None,
        points: Floats | None,
        norm: str,
        rounding: str,
        prizes: Floats,
        penalties: Floats,
        required: NDArray[np.uint8],
        depot: int,
        min_prize: float,
        symmetric: bool,
        forbidden: float,
    ) -> None: ...
    def leg(self, a: int, b: int) -> float: ...
