"""Certificates as the search writes them. The checker, in `_checker`, uses none of this."""
