"""Finds the integer variables of a formula: its order, direct and binary encodings.

Any chain of implications has one joint value more than it has literals, any exactly-one constraint
as many as it has, and any k variables 2^k. So a wrong guess is a poor choice, never an unsound one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from symssc._kernel import Cnf, likely_bits, likely_thresholds
from symssc._symmetry.breaking.gadgets import twin_blocks
from symssc._terms.linear import Linear

# A table has a row for each value.
_MOST_VALUES = 300


class Kind(Enum):
    DIRECT = auto()  # just one literal is true
    ORDER = auto()  # each literal implies the one before
    BINARY = auto()  # the literals are the value's bits


class Domain(NamedTuple):
    literals: list[int]
    kind: Kind

    @property
    def size(self) -> int:
        count = len(self.literals)
        return 1 << count if self.kind is Kind.BINARY else count + (self.kind is Kind.ORDER)

    def holds(self, at: int, value: int) -> bool:
        """Whether the literal at this place is true for the value."""
        if self.kind is Kind.BINARY:
            return bool(value >> at & 1)
        return at < value if self.kind is Kind.ORDER else at == value

    @property
    def cubes(self) -> list[list[int]]:
        """For each value, the literals that say it."""
        if self.kind is Kind.BINARY:
            return self.points
        if self.kind is Kind.DIRECT:
            return [[literal] for literal in self.literals]
        between = [[low, -high] for low, high in pairwise(self.literals)]
        return [[-self.literals[0]], *between, [self.literals[-1]]]

    @property
    def points(self) -> list[list[int]]:
        """For each value, what it makes of all the literals."""
        places = list(enumerate(self.literals))
        return [
            [x if self.holds(at, value) else -x for at, x in places] for value in range(self.size)
        ]


def binary_domains(cnf: Cnf) -> list[Domain]:
    """Only if they are nearly all of the formula. The variables of a gadget look alike."""
    integers = likely_bits(cnf)
    return (
        [Domain(bits, Kind.BINARY) for bits in integers]
        if integers and not twin_blocks(cnf)
        else []
    )


def domains_of(cnf: Cnf, clauses: Sequence[list[int]], linear: Sequence[Linear]) -> list[Domain]:
    """Each has three values or more, and no two share a variable."""
    choices = list(_exactly_ones(cnf, clauses, linear))
    chosen = {abs(literal) for choice in choices for literal in choice}
    pairs = [clause for clause in clauses if len(clause) == 2] if linear else []
    nearby = sorted(likely_thresholds(cnf)[0], key=lambda pair: abs(sum(pair)))
    likely = [*_added_up(pairs, linear), *nearby]
    chains = _chains([pair for pair in likely if chosen.isdisjoint(map(abs, pair))])
    found = [Domain(chain, Kind.ORDER) for chain in chains]
    owners = {abs(x): number for number, domain in enumerate(found) for x in domain.literals}
    partners = _partners(linear, owners, chosen)
    used: set[int] = set()
    for choice in choices:
        variables = set(map(abs, choice))
        if len(choice) <= _MOST_VALUES and used.isdisjoint(variables):
            # "Just one of these integers is 3" is a constraint on them, and no variable.
            alone = [partners[v] for v in variables if len(partners.get(v, ())) == 1]
            if len(alone) < len(choice) or len(set().union(*alone)) == 1:
                found.append(Domain(choice, Kind.DIRECT))
                used |= variables
    return found


def _exactly_ones(
    cnf: Cnf, clauses: Sequence[list[int]], linear: Sequence[Linear]
) -> Iterator[list[int]]:
    at_most_ones = {c.opposite().literals for c in linear if c.is_at_most_one}
    lengths = set(map(len, at_most_ones))
    yield from cnf.exactly_ones()
    for clause in clauses:
        if len(clause) in lengths and tuple(sorted(clause, key=abs)) in at_most_ones:
            yield clause


def _partners(
    linear: Sequence[Linear], owners: dict[int, int], variables: set[int]
) -> dict[int, set[int]]:
    """For each variable, the integers with which it shares a constraint alone."""
    partners: dict[int, set[int]] = {}
    for constraint in linear if owners and variables else ():
        others = [v for v in map(abs, constraint.literals) if v not in owners]
        if len(others) == 1 and others[0] in variables:
            touched = {owners[v] for v in map(abs, constraint.literals) if v in owners}
            if len(touched) == 1:
                partners.setdefault(others[0], set()).update(touched)
    return partners


def _chains(implications: list[list[int]]) -> list[list[int]]:
    """Joins the binary clauses in turn, each to the ends of two chains."""
    ends: dict[int, list[int]] = {}  # for each literal, the chain that it is the strongest of
    inner: set[int] = set()
    for first, second in implications:
        if abs(first) == abs(second) or not inner.isdisjoint((first, second)):
            continue
        weak, strong = ends.get(second, [second]), ends.get(first, [first])
        if weak[0] == -first or len(weak) + len(strong) >= _MOST_VALUES:
            continue
        inner.update((first, second))
        chain = [*weak, *[-literal for literal in reversed(strong)]]
        ends.pop(first, None)
        ends.pop(second, None)
        ends[chain[-1]], ends[-chain[0]] = chain, [-literal for literal in reversed(chain)]
    return [chain for chain in ends.values() if abs(chain[0]) < abs(chain[-1])]


def _added_up(pairs: list[list[int]], linear: Sequence[Linear]) -> list[list[int]]:
    """The implications whose two sides have one weight in most of their sums, the surest first."""
    weights: dict[int, set[tuple[int, int]]] = {x: set() for a, b in pairs for x in (a, -b)}
    for number, constraint in enumerate(linear):
        for weight, literal in constraint.terms:
            if literal in weights:
                weights[literal].add((number, weight))
            if -literal in weights:
                weights[-literal].add((number, -weight))
    sides = ((weights[first], weights[-second]) for first, second in pairs)
    shares = [len(these & those) / max(min(len(these), len(those)), 1) for these, those in sides]
    ranked = sorted(zip(shares, pairs, strict=True), key=lambda entry: -entry[0])
    return [pair for share, pair in ranked if share > 0.5]
