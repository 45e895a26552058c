"""Evolutionary Clustering Search: one driver, and the parts that each method gives it."""
