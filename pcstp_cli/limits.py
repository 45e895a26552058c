"""The largest input that is accepted."""

MAX_MATRIX_NODES = 15_000
MAX_COORDINATE_NODES = 1_000_000
# Sums are kept in float64, which counts exactly up to here.
MAX_EXACT_TOTAL = 2**53
