"""Batches of runs, for `pcstp bench`: their plan, their workers, their table and statistics."""
