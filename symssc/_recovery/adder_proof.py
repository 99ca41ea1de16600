"""Proves a claim about a network of adders, whatever its layout.

A weighted sum of the adders' equations cancels all inner variables and ties the inputs to a few
digits. What is then left of the claim is short enough to prove by cases.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from symssc._kernel import Cnf, Propagator
from symssc._proofs.linear import Cut, Template
from symssc._recovery.adders import Equation, adder_equations
from symssc._recovery.cases import by_cases, cases
from symssc._recovery.proof import Proof
from symssc._terms.formula import pack
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

_CLAIM = -1  # its row, beside those of the adders


def by_adders(clauses: Sequence[list[int]], variables: int, claim: Linear) -> Task[Proof | None]:
    state = Propagator(Cnf(variables, pack(clauses)))
    if not state.consistent:
        return None
    adders, inner = yield from adder_equations(state.residual(False)[0])
    scale, multipliers = yield from _multipliers(adders, inner, claim)
    used = [(m, adders[i]) for i, m in multipliers.items()]
    parts = [(abs(m), adder.at_least(1 if m > 0 else -1)) for m, adder in used]
    left = Linear.at_least(
        [(scale * w, x) for w, x in claim.terms]
        + [(-m * w, x) for m, part in parts for w, x in part.terms],
        scale * claim.bound - sum([m * part.bound for m, part in parts]),
    )
    parts.insert(0, (1, left))  # first, as the likeliest to fail
    lemmas = []
    for (_, part), also in zip(parts, [(), *[adder.members for _, adder in used]], strict=True):
        before = state.work
        lemma = cases(state, part, also)
        yield 200 * PYTHON_STEP + 10 * (state.work - before)
        if lemma is None:
            return None
        lemmas.append((part, lemma))

    def derive(template: Template) -> None:
        for guard, lemma in enumerate(lemmas, variables + 1):
            by_cases(template, *lemma, guard)
        template.derive(Cut.total([(m, Cut.known(part)) for m, part in parts]).divided(scale))

    return Proof(claim, variables, len(parts), derive)


def _multipliers(
    adders: list[Equation], inner: list[int], claim: Linear
) -> Task[tuple[int, dict[int, int]]]:
    """A factor for the claim, and one for each adder, whose sum accounts for most of its terms.

    This is Gaussian elimination: of the inner variables, and then of one input for each row left.
    """
    target = {abs(x): w if x > 0 else -w for w, x in claim.terms}
    inputs = set(target)
    # Beside the variables' factors, a row has adder i's multiplier under ~i, the claim's under 0.
    rows = {i: adder.factors | {~i: 1} for i, adder in enumerate(adders)} | {
        _CLAIM: target | {0: 1}
    }
    holding: dict[int, set[int]] = defaultdict(set)
    for i, row in rows.items():
        for key in row:
            holding[key].add(i)

    def eliminate(variable: int, by: int) -> int:
        pivot, work = rows.pop(by), 0
        for i in [i for i in holding[variable] if variable in rows.get(i, ())]:
            common = gcd(pivot[variable], rows[i][variable]) * (1 if pivot[variable] > 0 else -1)
            scale, factor = pivot[variable] // common, rows[i][variable] // common
            row = {key: scale * value for key, value in rows[i].items()}
            for key, value in pivot.items():
                row[key] = row.get(key, 0) - factor * value
                holding[key].add(i)
            rows[i] = {key: value for key, value in row.items() if value}
            work += PYTHON_STEP * len(row)
        return work

    for variable in inner:
        found = [i for i in holding[variable] if variable in rows.get(i, ())]
        if found and variable not in inputs:
            yield eliminate(variable, min(found, key=lambda i: len(rows[i])))
    for i in sorted(rows.keys() - {_CLAIM}, key=lambda i: len(rows[i])):
        ratios = {v: Fraction(rows[_CLAIM].get(v, 0), f) for v, f in rows[i].items() if v in inputs}
        if ratios:
            counts = Counter(ratios.values())
            yield eliminate(max(ratios, key=lambda v: counts[ratios[v]]), i)
    common = gcd(*rows[_CLAIM].values())
    last = {key: value // common for key, value in rows[_CLAIM].items()}
    return last[0], {~key: -value for key, value in last.items() if key < 0}
