"""Optimisation, as a loop around the portfolio."""
