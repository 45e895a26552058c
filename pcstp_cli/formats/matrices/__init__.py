"""The files that hold the travel costs for a table of stops."""
