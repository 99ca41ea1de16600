"""Structure that makes symmetry cheaper or larger, recognised from the clauses alone."""
