"""Finding symmetry: whole groups, and witnesses between points."""
