"""The problem as data: instances, their validation and metrics, and the scoring of a tour."""
