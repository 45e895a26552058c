"""The files that hold tours, results and reference values."""
