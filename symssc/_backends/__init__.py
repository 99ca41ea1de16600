"""Adapters for other solvers and for Dask, and what a run holds open."""
