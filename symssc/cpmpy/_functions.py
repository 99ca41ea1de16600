"""Functions of integers. Each has some value for all arguments, even where it is undefined."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from symssc.cpmpy import _formula
from symssc.cpmpy._evaluation import quotient
from symssc.cpmpy._formula import TRUE, Builder
from symssc.cpmpy._terms import (
    ONE,
    ZERO,
    All,
    Condition,
    Some,
    Sum,
    Table,
    at_least,
    differs,
    equal,
    folded,
    negation,
    table_of,
)


def _tabled(table: Table | None) -> Sum | None:
    return Sum.of(table) if table and table.can_be_tied else None


def count(formula: Builder, conditions: Iterable[Condition]) -> Sum:
    return Sum.total((1, formula.indicator(condition)) for condition in conditions)


def by_cases(
    formula: Builder, cases: Iterable[tuple[Condition, Sum]], least: int | None = None
) -> Sum:
    """The term whose condition holds, of which there is one at most. None is below `least`."""
    options = [(x, term) for case, term in cases if (x := formula.literal(case)) != -TRUE]
    if len(options) < 2:
        return options[0][1] if options else ZERO
    ends = [end for _, term in options for end in term.bounds]
    least = min(ends) if least is None else max(least, min(ends))
    result = formula.integer(least, max(ends), [term for _, term in options])
    formula.expect(len(options) * result.width)
    for literal, term in options:
        formula.post(equal(result, term), [-literal])
    return result


def either(formula: Builder, condition: Condition, then: Sum, otherwise: Sum) -> Sum:
    literal = formula.literal(condition)
    return by_cases(formula, [(literal, then), (-literal, otherwise)])


def absolute(formula: Builder, term: Sum) -> Sum:
    if small := _tabled(table_of(abs, term.table)):
        return small
    is_natural = formula.literal(at_least(term, ZERO))
    return by_cases(formula, [(is_natural, term), (-is_natural, ZERO.minus(term))], 0)


def extreme(formula: Builder, terms: Sequence[Sum], sign: int) -> Sum:
    """The greatest, or with a negative sign the least."""
    best = max if sign > 0 else min
    if small := _tabled(folded(best, [term.table for term in terms])):
        return small
    least, most = map(best, zip(*[term.bounds for term in terms], strict=True))
    result = formula.integer(least, most, terms)
    pairs = [(result, term)[::sign] for term in terms]
    formula.post(All([at_least(high, low) for high, low in pairs]))
    formula.post(Some([at_least(low, high) for high, low in pairs]))
    return result


def product(formula: Builder, left: Sum, right: Sum) -> Sum:
    for factor, term in (left, right), (right, left):
        if not factor.parts:
            return Sum.total([(factor.constant, term)])
    if left is right:
        return power(formula, left, 2)
    small = _tabled(table_of(lambda a, b: a * b, left.table, right.table))
    return small or formula.product(left, right)


def power(formula: Builder, base: Sum, exponent: int) -> Sum:
    if exponent < 2:
        return base if exponent else ONE
    if small := _tabled(table_of(lambda value: int(value**exponent), base.table)):
        return small
    if base.bounds[1] - base.bounds[0] < _formula.MOST_VALUES:  # by cases, an LP sees it is convex
        cases = formula.cases(base, range(base.bounds[0], base.bounds[1] + 1)).items()
        powers = Sum([(value**exponent, x) for value, literals in cases for x in literals])
        powers.bounds = min(weight for weight, _ in powers.parts), max(w for w, _ in powers.parts)
        return powers
    formula.expect((max(map(abs, base.bounds)).bit_length() * exponent // 2) ** 2)
    half = power(formula, base, exponent // 2)
    square = formula.product(half, half)
    return product(formula, square, base) if exponent % 2 else square


def divided(formula: Builder, left: Sum, right: Sum) -> Sum:
    if table := table_of(lambda a, b: b and quotient(a, b), left.table, right.table):
        return Sum.of(table)
    size, _ = _division(formula, left, right)
    signs = [formula.indicator(at_least(term, ZERO)) for term in (left, right)]
    return either(formula, equal(*signs), size, ZERO.minus(size))


def remainder(formula: Builder, left: Sum, right: Sum) -> Sum:
    table = table_of(lambda a, b: b and a - b * quotient(a, b), left.table, right.table)
    if table:
        return Sum.of(table)
    _, size = _division(formula, left, right)
    return either(formula, at_least(left, ZERO), size, ZERO.minus(size))


def _division(formula: Builder, left: Sum, right: Sum) -> tuple[Sum, Sum]:
    """The quotient and the remainder of the absolute values."""
    dividend, divisor = absolute(formula, left), absolute(formula, right)
    most = dividend.bounds[1]
    times = formula.integer(0, most // max(divisor.bounds[0], 1))
    rest = formula.integer(0, max(0, min(most, divisor.bounds[1] - 1)))
    exact = equal(dividend.minus(rest), product(formula, times, divisor))
    formula.post(All([exact, at_least(divisor, rest, 1)]), [-formula.literal(differs(right, ZERO))])
    return times, rest


def element(
    formula: Builder, array: Sequence[Sum], indices: Sequence[Sum], shape: Sequence[int]
) -> Sum:
    index = Sum.total((prod(shape[axis + 1 :]), term) for axis, term in enumerate(indices))
    if not any(term.parts for term in array):
        last = len(array) - 1
        if table := table_of(lambda at: array[min(max(at, 0), last)].constant, index.table):
            return Sum.of(table)
    is_at, (least, most) = formula.selector(index), index.bounds
    places = range(max(least, 0), min(most + 1, len(array)))
    return by_cases(formula, [(is_at(at), array[at]) for at in places])


def odd(formula: Builder, *flags: Sum) -> Condition:
    parity = ZERO
    for flag in flags:
        parity = formula.indicator(differs(parity, flag)) if parity is not ZERO else flag
    return negation(equal(parity, ZERO))
