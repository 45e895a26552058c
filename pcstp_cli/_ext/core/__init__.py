"""Kernels that every method uses."""
