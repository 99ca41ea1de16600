"""Clusters against resolution, size by size."""
