"""Encodings of pseudo-Boolean and XOR constraints as clauses, with their proofs."""
