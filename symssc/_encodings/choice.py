"""Which encoding a constraint gets."""

from __future__ import annotations

from symssc._encodings.adder import adders
from symssc._encodings.counter import balanced, chain, counter, ladder
from symssc._encodings.encoding import Encoding
from symssc._terms.linear import Linear
from symssc._terms.work import Task

# Up to this many clauses an input, a constraint needs no new variable.
_DIRECT_CLAUSES = 3
# A chain's proof repeats the inputs so far at each variable, so long constraints get trees.
_LONGEST_CHAIN = 200
# Adders propagate poorly, so counters may have this many clauses in a whole system.
_COUNTER_CLAUSES = 2_000_000
# Their proofs grow faster than they do, so one may have this many, or else so many an input.
_LARGEST_COUNTER = 200_000
_SMALL_COUNTER = 40


def encode(constraint: Linear, share: float, exact: bool) -> Task[Encoding]:
    """For a constraint over 1..n, which has this share of the literals of its system.

    If `exact`, the new variables are functions of the inputs.
    """
    n = len(constraint.literals)
    most = _most_clauses(n, share)
    direct = _minimal_clauses(constraint, _DIRECT_CLAUSES * n + 1)
    if direct is not None:
        return Encoding(n, direct, lambda *_: None)
    if max(constraint.weights) > 1:
        heavy_first = sorted(range(n), key=lambda i: -constraint.weights[i])
        tree = chain(heavy_first) if n <= _LONGEST_CHAIN else balanced(heavy_first)
        found = yield from counter(constraint, tree, most, exact=exact)
    elif constraint.slack == 1 and n <= _LONGEST_CHAIN and not exact:
        found = ladder(constraint)
    else:
        found = yield from _totalizer(constraint, most, equal=False)
    return found or (yield from adders(constraint))


def encode_equality(half: Linear, share: float) -> Task[Encoding | None]:
    """One totalizer for just so many true literals. None if the halves are better encoded apart."""
    n = len(half.literals)
    if half.slack <= 0 or _minimal_clauses(half, _DIRECT_CLAUSES * n + 1) is not None:
        return None
    return (yield from _totalizer(half, _most_clauses(n, share), equal=True))


def _totalizer(constraint: Linear, most: int, equal: bool) -> Task[Encoding | None]:
    """In both directions, which costs Kissat fewer conflicts than the one that is needed."""
    n = len(constraint.literals)
    if n * min(constraint.slack, constraint.bound) > most:  # too large, without building it
        return None
    return (yield from counter(constraint, balanced(range(n)), most, exact=True, equal=equal))


def _most_clauses(inputs: int, share: float) -> int:
    return max(
        min(int(_COUNTER_CLAUSES * share), _LARGEST_COUNTER),
        _SMALL_COUNTER * inputs,
    )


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
