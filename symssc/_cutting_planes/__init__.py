"""Refutations by cutting planes: sums of constraints, rounded where that is needed."""
