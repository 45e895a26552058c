"""One run: its options, incumbent, clock, counted work, stopping rule and result."""
