"""A growing formula in one CaDiCaL, which keeps what it has learnt.

Only consequences of the formula ever enter it, so all that it holds stays true for later calls.
"""

from __future__ import annotations

from copy import copy

from symssc._kernel import Cnf, GrowingFormula, renumbered_with
from symssc._search.lazy_clauses import Propagated, can_propagate
from symssc._terms.constraints import Constraint, Xor
from symssc._terms.errors import InternalError
from symssc._terms.formula import Formula, as_formula, clauses_of, variables_of
from symssc._terms.linear import Linear
from symssc._terms.options import Options
from symssc._terms.work import finish

_STATISTICS = "restarts", "conflicts", "decisions", "propagations"


class Session:
    def __init__(self, options: Options) -> None:
        self.clauses = GrowingFormula(options.seed)
        self.cadical = self.clauses.cadical
        self.waiting: list[Constraint] = []  # to be encoded, in inner numbers
        self._encoded: list[Constraint] = []
        self._options = options
        self._linear: list[Linear] = []
        self.propagated = Propagated(self.cadical, self.clauses.sums, check=options.check)
        self._xors: list[tuple[int, ...]] = []

    def constrain(self, constraint: Constraint) -> None:
        inner, linear = copy(constraint), constraint._linear()
        inner.literals = tuple(self.clauses.inner(constraint.literals))
        self._linear += linear
        self._xors += [constraint.literals] * isinstance(constraint, Xor)
        if not linear or not can_propagate(linear):
            self.waiting.append(inner)
            return
        for each in inner._linear():
            self.propagated.add(each)

    def statistics(self) -> dict[str, int]:
        return {name: self.cadical.count(name) for name in _STATISTICS}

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
        self._encoded += self.waiting
        self.waiting.clear()

    def keep_model(self, assumed: list[int]) -> None:
        holds = self.clauses.keep_model(assumed)
        if holds and self._encoded:
            point = self.clauses.point()
            holds = all(_holds(constraint, point) for constraint in self._encoded)
        if not holds:
            raise InternalError("the model from CaDiCaL fails the input")

    def formula(self) -> Formula:
        """As the user has stated it, for the portfolio."""
        top = self.clauses.top
        named = variables_of(self._linear, self._xors)
        formula = Formula(*renumbered_with(Cnf(top, self.clauses.packed()), top, named))
        return formula._constrain([*self._linear], self._xors)


def _holds(constraint: Constraint, point: bytes) -> bool:
    if isinstance(constraint, Xor):
        return sum(point[abs(x)] == (x > 0) for x in constraint.literals) % 2 == 1
    return all(each.satisfied_by(point) for each in constraint._linear())
