"""The symmetry group of a formula, and its uses."""
