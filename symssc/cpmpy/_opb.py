"""A translation as an OPB file, which is what a certificate refutes."""

from __future__ import annotations

from collections.abc import Iterator

from symssc._terms.errors import printable
from symssc._terms.linear import Linear
from symssc.cpmpy._model import Translation

_LONGEST_COMMENT = 200


def opb_lines(translation: Translation, *, is_explained: bool) -> Iterator[str]:
    """Comments name the variables, and the constraint that each stretch of lines comes from."""
    formula, costs = translation.translator.formula, translation.costs
    counts = len(formula.clauses), len(formula.linear)
    yield f"* #variable= {max(formula.variables, 1)} #constraint= {sum(counts)}\n"
    if costs is not None:
        yield f"min: {''.join(f'{weight:+} {_name(x)} ' for x, weight in costs.items())};\n"
    for name, own in translation.literals().items() if is_explained else ():
        for value, literal in own.items():
            yield f"* {_name(literal)}: {printable(name)} = {value}\n"
    clauses = linear = 0
    for source, *ends in [*translation.marks, ("the objective", *counts)]:
        if is_explained and ends != [clauses, linear]:
            yield f"* from: {printable(str(source)[:_LONGEST_COMMENT])}\n"
        yield from map(_line, map(Linear.of_clause, formula.clauses[clauses : ends[0]]))
        yield from map(_line, formula.linear[linear : ends[1]])
        clauses, linear = ends


def _line(constraint: Linear) -> str:
    terms = [f"+{weight} {_name(x)} " for weight, x in constraint.terms]
    bound = constraint.bound if terms else 2 * constraint.bound  # the format has no empty sum
    return f"{''.join(terms) or '+1 x1 '}>= {bound} ;\n"


def _name(literal: int) -> str:
    return f"{'~' * (literal < 0)}x{abs(literal)}"
