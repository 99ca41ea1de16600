"""XOR reasoning: finding the constraints, and Gaussian elimination over GF(2)."""
