"""Searches that need no structure: CDCL, cube-and-conquer and local search."""
