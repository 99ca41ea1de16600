"""Counting and listing models, in total and up to symmetry."""
