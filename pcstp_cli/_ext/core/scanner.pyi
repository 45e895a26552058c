import numpy as np
from numpy.typing import NDArray

from pcstp_cli.model.arrays import Floats

def scan(text: bytes, values: Floats, widths: NDArray[np.int32]) -> int: ...
