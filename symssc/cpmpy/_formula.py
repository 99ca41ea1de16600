"""The clauses and pseudo-Boolean constraints for terms and conditions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import combinations

import numpy as np

from symssc._encodings.tables import LONGEST_PAIRWISE, table_clauses
from symssc._terms.constraints import AtLeast
from symssc._terms.limits import MAX_VARIABLE
from symssc._terms.linear import Linear
from symssc.cpmpy._terms import (
    All,
    Condition,
    Domain,
    Nonnegative,
    Some,
    Sum,
    Table,
    equal,
    negation,
    truth_table,
)

# A variable with more values is written in binary.
MOST_VALUES = 256
# A sum with up to this many values can get a literal for each, where a constraint counts them.
MOST_CASES = 2048
# Python takes about a minute and 3 GB for this many.
MOST_LITERALS = 50_000_000
# A factor with more terms is first written in binary, since a product has one for each pair.
_LONGEST_FACTOR = 16
# A literal that is never written.
TRUE = MAX_VARIABLE + 1

# For each value of a term, the literals that give it. At most one of all these is true.
Cases = dict[int, list[int]]


class TooLarge(Exception):
    """The formula would outgrow MOST_LITERALS."""


class Builder:
    def __init__(self) -> None:
        self.variables = self._size = 0
        self.clauses: list[list[int]] = []
        self.linear: list[Linear] = []
        # What has a variable already, so that equal subexpressions share it.
        self._literals: dict[Hashable, int] = {}
        self._domains: dict[Hashable, Domain] = {}

    def __iter__(self) -> Iterator[list[int] | AtLeast]:
        yield from self.clauses
        yield from (AtLeast(c.literals, c.bound, c.weights) for c in self.linear)

    def fork(self) -> Builder:
        other = copy(self)
        vars(other).update({name: copy(value) for name, value in vars(self).items()})
        return other

    def _new(self, count: int) -> range:
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def _grow(self, literals: int) -> None:
        self.expect(literals)
        self._size += literals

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

    def integer(self, least: int, most: int) -> Sum:
        if most - least >= MOST_VALUES:
            return self._in_binary(least, most)
        if least == most:
            return Sum((), least)
        return Sum.of(Table([self.domain(most - least + 1)], list(range(least, most + 1))))

    def _in_binary(self, least: int, most: int) -> Sum:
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
            case Nonnegative(term) if TRUE not in unless:
                terms, constant = self._terms(term)
                plain = Linear.at_least(terms, -constant)
                guards = [(max(plain.bound, 0), x) for x in unless if x != -TRUE]
                self._constrain(Linear.at_least([*terms, *guards], -constant) if guards else plain)
            case int():
                self.clause([*unless, condition])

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
            allowed = np.reshape(pattern, (*table.values.shape, 1)) == np.arange(len(places))
            for clause in table_clauses(allowed, [*table.scope, domain]):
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

    def _terms(self, term: Sum) -> tuple[list[tuple[int, int]], int]:
        """Pairs of a weight and a literal, and a constant."""
        terms: list[tuple[int, int]] = []
        constant = term.constant
        for weight, part in term.parts:
            if isinstance(part, int):
                terms.append((weight, part))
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
        terms, constant = self._terms(term)
        costs = {1: constant, -1: constant}
        for weight, literal in terms:
            costs[literal] = costs.get(literal, 0) + weight
        return costs

    def thresholds(self, count: int) -> range:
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
        short = self._in_binary(least, most)
        self.post(equal(short, term))
        return self._terms(short)

    def opb(self, costs: Mapping[int, int] | None = None) -> Iterable[str]:
        constraints = [*map(Linear.of_clause, self.clauses), *self.linear]
        yield f"* #variable= {max(self.variables, 1)} #constraint= {len(constraints)}\n"
        if costs is not None:
            yield f"min: {''.join(f'{w:+} {_name(x)} ' for x, w in costs.items())};\n"
        for each in constraints:
            terms = [f"+{w} {_name(x)} " for w, x in each.terms]
            bound = each.bound if terms else 2 * each.bound  # the format has no empty sum
            yield f"{''.join(terms) or '+1 x1 '}>= {bound} ;\n"


def _name(literal: int) -> str:
    return f"{'~' * (literal < 0)}x{abs(literal)}"


def _has_cases(term: Sum) -> bool:
    least, most = term.bounds
    return most - least < MOST_CASES or (term.table is not None and term.table.can_be_tied)


def _is_simple(condition: Condition) -> bool:
    return isinstance(condition, int) or (isinstance(condition, Table) and len(condition.scope) < 2)
