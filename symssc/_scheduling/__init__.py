"""How searches are run: their turns, their processes and their limits."""
