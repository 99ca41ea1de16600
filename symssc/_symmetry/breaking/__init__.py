"""Symmetry breaking: steps that remove models, but never the last one."""
