"""The clauses and pseudo-Boolean constraints for terms and conditions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from itertools import combinations, pairwise, product
from math import prod

import numpy as np

from symssc._encodings.tables import LONGEST_PAIRWISE, table_clauses
from symssc._proofs.steps import negated
from symssc._terms.constraints import AtLeast
from symssc._terms.linear import Linear
from symssc.cpmpy import _order
from symssc.cpmpy._order import TRUE as TRUE
from symssc.cpmpy._terms import (
    All,
    Condition,
    Domain,
    Nonnegative,
    Ordered,
    Some,
    Sum,
    Table,
    Vanishes,
    equal,
    negation,
    truth_table,
)

# A variable with more values gets a literal for each only if its use asks for that.
MOST_VALUES = 256
# The widths at which thresholds pay. Below, a table propagates better.
FEWEST_STEPS, MOST_STEPS = 16, 4096
# A sum over thresholds has at most so many terms and clauses, and else is pseudo-Boolean.
_LONGEST_ORDERED, _MOST_ORDERED_CLAUSES = 4, 30_000
# There a variable with more values is in binary, unless its values are told apart.
WIDEST_IN_A_SUM = 32
_LITERALS_A_PULSE = 5000
# A sum with up to this many values can get a literal for each, where a constraint counts them.
MOST_CASES = 2048
# Python takes about a minute and 3 GB for this many.
MOST_LITERALS = 50_000_000
# A factor with more terms is first written in binary, since a product has one for each pair.
_LONGEST_FACTOR = 16

# For each value of a term, the literals that give it. At most one of all these is true.
Cases = dict[int, list[int]]


class TooLarge(Exception):
    """The formula would outgrow MOST_LITERALS."""


class Builder:
    def __init__(self) -> None:
        self.variables = self._size = self._next_pulse = 0
        self.pulse: Callable[[], object] = bool  # may raise, to end a translation that takes long
        self.clauses: list[list[int]] = []
        self.linear: list[Linear] = []
        # What has a variable already, so that equal subexpressions share it.
        self._literals: dict[Hashable, int] = {}
        self._domains: dict[Hashable, Domain] = {}

    def __iter__(self) -> Iterator[list[int] | AtLeast]:
        yield from self.clauses
        yield from (AtLeast(c.literals, c.bound, c.weights) for c in self.linear)

    def fork(self, pulse: Callable[[], object]) -> Builder:
        other = copy(self)
        vars(other).update({name: copy(value) for name, value in vars(self).items()}, pulse=pulse)
        return other

    def _new(self, count: int) -> range:
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def _grow(self, literals: int) -> None:
        self.expect(literals)
        self._size += literals
        if self._size > self._next_pulse:
            self._next_pulse = self._size + _LITERALS_A_PULSE
            self.pulse()

    def expect(self, literals: int) -> None:
        """Building them takes a minute, so what can be large says its size beforehand."""
        if self._size + literals > MOST_LITERALS:
            raise TooLarge

    def expect_pairs(self, terms: Sequence[Sum], times: int = 1) -> None:
        """Each pair is compared both ways, so many times."""
        self.expect(2 * times * (len(terms) - 1) * sum(term.width for term in terms))

    def clause(self, literals: Sequence[int]) -> None:
        if TRUE not in literals:
            self.clauses.append([x for x in literals if x != -TRUE])
            self._grow(len(literals))

    def domain(self, size: int) -> Domain:
        if size <= 2:
            return (TRUE,) if size == 1 else (-self._new(1)[0], self.variables)
        literals = tuple(self._new(size))
        self.clause(literals)
        self._constrain(Linear.at_most([(1, x) for x in literals], 1))
        return literals

    def integer(self, least: int, most: int, like: Iterable[Sum] = ()) -> Sum:
        """One that will be compared with those."""
        if FEWEST_STEPS <= most - least + 1 <= MOST_STEPS and any(term.is_ordered for term in like):
            return self.with_thresholds(range(least, most + 1))
        if most - least >= MOST_VALUES:
            return self.in_binary(least, most)
        return self.with_values(range(least, most + 1))

    def with_values(self, values: Sequence[int]) -> Sum:
        return (
            Sum.of(Table([self.domain(len(values))], values)) if values[1:] else Sum((), values[0])
        )

    def with_thresholds(self, values: Sequence[int]) -> Sum:
        part = Ordered([tuple(self._new(len(values)))], values, self._thresholds(len(values) - 1))
        for clause in _order.channel_clauses(part):
            self.clause(clause)
        return Sum.of(part)

    def ceiling(self, least: int, most: int) -> Sum:
        """Only a bound on others. Nothing forces its thresholds down, so they hide no symmetry."""
        if least == most or most - least >= MOST_STEPS:
            return self.in_binary(least, most)
        return Sum.of(Ordered([], range(least, most + 1), self._thresholds(most - least)))

    def in_binary(self, least: int, most: int) -> Sum:
        bits = self._new((most - least).bit_length())
        term = Sum([(1 << place, bit) for place, bit in enumerate(bits)], least)
        self.post(Nonnegative(Sum((), most).minus(term)))
        term.bounds = least, most
        return term

    def post(self, condition: Condition, unless: Sequence[int] = ()) -> None:
        """Require the condition, or one of the other literals."""
        match condition:
            case All(members):
                for member in members:
                    self.post(member, unless)
            case Some(members):
                self._post_some(members, unless)
            case Table():
                for clause in table_clauses(condition.values.astype(bool), condition.scope):
                    self.clause([*unless, *clause])
            case Vanishes():
                for clause in self._vanishing(condition):
                    self.clause([*unless, *clause])
            case Nonnegative(term) if self._is_by_order(term):
                for clause in self._by_order(term):
                    self.clause([*unless, *clause])
            case Nonnegative(term) if TRUE not in unless:
                terms, constant = self._terms(term)
                plain = Linear.at_least(terms, -constant)
                guards = [(max(plain.bound, 0), x) for x in unless if x != -TRUE]
                self._constrain(Linear.at_least([*terms, *guards], -constant) if guards else plain)
            case int():
                self.clause([*unless, condition])

    def _vanishing(self, condition: Vanishes) -> Iterator[list[int]]:
        term, holds = condition
        (v, first), (w, second) = term.parts
        assert isinstance(first, Table) and isinstance(second, Table)
        if holds and isinstance(first, Ordered) and isinstance(second, Ordered):
            yield from (*self._by_order(term), *self._by_order(Sum().minus(term)))
            return
        these = {v * value + term.constant: xs for value, xs in self._cases(first).items()}
        those = {-w * value: xs for value, xs in self._cases(second).items()}
        for one, other in ((these, those), (those, these)) if holds else ():
            yield from ([-x, *other.get(value, ())] for value, xs in one.items() for x in xs)
        for value in () if holds else these.keys() & those.keys():
            yield from ([-x, -y] for x in these[value] for y in those[value])

    @staticmethod
    def _is_by_order(term: Sum) -> bool:
        if len(term.parts) > _LONGEST_ORDERED or not term.is_ordered:
            return False
        tables = [part for _, part in term.parts if isinstance(part, Table)]
        widest = max(len(part.image) for part in tables if isinstance(part, Ordered))
        size = prod(len(t.image) if t.scope[1:] else t.values.size for t in tables) // widest
        return size << len(term.parts) - len(tables) <= _MOST_ORDERED_CLAUSES

    def _by_order(self, term: Sum) -> Iterator[list[int]]:
        *others, (weight, last) = sorted(term.parts, key=lambda p: len(getattr(p[1], "steps", ())))
        assert isinstance(last, Ordered)
        return _order.sum_clauses(
            weight, last, [self._ceilings(*p) for p in others], -term.constant
        )

    def _ceilings(self, weight: int, part: Table | int) -> _order.Ceilings:
        """A variable without thresholds gets none, so its values stay interchangeable."""
        if isinstance(part, Ordered):
            return _order.ceilings_of(weight, part)
        cases = self._cases(part) if isinstance(part, Table) else {0: [-part], 1: [part]}
        most = max(weight * value for value in cases)
        lower = [(weight * v, [-x]) for v, xs in cases.items() if weight * v < most for x in xs]
        return [*lower, (most, [])]

    def _post_some(self, members: Sequence[Condition], unless: Sequence[int]) -> None:
        if not all(map(_is_simple, members)) and (table := truth_table(Some(members))):
            self.post(table, unless)
            return
        literals = [x for m in filter(_is_simple, members) for x in self._alternatives(m)]
        others = [member for member in members if not _is_simple(member)]
        if len(others) == 1:
            self.post(others[0], [*unless, *literals])
        else:
            self.clause([*unless, *literals, *map(self.literal, others)])

    def _alternatives(self, condition: Condition) -> list[int]:
        """Literals of which one is true just if the condition holds."""
        if isinstance(condition, int):
            return [condition]
        assert isinstance(condition, Table)
        cases = self._cases(condition)
        false = cases.get(0, [-TRUE])
        return [-false[0]] if len(false) == 1 else cases.get(1, [])

    def _constrain(self, constraint: Linear) -> None:
        if constraint.bound <= 0:
            return
        literals = constraint.literals
        if constraint.slack < 0 or constraint.is_clause:
            self.clause(literals if constraint.is_clause else [])
        elif len(literals) <= LONGEST_PAIRWISE and constraint.is_at_most_one:
            for pair in combinations(literals, 2):
                self.clause(pair)
        else:
            self.linear.append(constraint)
            self._grow(len(literals))

    def literal(self, condition: Condition) -> int:
        """One that is true just if the condition holds."""
        match condition:
            case Table():
                if len(either := self._alternatives(self._tied(condition))) > 1:
                    either = self._alternatives(self._defined(condition))
                return either[0] if either else -TRUE
            case Vanishes(term, holds):
                return (1 if holds else -1) * self._gate(("=", _key(term)), Vanishes(term))
            case Nonnegative(term) if self._is_by_order(term):
                (weight, part), (least, most) = term.parts[0], term.bounds
                if len(term.parts) == 1 and isinstance(part, Ordered):
                    return _order.reaches(weight, part, -term.constant)
                return (
                    TRUE if least >= 0 else -TRUE if most < 0 else self._gate(_key(term), condition)
                )
            case Nonnegative(term):
                terms, constant = self._terms(term)
                constraint = Linear.at_least(terms, -constant)
                if constraint.bound <= 0 or constraint.slack < 0:
                    return TRUE if constraint.bound <= 0 else -TRUE
                return self._gate(constraint, condition)
            case All(members) | Some(members):
                if not all(map(_is_simple, members)) and (table := truth_table(condition)):
                    return self.literal(table)
                sign = 1 if isinstance(condition, Some) else -1
                some = sorted({sign * self.literal(member) for member in members} - {-TRUE})
                if TRUE in some or len(some) < 2:
                    return sign * (TRUE if TRUE in some else some[0] if some else -TRUE)
                return sign * self._gate(frozenset(some), Some(some))
        return condition

    def _gate(self, key: Hashable, condition: Condition) -> int:
        if key not in self._literals:
            (output,) = self._new(1)
            self._literals[key] = output
            self.post(condition, [-output])
            self.post(negation(condition), [output])
        return self._literals[key]

    def indicator(self, condition: Condition) -> Sum:
        return Sum.of(truth_table(condition) or self.literal(condition))

    def _tied(self, table: Table) -> Table:
        """The same function, of at most one variable."""
        return table if len(table.scope) < 2 else self._defined(table)

    def _defined(self, table: Table) -> Table:
        """As a function of a variable that has one value for each of the table's."""
        places: dict[int, int] = {}
        pattern = tuple([places.setdefault(value, len(places)) for value in table.values.flat])
        if (key := (*table.scope, pattern)) not in self._domains:
            domain = self._domains[key] = self.domain(len(places))
            if table.can_be_tied:
                allowed = np.reshape(pattern, (*table.values.shape, 1)) == np.arange(len(places))
                clauses: Iterable[list[int]] = table_clauses(allowed, [*table.scope, domain])
            else:
                entries = zip(product(*table.scope), pattern, strict=True)
                clauses = ([*negated(entry), domain[place]] for entry, place in entries)
            for clause in clauses:
                self.clause(clause)
        return Table([self._domains[key]], list(places))

    def _cases(self, table: Table) -> Cases:
        table = self._tied(table)
        cases: Cases = {}
        literals = table.scope[0] if table.scope else [TRUE]
        for value, literal in zip(table.values.flat, literals, strict=True):
            cases.setdefault(int(value), []).append(literal)
        return cases

    def all_cases(self, terms: Sequence[Sum]) -> list[Cases] | None:
        """None if a term has too many values."""
        return [self.cases(term, ()) for term in terms] if all(map(_has_cases, terms)) else None

    def selector(self, term: Sum) -> Callable[[int], Condition]:
        """Gives the condition that the term has a value."""
        if not _has_cases(term):
            return lambda value: equal(term, Sum((), value))
        cases = self.cases(term, ())
        return lambda value: Some(cases.get(value, ()))

    def cases(self, term: Sum, wanted: Iterable[int]) -> Cases:
        """Of all values, or only of the wanted ones if the term has too many."""
        if not _has_cases(term):
            return {value: [self.literal(equal(term, Sum((), value)))] for value in wanted}
        if term.table and term.table.can_be_tied:
            return self._cases(term.table)
        least, most = term.bounds
        terms, constant = self._terms(term)
        is_new = (key := (*terms, least - constant, most - constant)) not in self._domains
        if is_new:
            self._domains[key] = self.domain(most - least + 1)
        table = Table([self._domains[key]], list(range(least, most + 1)))
        if is_new:
            self.post(equal(Sum.of(table), term))
        return self._cases(table)

    def _digits(self, part: Ordered) -> Domain:
        if (key := ("digits", part.steps[0])) not in self._domains:
            self._domains[key] = tuple(self._new((part.image[-1] - part.image[0]).bit_length()))
            for clause in _order.digit_clauses(part, self._domains[key]):
                self.clause(clause)
        return self._domains[key]

    def _terms(self, term: Sum, *, by_steps: bool = False) -> tuple[list[tuple[int, int]], int]:
        """Pairs of a weight and a literal, and a constant."""
        terms: list[tuple[int, int]] = []
        constant = term.constant
        for weight, part in term.parts:
            if isinstance(part, int):
                terms.append((weight, part))
                continue
            if isinstance(part, Ordered) and (by_steps or not part.scope):
                constant += weight * part.image[0]
                terms += [
                    (weight * (b - a), x)
                    for (a, b), x in zip(pairwise(part.image), part.steps, strict=True)
                ]
                continue
            if isinstance(part, Ordered) and len(part.image) > WIDEST_IN_A_SUM:
                constant += weight * part.image[0]
                terms += [(weight << place, x) for place, x in enumerate(self._digits(part))]
                continue
            cases = self._cases(part)
            base = min(cases)
            if len(cases) == 2 and len(cases[base]) == 1:  # as in x != 0
                base = max(cases)
            constant += weight * base
            terms += [(weight * (v - base), x) for v in cases if v != base for x in cases[v]]
        constant += sum([weight for weight, literal in terms if literal == TRUE])
        return [(weight, x) for weight, x in terms if abs(x) != TRUE], constant

    def costs(self, term: Sum) -> dict[int, int]:
        """As an objective of the library. Both literals of the first variable pay the constant."""
        terms, constant = self._terms(term, by_steps=True)
        costs = {1: constant, -1: constant}
        for weight, literal in terms:
            costs[literal] = costs.get(literal, 0) + weight
        return costs

    def _thresholds(self, count: int) -> range:
        """An integer in order encoding: each literal implies the one before."""
        literals = self._new(count)
        for literal in literals[1:]:
            self.clause([-literal, literal - 1])
        return literals

    def product(self, left: Sum, right: Sum) -> Sum:
        (these, a), (those, b) = self._short_terms(left), self._short_terms(right)
        self.expect(7 * len(these) * len(those))
        parts = [(v * w, self.literal(All([x, y]))) for v, x in these for w, y in those]
        return Sum.total([(1, Sum(parts)), (b, Sum(these)), (a, Sum(those))], a * b)

    def _short_terms(self, term: Sum) -> tuple[list[tuple[int, int]], int]:
        terms, constant = self._terms(term)
        least, most = term.bounds
        if len(terms) <= max(_LONGEST_FACTOR, (most - least).bit_length()):
            return terms, constant
        short = self.in_binary(least, most)
        self.post(equal(short, term))
        return self._terms(short)


def _key(term: Sum) -> Hashable:
    def of(part: Table | int) -> Hashable:
        if isinstance(part, Ordered):
            return "ordered", part.steps[0]
        return (*part.scope, *part.values.flat) if isinstance(part, Table) else part

    return term.constant, frozenset(
        Counter((weight, of(part)) for weight, part in term.parts).items()
    )


def _has_cases(term: Sum) -> bool:
    least, most = term.bounds
    return most - least < MOST_CASES or (term.table is not None and term.table.can_be_tied)


def _is_simple(condition: Condition) -> bool:
    return isinstance(condition, int) or (isinstance(condition, Table) and len(condition.scope) < 2)
