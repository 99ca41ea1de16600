"""Proves a claim about a network of adders, whatever its layout.

An adder is a parity of a few variables, whose signed sum is a constant plus twice a carry. A
weighted sum of these equations cancels all inner variables and ties the inputs to a few digits.
What is then left of the claim is short enough to prove by cases.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import product
from math import gcd, lcm
from typing import NamedTuple

from symssc._kernel import Cnf, Propagator
from symssc._proofs.linear import Cut, Template
from symssc._structure.encoding.cases import by_cases, cases
from symssc._structure.encoding.proof import Proof
from symssc._terms.formula import clauses_of, pack
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

_ADDER_WORK = 400 * PYTHON_STEP


class _Equation(NamedTuple):
    factors: dict[int, int]  # by variable
    constant: int

    def at_least(self, sign: int) -> Linear:
        terms = [(sign * factor, variable) for variable, factor in self.factors.items()]
        return Linear.at_least(terms, sign * self.constant)


def by_adders(clauses: Sequence[list[int]], variables: int, claim: Linear) -> Task[Proof | None]:
    state = Propagator(Cnf(variables, pack(clauses)))
    if not state.consistent:
        return None
    rest, _ = state.residual(False)
    parities = _parities(clauses_of(rest))
    yield 4 * PYTHON_STEP * rest.size
    adders = yield from _adders(Propagator(rest), parities)
    scale, multipliers = _multipliers(adders, claim)
    parts = [(abs(m), adders[i].at_least(1 if m > 0 else -1)) for i, m in multipliers.items() if m]
    left = Linear.at_least(
        [(scale * w, x) for w, x in claim.terms]
        + [(-m * w, x) for m, part in parts for w, x in part.terms],
        scale * claim.bound - sum([m * part.bound for m, part in parts]),
    )
    holds = cases(state, left) is not None
    yield _ADDER_WORK * len(adders) // 2 + state.work + 10 * PYTHON_STEP * state.work // 50
    if not holds:
        return None
    parts.append((1, left))

    def derive(template: Template) -> None:
        for guard, (_, part) in enumerate(parts, variables + 1):
            by_cases(template, state, part, guard)
        template.derive(Cut.total([(m, Cut.known(part)) for m, part in parts]).divided(scale))

    return Proof(claim, variables, len(parts), derive)


def _parities(clauses: Iterable[list[int]]) -> list[frozenset[int]]:
    cases: dict[tuple[frozenset[int], int], set[frozenset[int]]] = defaultdict(set)
    for clause in clauses:
        if 2 <= len(clause) <= 4:
            odd = sum([x < 0 for x in clause]) % 2
            cases[frozenset(map(abs, clause)), odd].add(frozenset(clause))
    return [members for (members, _), found in cases.items() if 2 * len(found) == 1 << len(members)]


def _adders(state: Propagator, parities: list[frozenset[int]]) -> Task[list[_Equation]]:
    """A full adder may compute its parity by two gates, which are then no half adders."""
    gates: dict[int, list[frozenset[int]]] = defaultdict(list)
    for members in parities:
        for variable in members if len(members) == 3 else ():
            gates[variable].append(members)
    pairs = [both for both in gates.values() if len(both) == 2 and len(both[0] ^ both[1]) == 4]
    adders = []
    taken: set[frozenset[int]] = set()
    for parts in [*pairs, *[[members] for members in parities]]:
        if taken.isdisjoint(parts):
            members = parts[0] ^ parts[1] if len(parts) == 2 else parts[0]
            if adder := _adder(state, sorted(members)):
                adders += adder
                taken.update(parts)
            yield _ADDER_WORK
    return adders


def _adder(state: Propagator, members: list[int]) -> list[_Equation]:
    """Equations, one for each copy of the carry, that no case of these variables violates."""
    trails = []
    for cube in product(*[(v, -v) for v in members]):
        if state.assign(cube):
            trails.append(state.trail())
        state.undo(0)
    if not trails:
        return []
    rows = [set(trail) for trail in trails]
    # What each case decides, by its values.
    carries: dict[tuple[bool, ...], list[int]] = defaultdict(list)
    for literal in trails[0]:
        variable = abs(literal)
        if variable not in members and all(variable in row or -variable in row for row in rows):
            carries[tuple([variable in row for row in rows])].append(variable)
    found: list[_Equation] = []
    for signs in product((1,), *[(1, -1)] * (len(members) - 1)):
        factors = dict(zip(members, signs, strict=True))
        sums = [sum([factors[v] for v in members if v in row]) for row in rows]
        low, high = min(sums), max(sums)
        if low == high:
            return [_Equation(factors, low)]
        if len(set(sums)) == 2 and not found:
            for on, off in (high, low), (low, high):
                copies = carries[tuple([total == on for total in sums])]
                found += [_Equation(factors | {carry: off - on}, off) for carry in copies]
    return found


def _cancelling(adders: list[_Equation], inputs: Collection[int]) -> list[dict[int, int]]:
    """Sums of adders without the variables that pass between two of them.

    Each has factors for its variables, and under ~i the multiplier of adder i.
    """
    rows = {i: adder.factors | {~i: 1} for i, adder in enumerate(adders)}
    holding: dict[int, set[int]] = defaultdict(set)
    for i, adder in enumerate(adders):
        for variable in adder.factors:
            holding[variable].add(i)
    for variable in [v for v, at in holding.items() if len(at) > 1 and v not in inputs]:
        found = [i for i in holding[variable] if variable in rows.get(i, ())]
        if not found:
            continue
        found.sort(key=lambda i: len(rows[i]))
        pivot = rows.pop(found[0])
        for i in found[1:]:
            common = gcd(pivot[variable], rows[i][variable])
            scale, factor = pivot[variable] // common, rows[i][variable] // common
            row = Counter({key: scale * value for key, value in rows[i].items()})
            row.subtract({key: factor * value for key, value in pivot.items()})
            rows[i] = {key: value for key, value in row.items() if value}
            for key in pivot:
                holding[key].add(i)
    return [row for row in rows.values() if any(key in inputs for key in row)]


def _multipliers(adders: list[_Equation], claim: Linear) -> tuple[int, dict[int, int]]:
    """A factor for the claim, and one for each adder, whose sum accounts for most of its terms."""
    left = {abs(x): Fraction(w if x > 0 else -w) for w, x in claim.terms}
    multipliers: dict[int, Fraction] = defaultdict(Fraction)
    for row in sorted(_cancelling(adders, left), key=len, reverse=True):
        ratio, _ = Counter(left[v] / row[v] for v in row if v in left).most_common(1)[0]
        for key, factor in row.items():
            if key < 0:
                multipliers[~key] += ratio * factor
            elif key in left:
                left[key] -= ratio * factor
    scale = lcm(*[m.denominator for m in multipliers.values()])
    return scale, {i: int(m * scale) for i, m in multipliers.items()}
