"""Proves a claim by letting CDCL refute the clauses together with a counter for its negation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle

from symssc._encodings.counter import counter
from symssc._encodings.encoding import Encoding
from symssc._kernel import Cadical, Cnf
from symssc._proofs.linear import Template, unguarded
from symssc._recovery.layout import arranged, supports
from symssc._recovery.proof import Proof
from symssc._terms.formula import pack
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

_LARGEST_COUNTER = 100_000
_SLICE = 1000  # conflicts
_CONFLICT_WORK = 3000
_PROPAGATION_WORK = 20


class _Try:
    def __init__(self, clauses: Sequence[list[int]], negation: Encoding) -> None:
        self.negation = negation
        self.solver = Cadical(
            Cnf(negation.variables, pack([*clauses, *negation.clauses])), proof=True
        )
        self._work = 0

    def go_on(self) -> Task[bool | None]:
        satisfiable = self.solver.solve([], _SLICE)
        conflicts, propagations = map(self.solver.count, ("conflicts", "propagations"))
        work = _CONFLICT_WORK * conflicts + _PROPAGATION_WORK * propagations
        yield work - self._work
        self._work = work
        return satisfiable


def by_refutation(
    clauses: Sequence[list[int]], variables: int, claim: Linear
) -> Task[Proof | None]:
    """The claim must be able both to hold and to fail."""
    size = sum(map(len, clauses))
    sets = supports(clauses, claim.literals)
    yield 8 * PYTHON_STEP * size
    guard = variables + 1
    tries = []
    # Binary merges and their kin add up the weights digit by digit, and the rest whole.
    for by_digits in [True, False] if any(w & w - 1 for w in claim.weights) else [False]:
        negation, tree = arranged(claim.negation(), sets, by_digits)
        encoding = yield from counter(negation, tree, _LARGEST_COUNTER, top=guard)
        if encoding is not None:
            tries.append(_Try(clauses, encoding))
        yield PYTHON_STEP * (size + 11 * (len(encoding.clauses) if encoding else _LARGEST_COUNTER))
    for attempt in cycle(tries):
        satisfiable = yield from attempt.go_on()
        if satisfiable:
            return None
        if satisfiable is not None:
            return _proof(claim, guard, attempt.negation, [attempt.solver.new_proof()])
    return None


def _proof(claim: Linear, guard: int, negation: Encoding, proof: list[bytes]) -> Proof:
    def derive(template: Template) -> None:
        holds, fails = template.define(guard, claim)
        negation.derive(template, [fails])
        template.close([holds])  # the definitions would slow the propagation of every lemma
        template.lemmas(proof, guard)
        template.derive(unguarded(holds, guard, claim))
        for clause in negation.clauses:
            template.delete(clause if max(clause) > guard else [*clause, guard])

    return Proof(claim, guard - 1, negation.variables - guard + 1, derive)
