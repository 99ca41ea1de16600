"""Finds the linear constraints that a library has encoded into clauses, and proves them."""
