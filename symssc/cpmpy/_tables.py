"""Constraints that list what they allow: as rows, or as the paths of an automaton."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from symssc.cpmpy._expressions import Row, Transition
from symssc.cpmpy._formula import TRUE, Builder
from symssc.cpmpy._terms import ZERO, All, Condition, Some, Sum, table_of

# A table of two columns with fewer rows may have shorter clauses than its supports.
_FEWEST_PAIRS = 500


def in_table(formula: Builder, terms: Sequence[Sum], rows: Sequence[Row]) -> Condition:
    if 0 < len(terms) <= 4 and not any(None in row for row in rows):
        allowed = set(map(tuple, rows))
        if table := table_of(lambda *values: values in allowed, *[term.table for term in terms]):
            return table
    formula.expect(3 * sum(len(row) - row.count(None) for row in rows))
    selectors = map(formula.selector, terms)
    takes = [cache(lambda v, is_value=each: formula.literal(is_value(v))) for each in selectors]
    cells = (zip(takes, row, strict=True) for row in rows)
    return Some([All([literal(v) for literal, v in row if v is not None]) for row in cells])


def post_table(formula: Builder, terms: Sequence[Sum], rows: Sequence[Row]) -> None:
    """In a wide one, a value needs a row that has it, which propagates fully."""
    if len(terms) == 2 and len(rows) > _FEWEST_PAIRS and _post_pairs(formula, terms, rows):
        return
    formula.post(table := in_table(formula, terms, rows))
    if not isinstance(table, Some):
        return
    chosen = list(map(formula.literal, table.members))
    for column, term in enumerate(terms):
        having: dict[int | None, list[int]] = {}
        for row, literal in zip(rows, chosen, strict=True):
            having.setdefault(row[column], []).append(literal)
        for value, literals in formula.cases(term, ()).items():
            for literal in literals:
                formula.clause([-literal, *having.get(value, ()), *having.get(None, ())])


def _post_pairs(formula: Builder, terms: Sequence[Sum], rows: Sequence[Row]) -> bool:
    """The support encoding (Gent), which has no variable for a row. False if it does not apply."""
    if (cases := formula.all_cases(terms)) is None or any(None in row for row in rows):
        return False
    for at in 0, 1:
        these, those, supports = (
            cases[at],
            dict[Any, list[int]](cases[1 - at]),
            dict[Any, list[int]](),
        )
        for row in rows:
            supports.setdefault(row[at], []).extend(those.get(row[1 - at], ()))
        for value, literals in these.items():
            for literal in literals:
                formula.clause([-literal, *dict.fromkeys(supports.get(value, ()))])
    return True


def accepted(
    formula: Builder, terms: Sequence[Sum], arcs: Sequence[Transition], start: Any, ends: set[Any]
) -> Condition:
    """A literal for each state that a prefix of the word can lead to."""
    reached = {start: TRUE}
    for term, layer in zip(terms, _layers(formula, terms, arcs, start, ends), strict=True):
        is_letter, ways = formula.selector(term), dict[Any, list[Condition]]()
        for here, letter, there in layer:
            ways.setdefault(there, []).append(All([reached[here], is_letter(letter)]))
        reached = {state: formula.literal(Some(each)) for state, each in ways.items()}
    return Some([literal for state, literal in reached.items() if state in ends])


def post_accepted(
    formula: Builder, terms: Sequence[Sum], arcs: Sequence[Transition], start: Any, ends: set[Any]
) -> None:
    """One state after each letter, which a table ties to the one before."""
    formula.clause([TRUE if terms or start in ends else -TRUE])
    state, numbers = ZERO, {start: 0}
    for term, layer in zip(terms, _layers(formula, terms, arcs, start, ends), strict=True):
        following: dict[Any, int] = {}
        rows = [(numbers[a], v, following.setdefault(b, len(following))) for a, v, b in layer]
        next_state = formula.integer(0, max(len(following), 1) - 1)
        post_table(formula, [state, term, next_state], rows)
        state, numbers = next_state, following


def _layers(
    formula: Builder, terms: Sequence[Sum], arcs: Sequence[Transition], start: Any, ends: set[Any]
) -> list[list[Transition]]:
    """For each position, the arcs that are on a path from the start to an end."""
    leaving: dict[Any, list[Transition]] = {}
    for arc in arcs:
        leaving.setdefault(arc[0], []).append(arc)
    layers, states, size = [], {start: None}, 0
    for least, most in (term.bounds for term in terms):
        layers.append([a for s in states for a in leaving.get(s, ()) if least <= a[1] <= most])
        states = dict.fromkeys(there for _, _, there in layers[-1])
        formula.expect(size := size + 3 * len(layers[-1]))
    for layer in reversed(layers):
        layer[:] = [arc for arc in layer if arc[2] in ends]
        ends = {here for here, _, _ in layer}
    return layers
