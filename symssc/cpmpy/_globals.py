"""The global constraints that count or order, translated so that counts and symmetry survive."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise, product

from symssc.cpmpy._expressions import Row
from symssc.cpmpy._formula import TRUE, Builder, Cases
from symssc.cpmpy._functions import count
from symssc.cpmpy._tables import in_table
from symssc.cpmpy._terms import (
    ONE,
    All,
    Condition,
    Nonnegative,
    Some,
    Sum,
    at_least,
    between,
    differs,
    equal,
    folded,
    negation,
    table_of,
    within,
)


def _takers(cases: Sequence[Cases], ignored: Collection[int] = ()) -> Cases:
    """For each value, the literals by which any term takes it."""
    takers: Cases = {}
    for each in cases:
        for value in each.keys() - ignored:
            takers.setdefault(value, []).extend(each[value])
    return takers


def _firsts(
    formula: Builder, terms: Sequence[Sum], ignored: Collection[int]
) -> Iterator[Condition]:
    """For each term, whether its value is new and counts."""
    formula.expect_pairs(terms)
    for at, term in enumerate(terms):
        yield All([negation(within(term, ignored)), *[differs(term, t) for t in terms[:at]]])


def all_different(formula: Builder, terms: Sequence[Sum], ignored: Collection[int]) -> Condition:
    if (cases := formula.all_cases(terms)) is None:
        firsts = zip(terms, _firsts(formula, terms, ignored), strict=True)
        return All([Some([within(t, ignored), first]) if ignored else first for t, first in firsts])
    takers = _takers(cases, ignored).values()
    conditions: list[Condition] = [Nonnegative(Sum([(-1, x) for x in xs], 1)) for xs in takers]
    if len(takers) == len(terms) and not ignored:  # CDCL would not see that each value is needed
        conditions += map(Some, takers)
    return All(conditions)


def all_equal(formula: Builder, terms: Sequence[Sum], ignored: Collection[int]) -> Condition:
    if ignored or not terms:
        return at_least(ONE, different_values(formula, terms, ignored))
    ends = (folded(end, [term.table for term in terms]) for end in (min, max))
    if table := table_of(lambda least, most: least == most, *ends):
        return table
    if (cases := formula.all_cases(terms)) is None:
        return All([equal(a, b) for a, b in pairwise(terms)])
    return Some([All([Some(each.get(value, ())) for each in cases]) for value in cases[0]])


def different_values(formula: Builder, terms: Sequence[Sum], ignored: Collection[int]) -> Sum:
    if (cases := formula.all_cases(terms)) is None:
        return count(formula, _firsts(formula, terms, ignored))
    return Sum([(1, formula.literal(Some(xs))) for xs in _takers(cases, ignored).values()])


def different_lists(
    formula: Builder, lists: Sequence[Sequence[Sum]], ignored: Sequence[Row]
) -> Condition:
    formula.expect((len(lists) - 1) * sum(term.width for terms in lists for term in terms))
    excused = [[in_table(formula, terms, ignored)] if ignored else [] for terms in lists]
    pairs = combinations(range(len(lists)), 2)
    return All([Some([*excused[i], *map(differs, lists[i], lists[j])]) for i, j in pairs])


def cardinalities(
    formula: Builder,
    terms: Sequence[Sum],
    counts: Sequence[Sum],
    values: Sequence[int],
    is_closed: bool,
) -> Condition:
    formula.expect(len(terms) * len(values))
    found = (count(formula, [equal(term, Sum((), value)) for term in terms]) for value in values)
    named = set(values)
    return All([*map(equal, found, counts), *[within(term, named) for term in terms if is_closed]])


def outside(term: Sum, others: Sequence[Sum]) -> Condition:
    constants = {other.constant for other in others if not other.parts}
    return All([negation(within(term, constants)), *[differs(term, t) for t in others if t.parts]])


def channel(formula: Builder, flags: Sequence[Sum], index: Sum) -> Condition:
    is_at = formula.selector(index)
    ties = (equal(flag, formula.indicator(is_at(at))) for at, flag in enumerate(flags))
    return All([between(index, 0, len(flags) - 1), *ties])


def inverse(formula: Builder, forth: Sequence[Sum], back: Sequence[Sum]) -> Condition:
    """If there are more to come back from, those that are not reached are free."""
    formula.expect(4 * len(forth) * len(back))
    goes, comes = (list(map(formula.selector, terms)) for terms in (forth, back))
    if is_onto := len(forth) == len(back):
        conditions = [permutation(formula, forth), permutation(formula, back)]
    else:
        conditions = [between(term, 0, len(back) - 1) for term in forth]
    for i, j in product(range(len(forth)), range(len(back))):
        a, b = formula.literal(goes[i](j)), formula.literal(comes[j](i))
        conditions += [Some([-a, b]), Some([a, -b])][: 1 + is_onto]
    return All(conditions)


def permutation(formula: Builder, terms: Sequence[Sum]) -> Condition:
    """Of the numbers from 0 on."""
    takers = _takers([formula.cases(term, range(len(terms))) for term in terms])
    counts = [Sum([(1, x) for x in takers.pop(value, ())]) for value in range(len(terms))]
    return All(
        [*[equal(each, ONE) for each in counts], *[-x for xs in takers.values() for x in xs]]
    )


def precedence(formula: Builder, terms: Sequence[Sum], values: Sequence[int]) -> Condition:
    formula.expect(7 * len(terms) * (len(values) - 1))
    takes, conditions = list(map(formula.selector, terms)), list[Condition]()
    for earlier, later in pairwise(values):
        has_come = -TRUE
        for at, is_value in enumerate(takes):
            if at:
                has_come = formula.literal(Some([has_come, takes[at - 1](earlier)]))
            conditions.append(Some([has_come, negation(is_value(later))]))
    return All(conditions)


def ordered(formula: Builder, rows: Sequence[Sequence[Sum]], is_strict: bool) -> Condition:
    """Lexicographically."""
    conditions: list[Condition] = []
    for low, high in pairwise(rows):
        rest: Condition = -TRUE if is_strict else TRUE
        for place, (a, b) in enumerate(zip(low[::-1], high[::-1], strict=True)):
            if place:
                rest = All([at_least(b, a), Some([at_least(b, a, 1), formula.literal(rest)])])
            else:
                rest = at_least(b, a, is_strict)
        conditions.append(rest)
    return All(conditions)
