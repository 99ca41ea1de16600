"""Which encoding a constraint gets."""

from __future__ import annotations

from symssc._structure.encoding.adder import adders
from symssc._structure.encoding.counter import balanced, chain, counter, sequential_counter
from symssc._structure.encoding.encoding import Encoding
from symssc._terms.linear import Linear

# Up to this many clauses an input, a constraint needs no new variable.
_DIRECT_CLAUSES = 3
# A chain's proof repeats the inputs so far at each variable, so long constraints get trees.
_LONGEST_CHAIN = 200
# Adders propagate poorly, so a counter may have this many clauses an input, and these in all.
_COUNTER_CLAUSES = 500
_LARGEST_COUNTER = 200_000


def encode(constraint: Linear, exact: bool) -> Encoding:
    """For a constraint over 1..n. If `exact`, the new variables are functions of the inputs."""
    n = len(constraint.literals)
    direct = _minimal_clauses(constraint, _DIRECT_CLAUSES * n + 1)
    if direct is not None:
        return Encoding(n, direct, lambda *_: None)
    most = max(min(_COUNTER_CLAUSES * n, _LARGEST_COUNTER), 20 * n)
    if n <= _LONGEST_CHAIN and not exact and max(constraint.weights) == 1:
        return sequential_counter(constraint)
    heavy_last = sorted(range(n), key=constraint.weights.__getitem__)
    tree = chain(heavy_last) if n <= _LONGEST_CHAIN else balanced(heavy_last)
    return counter(constraint, tree, most, exact=exact) or adders(constraint)


def _minimal_clauses(constraint: Linear, most: int) -> list[list[int]] | None:
    """The least sets of literals that cannot all be false, unless there are too many."""
    terms = sorted(constraint.terms, key=lambda term: -term[0])
    rest = [0]
    for weight, _ in reversed(terms):
        rest.append(rest[-1] + weight)
    rest.reverse()
    clauses: list[list[int]] = []
    chosen: list[int] = []
    at, slack, room = 0, constraint.slack, 4 * most
    while True:
        if slack < 0:
            clauses.append([terms[i][1] for i in chosen])
            room -= len(chosen)
            if len(clauses) > most or room < 0:
                return None
        elif rest[at] > slack:
            chosen.append(at)
            at, slack = at + 1, slack - terms[at][0]
            continue
        if not chosen:
            return clauses
        at = chosen.pop()
        at, slack = at + 1, slack + terms[at][0]
