"""The portfolio: which strategies run, and how they share the time."""
