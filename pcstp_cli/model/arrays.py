"""Names for the array types that the modules exchange."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Nodes = NDArray[np.int32]
Edges = NDArray[np.int64]  # each one is tail · n + head
