"""Quick signs of what kind of formula this is."""

from symssc._kernel import Cnf

def regularity(cnf: Cnf, /) -> float:
    """The share of the clauses that have the most frequent length."""

def rough_kinds(cnf: Cnf, /) -> int:
    """How many kinds of variable a few rounds of hashing tell apart."""
