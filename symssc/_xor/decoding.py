"""Information-set decoding (Prange; Brouwer and Zimmermann): XORs beside an "at most k".

Elimination leaves checks on the counted literals, the *errors*, alone. The values of an information
set then decide all others. Of several disjoint such sets one holds few errors, so trying each set's
assignments of low weight meets every solution.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import comb
from typing import NamedTuple

from symssc._proofs.linear import Cut
from symssc._proofs.steps import Step, Writer, negated, uses_linear_rules
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task
from symssc._xor.elimination import Equation, Row, Span, bits, solved_for

# Each assignment takes two lines of the certificate.
_MAX_CASES = 2_000_000
# A later set may share this many errors with earlier ones; each doubles its cases.
_MAX_SHARED = 6
# An equation is proved linear case by case, so longer ones are left out.
_LONGEST = 8


class _Form(NamedTuple):
    """The checks solved for all errors outside one information set. Errors go by position."""

    own: list[int]
    shared: list[int]  # with earlier forms
    checks: dict[int, Row]  # by the error solved for: the vector, and its equations
    most: int = -1  # of its own errors are tried together

    def cases(self, size: int) -> int:
        return comb(len(self.own), size) << len(self.shared)


class Code:
    """A vector has a bit for each error, then one for its sum, then those of other variables."""

    def __init__(
        self, equations: list[Equation], top: int, constraint: Linear, fixed: set[int]
    ) -> None:
        """Requires equal weights. No equation holds a variable of the `fixed` literals."""
        self._equations, self._top, self._constraint = equations, top, constraint
        held = {v for variables, _ in equations for v in variables}
        self.errors = [-x for x in constraint.literals if abs(x) in held]
        lost = sum(-x in fixed for x in constraint.literals)
        self._most = constraint.slack // constraint.weights[0] - lost
        self._forms: list[_Form] = []

    def plan(self) -> Task[bool]:
        """Returns whether the cases are few enough."""
        checks = yield from self._checks()
        used: list[int] = []
        forms = []
        while checks:
            fresh = sorted(set(range(len(self.errors))).difference(used))
            solved = solved_for(checks, [*used, *fresh])
            yield 3 * PYTHON_STEP * len(checks) * len(self.errors)
            own, shared = ([e for e in part if e not in solved] for part in (fresh, used))
            if not own or len(shared) > _MAX_SHARED:
                break
            forms.append(_Form(own, shared, solved))
            used += own
        cases = 0
        for _ in range(self._most + 1 if forms else 0):
            at = min(range(len(forms)), key=lambda i: forms[i].cases(forms[i].most + 1))
            forms[at] = form = forms[at]._replace(most=forms[at].most + 1)
            cases += form.cases(form.most)
            if cases > _MAX_CASES:
                return False
            if form.most == len(form.own):
                forms = [form]
                break
        self._forms = [form for form in forms if form.most >= 0]
        return bool(self._forms)

    def _checks(self) -> Task[list[Row]]:
        count = len(self.errors)
        vectors = {abs(e): 1 << at | (e < 0) << count for at, e in enumerate(self.errors)}
        span = Span()
        for index, (variables, odd) in enumerate(self._equations):
            before, vector = span.operations, odd << count
            for variable in variables:
                vector ^= vectors.setdefault(variable, 2 << len(vectors))
            span.add(vector if len(variables) <= _LONGEST else 0)
            yield (5 + span.operations - before) * (2 * PYTHON_STEP + index // 50)
        return [row for row in span.rows() if not row[0] >> count + 1]

    def light_word(self) -> Task[list[int] | None]:
        """Values for the errors that meet the checks and the bound."""
        for form in self._forms:
            for words in self._words(form):
                yield PYTHON_STEP * (10 + len(words) // 2)
                if (word := min(words, key=int.bit_count)).bit_count() <= self._most:
                    return [e if word >> at & 1 else -e for at, e in enumerate(self.errors)]
        return None

    def _words(self, form: _Form) -> Iterator[list[int]]:
        def column(at: int) -> int:
            return sum(1 << error for error, (check, _) in form.checks.items() if check >> at & 1)

        layer = [column(len(self.errors))]
        for flip in (column(at) | 1 << at for at in form.shared):
            layer += [word ^ flip for word in layer]
        yield layer
        flips = [column(at) | 1 << at for at in form.own]
        for size in range(form.most):
            # A layer is ordered by its last error, so those before any error form a prefix.
            earlier, layer = layer, []
            for index, flip in enumerate(flips[size:], size):
                words = [word ^ flip for word in earlier[: comb(index, size) << len(form.shared)]]
                yield words
                if size + 1 < form.most:
                    layer += words

    def refutation(self) -> list[Step]:
        """Requires that there is no light word."""
        return [uses_linear_rules, self._write]

    def _write(self, writer: Writer) -> None:
        from symssc._xor.sum_proof import XorSums

        sums, equations = XorSums(self._top, writer), self._equations
        for form in self._forms:
            for _, recipe in form.checks.values():
                sums.add_sum([equations[index] for index in bits(recipe)])
        sums.forget_scaffolding()
        weight = self._constraint.weights[0]
        total = [(1, Cut.known(self._constraint))]
        for form in self._forms:
            own, shared = ([self.errors[at] for at in part] for part in (form.own, form.shared))
            if form.most == len(own):
                _exhaust([], own, shared, form.most, writer)
                return
            light = sums.new_variable()
            few = Linear.at_most([(1, error) for error in own], form.most)
            _, heavy = writer.linear.define(light, few)
            _exhaust([-light], own, shared, form.most, writer)
            total += (weight, Cut.known(heavy)), (weight * (form.most + 1), Cut.clause([-light]))
        writer.linear.derive(Cut.total(total))


def _exhaust(goal: list[int], own: list[int], shared: list[int], most: int, writer: Writer) -> None:
    """Add the goal, under whose negation at most so many of `own` hold."""
    text, write = writer.numbering.text, writer.write
    true, false = ([text([x]) for x in literals] for literals in (own, negated(own)))

    def cases(chosen: str, skipped: str, start: int, room: int) -> str:
        """Add the clause against these errors with no others before `start`, and return it."""
        lines, passed = [], skipped
        for at in range(start, len(own)) if room else ():
            lines.append(cases(chosen + false[at], passed, at + 1, room - 1))
            passed += true[at]
        # Once there is no room, the bound rules out all other errors by itself.
        literals = chosen + skipped if room or not goal else chosen
        if literals:
            write("d ".join([f"{literals}0\n", *lines]))
        return f"{literals}0\n"

    for length in reversed(range(len(shared) + 1)):
        for case in product(*((x, -x) for x in shared[:length])):
            if length == len(shared):
                cases(text([*goal, *case]), "", 0, most)
            else:
                writer.add([*goal, *case])
