"""Between linear constraints and clauses, in both directions, with proofs."""
