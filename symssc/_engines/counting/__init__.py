"""Refutations by cutting planes: sums of constraints, rounded where that is needed."""

from symssc._engines.counting.search import counting

__all__ = ["counting"]
