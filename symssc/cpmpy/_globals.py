"""The global constraints that count, translated so that their counts and symmetry survive.

Each returns None for arguments that are too large, and CPMpy's decomposition then takes over.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from symssc.cpmpy._formula import MOST_CASES, TRUE, Builder
from symssc.cpmpy._terms import (
    All,
    Condition,
    Nonnegative,
    Some,
    Sum,
    at_least,
    equal,
    folded,
    negation,
    table_of,
)

Cases = dict[int, list[int]]
Row = Sequence[int | None]  # None stands for any value
ZERO, ONE = Sum(), Sum((), 1)


def _cases(formula: Builder, terms: Sequence[Sum]) -> list[Cases] | None:
    wide = (term for term in terms if term.bounds[1] - term.bounds[0] >= MOST_CASES)
    if not all(term.table and term.table.can_be_tied for term in wide):
        return None
    return list(map(formula.cases, terms))


def _takers(cases: Sequence[Cases], ignored: Collection[int] = ()) -> Cases:
    """For each value, the literals by which any term takes it."""
    takers: Cases = {}
    for each in cases:
        for value in each.keys() - ignored:
            takers.setdefault(value, []).extend(each[value])
    return takers


def all_different(
    formula: Builder, terms: Sequence[Sum], ignored: Collection[int] = ()
) -> Condition | None:
    if (cases := _cases(formula, terms)) is None:
        return None
    takers = _takers(cases, ignored).values()
    conditions: list[Condition] = [Nonnegative(Sum([(-1, x) for x in xs], 1)) for xs in takers]
    if len(takers) == len(terms) and not ignored:  # CDCL would not see that each value is needed
        conditions += map(Some, takers)
    return All(conditions)


def all_equal(formula: Builder, terms: Sequence[Sum]) -> Condition | None:
    tables = [term.table for term in terms]
    if table := table_of(
        lambda *ends: ends[0] == ends[1], folded(min, tables), folded(max, tables)
    ):
        return table
    if (cases := _cases(formula, terms)) is None:
        return None
    return Some([All([Some(each.get(value, ())) for each in cases]) for value in cases[0]])


def different_values(
    formula: Builder, terms: Sequence[Sum], ignored: Collection[int] = ()
) -> Sum | None:
    if (cases := _cases(formula, terms)) is None:
        return None
    return Sum([(1, formula.literal(Some(xs))) for xs in _takers(cases, ignored).values()])


def within(term: Sum, values: Collection[int]) -> Condition:
    table = table_of(values.__contains__, term.table)
    return table or Some([equal(term, Sum((), value)) for value in values])


def inverse(formula: Builder, forth: Sequence[Sum], back: Sequence[Sum]) -> Condition | None:
    if (cases := _cases(formula, [*forth, *back])) is None:
        return None
    size = len(forth)
    conditions = [_permutation(formula, forth), _permutation(formula, back)]
    for i, j in product(range(size), repeat=2):
        there, here = Some(cases[i].get(j, ())), Some(cases[size + j].get(i, ()))
        a, b = formula.literal(there), formula.literal(here)
        conditions += Some([-a, b]), Some([a, -b])
    return All(conditions)


def _permutation(formula: Builder, terms: Sequence[Sum]) -> Condition:
    """Of the numbers from 0 on. Requires that the terms have cases."""
    takers = _takers(list(map(formula.cases, terms)))
    counts = [Sum([(1, x) for x in takers.pop(value, ())]) for value in range(len(terms))]
    return All(
        [*[equal(count, ONE) for count in counts], *[-x for xs in takers.values() for x in xs]]
    )


def post_circuit(formula: Builder, successors: Sequence[Sum]) -> bool:
    """Each node has a place in the tour from node 0, which is the only one singled out."""
    if (cases := _cases(formula, successors)) is None:
        return False
    size = len(successors)
    formula.post(_permutation(formula, successors))
    places = [
        (TRUE, *[-TRUE] * (size - 1)),
        *[(-TRUE, *formula.domain(size - 1)) for _ in cases[1:]],
    ]
    for i, j in product(range(size), repeat=2):
        for arc, at in product(cases[i].get(j, ()), range(size)):
            formula.clause([-arc, -places[i][at], places[j][(at + 1) % size]])
    return True


def element(formula: Builder, array: Sequence[Sum], index: Sum) -> Sum | None:
    """Requires that the index is within the array."""
    is_constant = not any(term.parts for term in array)
    if is_constant and (table := table_of(lambda at: array[at].constant, index.table)):
        return Sum.of(table)
    if (cases := _cases(formula, [index])) is None:
        return None
    options = {at: array[at] for at in cases[0] if 0 <= at < len(array)}
    ends = [end for term in options.values() for end in term.bounds]
    result = formula.integer(min(ends), max(ends))
    for at, term in options.items():
        formula.post(equal(result, term), [-formula.literal(Some(cases[0][at]))])
    return result


def in_table(formula: Builder, terms: Sequence[Sum], rows: Sequence[Row]) -> Condition | None:
    if 0 < len(terms) <= 4 and not any(None in row for row in rows):
        allowed = set(map(tuple, rows))
        if table := table_of(lambda *values: values in allowed, *[term.table for term in terms]):
            return table
    if (cases := _cases(formula, terms)) is None:
        return None
    literals = [{v: formula.literal(Some(xs)) for v, xs in each.items()} for each in cases]
    cells = (zip(literals, row, strict=True) for row in rows)
    return Some([All([xs.get(v, -TRUE) for xs, v in row if v is not None]) for row in cells])


def post_supports(formula: Builder, terms: Sequence[Sum], rows: Sequence[Row], table: Some) -> None:
    """For a wide table that must hold: a value needs a row that has it, which propagates fully."""
    chosen = list(map(formula.literal, table.members))
    for column, term in enumerate(terms):
        having: dict[int | None, list[int]] = {}
        for row, literal in zip(rows, chosen, strict=True):
            having.setdefault(row[column], []).append(literal)
        for value, literals in formula.cases(term).items():
            for literal in literals:
                formula.clause([-literal, *having.get(value, ()), *having.get(None, ())])


class Job(NamedTuple):
    start: Sum
    duration: Sum
    end: Sum | None
    demand: Sum
    is_present: Sum

    @property
    def is_proper(self) -> Condition:
        proper = [at_least(self.duration, ZERO), at_least(self.demand, ZERO)]
        if self.end is not None:
            proper.append(equal(self.end.minus(self.start), self.duration))
        return Some([negation(equal(self.is_present, ONE)), All(proper)])


def cumulative(jobs: Sequence[Job], capacity: Sum) -> Condition | None:
    """The time-indexed formulation: one sum for each time at which a job can start."""
    tables = [[t.table for t in (j.start, j.duration, j.demand, j.is_present)] for j in jobs]
    if not all(table_of(max, *each) for each in tables):
        return None
    conditions: list[Condition] = []
    for time in sorted({time for start, *_ in tables if start for time in start.image}):
        loads = [table_of(partial(_load, time), *each) for each in tables]
        total = Sum([(1, load) for load in loads if load and load.image != [0]])
        conditions.append(Nonnegative(capacity.minus(total)))
    return All(conditions)


def instants_apart(jobs: Sequence[Job]) -> Iterator[Condition]:
    """A job of no length loads no time, so it takes these to keep it out of another."""
    for a, b in combinations(jobs, 2):
        if min(a.duration.bounds[0], b.duration.bounds[0]) <= 0:
            absent = [negation(equal(job.is_present, ONE)) for job in (a, b)]
            after = [at_least(y.start.minus(x.start), x.duration) for x, y in ((a, b), (b, a))]
            yield Some([*absent, *after])


def _load(time: int, start: int, duration: int, demand: int, is_present: int) -> int:
    return demand if is_present and start <= time < start + duration else 0
