"""Writes a formula as DIMACS, or in the format that its constraints came in."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from symssc._kernel import Cnf
from symssc._terms.digits import decimal
from symssc._terms.formula import Clauses, Formula, clause_text, clauses_of, pack
from symssc._terms.linear import Linear

_BATCH = 4096


def dimacs_text(clauses: Clauses, variables: int, count: int, shuffle: int | None) -> Iterator[str]:
    """In pieces. Only a formula to shuffle is held in memory, and then packed."""
    yield f"p cnf {variables} {count}\n"
    if shuffle is not None:
        cnf = Cnf(variables, pack(clauses)).shuffled(shuffle)
        yield from (cnf.text(first, first + _BATCH) for first in range(0, count, _BATCH))
        return
    stream = iter(clauses)
    while packed := pack(islice(stream, _BATCH)):
        yield Cnf(variables, packed).text(0, _BATCH)


def formula_text(formula: Formula) -> Iterator[str]:
    """In pieces. Inner variables that the numbering lacks come after the user's."""
    cnf, numbering = formula._cnf, formula._numbering
    top = max([formula.variables, *numbering.outer([cnf.variables] if cnf.variables else [])])
    if formula._is_opb:
        yield from _opb_text(formula, top)
        return
    kind = "cnf" if not formula._linear else "knf" if formula._format == "knf" else "cnf+"
    yield f"p {kind} {top} {len(formula)}\n"
    yield from clause_text(cnf, numbering)
    for constraint in formula._linear:
        bound = decimal(constraint.bound)
        terms = list(zip(constraint.weights, numbering.outer(constraint.literals), strict=True))
        if kind == "knf":  # a weight comes from a repeated literal
            yield f"k {bound} {''.join(f'{x} ' * weight for weight, x in terms)}0\n"
        elif set(constraint.weights) <= {1}:
            yield f"{''.join(f'{x} ' for _, x in terms)}>= {bound}\n"
        else:
            yield f"w {''.join(f'{decimal(weight)}*{x} ' for weight, x in terms)}>= {bound}\n"
    yield from (f"x {numbering.text(xor)}0\n" for xor in formula._xors)


def _opb_text(formula: Formula, top: int) -> Iterator[str]:
    outer, name = formula._numbering.outer, formula._spelling.name
    count = len(formula) - len(formula._xors)
    top = max(top, count > 0)  # a constraint of no literals is written with the first variable
    yield f"* #variable= {top} #constraint= {count}\n"
    for xor in map(outer, formula._xors):
        parity = (1 + sum(x < 0 for x in xor)) % 2
        yield f"* xor {' '.join(name(abs(x)) for x in xor)} {parity}\n"
    # Without `~`, which not every solver reads in a linear constraint.
    for constraint in chain(formula._linear, map(Linear.of_clause, clauses_of(formula._cnf))):
        terms = list(zip(constraint.weights, outer(constraint.literals), strict=True))
        bound = constraint.bound - sum(weight for weight, x in terms if x < 0)
        words = [f"{'-' if x < 0 else '+'}{decimal(weight)} {name(abs(x))} " for weight, x in terms]
        yield f"{''.join(words) or f'+0 {name(1)} '}>= {decimal(bound)} ;\n"
