"""Cutting planes (Gomory; Chvátal): sums of constraints, rounded where that is needed."""
