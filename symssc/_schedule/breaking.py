"""A formula with its symmetry broken, for other solvers."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._engines.symmetric import forced_steps, strong_lex_leaders
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer
from symssc._structure.encoding.xors import without_xors
from symssc._structure.reduction import Reduction
from symssc._terms.formula import Formula, pack
from symssc._terms.options import Options
from symssc._terms.work import finish


def broken(formula: Formula, options: Options) -> Reduction:
    """If symmetry alone decides the formula, what remains is no clause, or the empty one."""
    start, run = without_xors(formula), Run(formula, options, lambda kind, value: None)
    settled = finish(forced_steps(start, run))
    if not isinstance(settled, Answer):
        return finish(strong_lex_leaders(settled[0], run))
    rest = Cnf(start.cnf.variables, pack([[]] if settled.model is None else []))
    return Reduction(rest, [], settled.model or start.rest)
