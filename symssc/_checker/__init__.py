"""Checks certificates. It shares nothing with the search but the readers of files."""
