"""Gives values to an encoding's variables, once those of the problem have theirs."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._kernel import Cnf, Propagator
from symssc._proofs.answer import Answer, Attempt
from symssc._search.cdcl import cdcl
from symssc._terms.formula import with_literals
from symssc._terms.linear import System


def extended(answer: Answer, consequences: System, cnf: Cnf, run: Run) -> Attempt:
    """A model of `cnf` that agrees with the answer's on the consequences, if there is one."""
    assert answer.model is not None
    point, length = answer.model, consequences.cnf.variables + 1
    occurs = consequences.cnf.overlay(b"\0".ljust(length, b"\1"), bytes(length))
    variables = {v for v in range(1, length) if occurs[v]}
    variables.update(abs(x) for constraint in consequences.linear for x in constraint.literals)
    state = Propagator(cnf)
    if not state.assign([v if point[v] else -v for v in sorted(variables) if v <= cnf.variables]):
        return None
    rest, pure = state.residual(True)
    yield state.work + cnf.size
    model = (yield from cdcl(rest, run)).model if len(rest) else point
    if model is None:
        return None
    return answer._replace(model=with_literals(model, [*state.trail(), *pure]))
