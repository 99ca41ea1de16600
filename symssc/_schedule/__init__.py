"""Which searches run, and how they share the time."""
