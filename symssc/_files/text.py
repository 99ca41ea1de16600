"""Writes a formula as DIMACS, or in the format that its constraints came in."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from itertools import chain, islice

from symssc._kernel import Cnf, Numbering
from symssc._terms.digits import decimal
from symssc._terms.formula import (
    Clauses,
    Formula,
    clause_text,
    clauses_of,
    occurring,
    pack,
    variables_of,
)
from symssc._terms.linear import Linear, System
from symssc._terms.objective import Objective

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
    if () in formula._xors:  # readers disagree on what it means
        xors, formula = formula._xors, copy(formula)
        formula._cnf = formula._cnf.extended(formula._cnf.variables, pack([[]]), [])
        formula._xors = list(filter(None, xors))
    cnf, numbering = formula._cnf, formula._numbering
    top = max([formula.variables, *numbering.outer([cnf.variables] if cnf.variables else [])])
    if formula._is_opb:
        yield from _opb_text(formula, top)
        return
    if formula._format.startswith("wcnf"):
        yield from _wcnf_text(formula, top)
        return
    kind = "cnf" if not formula._linear else "knf" if formula._format == "knf" else "cnf+"
    yield f"p {kind} {top} {len(formula)}\n"
    yield from clause_text(cnf, numbering)
    yield from (_relation_line(each, numbering, kind == "knf") for each in formula._linear)
    yield from (f"x {numbering.text(xor)}0\n" for xor in formula._xors)


def _relation_line(constraint: Linear, numbering: Numbering, is_knf: bool) -> str:
    bound = decimal(constraint.bound)
    terms = list(zip(constraint.weights, numbering.outer(constraint.literals), strict=True))
    if is_knf:  # a weight comes from a repeated literal
        return f"k {bound} {''.join(f'{x} ' * weight for weight, x in terms)}0\n"
    if set(constraint.weights) <= {1}:
        return f"{''.join(f'{x} ' for _, x in terms)}>= {bound}\n"
    return f"w {''.join(f'{decimal(weight)}*{x} ' for weight, x in terms)}>= {bound}\n"


def _opb_text(formula: Formula, top: int) -> Iterator[str]:
    outer, name = formula._numbering.outer, formula._spelling.name
    count = len(formula) - len(formula._xors)
    top = max(top, count > 0)  # a constraint of no literals is written with the first variable
    yield f"* #variable= {top} #constraint= {count}\n"
    if formula._objective is not None:
        yield _objective_line(formula._objective.renamed(outer), name)
    for xor in map(outer, formula._xors):
        parity = (1 + sum(x < 0 for x in xor)) % 2
        yield f"* xor {' '.join(name(abs(x)) for x in xor)} {parity}\n"
    # Without `~`, which not every solver reads in a linear constraint.
    for constraint in chain(map(Linear.of_clause, clauses_of(formula._cnf)), formula._linear):
        terms = list(zip(constraint.weights, outer(constraint.literals), strict=True))
        bound = constraint.bound - sum(weight for weight, x in terms if x < 0)
        words = [f"{'-' if x < 0 else '+'}{decimal(weight)} {name(abs(x))} " for weight, x in terms]
        yield f"{''.join(words) or f'+0 {name(1)} '}>= {decimal(bound)} ;\n"


def _objective_line(objective: Objective, name: Callable[[int], str]) -> str:
    """Requires a linear one."""
    words = []
    for weight, clause in objective.soft:
        value = objective.sign * weight
        words += [
            "+" * (value >= 0) + decimal(value),
            *["~" * (x > 0) + name(abs(x)) for x in clause],
        ]
    return f"{'min' if objective.sign > 0 else 'max'}: {' '.join(words) or '+0'} ;\n"


def _wcnf_text(formula: Formula, top: int) -> Iterator[str]:
    numbering, objective, hard = formula._numbering, formula._objective or Objective(), "h"
    used = max([0, *occurring(System(formula._cnf)), *variables_of(formula._linear, (), objective)])
    if formula._format == "wcnf" or not top:
        hard = decimal(1 + sum(abs(weight) for weight, _ in objective.soft))
        count = len(formula) + len(objective.soft)
        yield f"p wcnf{'+' * bool(formula._linear)} {top} {count} {hard}\n"
    elif not len(formula) or not used or numbering.outer([used]) != [top]:
        yield f"h {top} -{top} 0\n"  # with no header, only this tells the format and the size
    for text in clause_text(formula._cnf, numbering):
        yield "".join([f"{hard} {line}" for line in text.splitlines(keepends=True)])
    yield from (f"{hard} {_relation_line(each, numbering, False)}" for each in formula._linear)
    yield from (f"{decimal(w)} {numbering.text(clause)}0\n" for w, clause in objective.soft)
