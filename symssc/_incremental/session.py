"""A growing formula in one CaDiCaL, which keeps what it has learnt.

Only consequences of the formula ever enter it, so all that it holds stays true for later calls.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy

from symssc._backends.sat import Cadical
from symssc._kernel import Cnf, GrowingFormula, renumbered_with
from symssc._terms.constraints import Constraint, Xor
from symssc._terms.errors import InternalError
from symssc._terms.formula import Formula, as_formula, clauses_of, variables_of
from symssc._terms.linear import Linear
from symssc._terms.options import Options
from symssc._terms.work import finish


class Session:
    def __init__(self, options: Options) -> None:
        self.clauses = GrowingFormula()
        self.cadical = Cadical((), seed=options.seed, proof=False, assumptions=False)
        self.waiting: list[Constraint] = []  # to be encoded, in inner numbers
        self._options = options
        self._linear: list[Linear] = []
        self._xors: list[tuple[int, ...]] = []

    def constrain(self, constraint: Constraint) -> None:
        inner = copy(constraint)
        inner.literals = tuple(self.clauses.inner(constraint.literals))
        self.waiting.append(inner)
        self._linear += constraint._linear()
        self._xors += [constraint.literals] * isinstance(constraint, Xor)

    def encode(self) -> None:
        """The checker confirms the clauses, since any later refutation may rest on them."""
        from symssc._encodings.clauses import as_clauses
        from symssc._encodings.xors import without_xors
        from symssc._portfolio.confirmation import check_steps

        top = max(self.clauses.inner_top, 1)
        formula = as_formula([[top, -top], *self.waiting])  # new variables come after the first
        encoded = finish(as_clauses(without_xors(formula)))
        if self._options.check:
            check_steps(formula, encoded.steps, encoded.system, self._options)
        outer = formula._numbering.outer
        self.clauses.reserve(outer([encoded.cnf.variables])[0])
        for clause in clauses_of(encoded.cnf):
            self.cadical.add(outer(clause))
        self.waiting.clear()

    def verified(self, inner: list[int], assumptions: Iterable[int]) -> list[int]:
        """The user's part of a model. The assumptions are inner literals too."""
        model = self.clauses.model(inner)
        for literal in assumptions:
            if inner[abs(literal) - 1] != literal:
                model = None
        if model is None or ((self._linear or self._xors) and not self._satisfies(set(model))):
            raise InternalError("the model from CaDiCaL fails the input")
        return model

    def _satisfies(self, true: set[int]) -> bool:
        sums = (sum([w for w, x in each.terms if x in true]) >= each.bound for each in self._linear)
        return all(sums) and all(sum(map(true.__contains__, xor)) % 2 for xor in self._xors)

    def formula(self) -> Formula:
        """As the user has stated it, for the portfolio."""
        top = self.clauses.top
        named = variables_of(self._linear, self._xors)
        formula = Formula(*renumbered_with(Cnf(top, self.clauses.packed()), top, named))
        return formula._constrain([*self._linear], self._xors)
