"""Chvátal-Gomory cuts: of single rows, and mod-k cuts (Caprara, Fischetti and Letchford).

In the sum behind a mod-k cut, every weight is a multiple of k and the bound is not, so dividing
rounds the bound up. If its rows are tight at a fractional point, that point violates the result.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from symssc._cutting_planes.facts import EPSILON, Fact, size_of, surplus
from symssc._proofs.linear import Cut
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

# Vectors are dense, so this many bytes bound the rows times the columns.
_MAX_BYTES = 100_000_000
# A cut that is violated by less moves the point too little to be worth a row.
_MIN_VIOLATION = 0.05
# A weighted row is divided by about this many of its weights.
_DIVISORS = 12
_NONZERO = re.compile(rb"[^\0]")

_Add = Callable[[Iterable[Fact]], None]  # takes the cuts as they are found
_Multiples = list[tuple[int, int]]  # factors, each with the position of its row


class _Echelon:
    """A vector holds a byte for each column's residue, and below them how it is made of the rows.

    It stands apart from the elimination in `_xor`, whose vectors of bits cannot serve odd primes.
    """

    def __init__(self, prime: int, columns: Iterable[int], rows: int) -> None:
        self._prime, self._rows, self._count = prime, rows, 0
        self._position = {variable: at for at, variable in enumerate(columns, rows)}
        self._length = rows + len(self._position)
        self._residue = bytes([byte % prime for byte in range(256)])
        self._pivots: dict[int, tuple[int, int]] = {}
        self.fits = rows * self._length <= _MAX_BYTES

    def add(self, constraint: Linear) -> Task[_Multiples]:
        """If the row depends on earlier ones, a sum in which all columns vanish."""
        prime, length = self._prime, self._length
        entries = bytearray(length)
        entries[self._count] = 1
        self._count += 1
        for weight, literal in constraint.terms:
            if at := self._position.get(abs(literal)):
                entries[at] = (weight if literal > 0 else -weight) % prime
        vector = int.from_bytes(entries, "little")
        work = 2 * PYTHON_STEP * (5 + len(constraint.literals)) + length // 2
        while (top := (vector.bit_length() - 1) // 8) >= self._rows:
            lead = vector >> 8 * top
            if top not in self._pivots:
                self._pivots[top] = vector, pow(-lead, -1, prime)
                yield work
                return []
            pivot, inverse = self._pivots[top]
            if prime == 2:
                vector ^= pivot
                work += 3 * PYTHON_STEP + top // 16
            else:
                digits = (vector + lead * inverse % prime * pivot).to_bytes(top + 1, "little")
                vector = int.from_bytes(digits.translate(self._residue), "little")
                work += 5 * PYTHON_STEP + top
        yield work + 2 * top
        factors = vector.to_bytes(top + 1, "little")
        return [(found[0][0], found.start()) for found in _NONZERO.finditer(factors)]


def _variables(facts: Iterable[Fact]) -> Iterator[int]:
    return iter(dict.fromkeys([abs(x) for fact in facts for x in fact.constraint.literals]))


def rounded_sums(
    facts: Sequence[Fact], point: Sequence[float], prime: int, add: _Add
) -> Task[None]:
    """Chvatal-Gomory cuts that the point violates. For the prime 2 these are zero-half cuts."""
    slack = {fact: surplus(fact.constraint, point) for fact in facts}
    rows = [fact for fact in facts if slack[fact] < 1 - 1 / prime - EPSILON]
    rows.sort(key=lambda fact: round(slack[fact] / EPSILON))
    yield 2 * PYTHON_STEP * size_of(facts)
    columns = [v for v in _variables(rows) if EPSILON < point[v] < 1 - EPSILON]
    echelon = _Echelon(prime, columns, len(rows))
    bounds = [_bound_from(row.constraint, point) for row in rows]
    for row in rows if echelon.fits else ():
        multiples = yield from echelon.add(row.constraint)
        if not (residue := sum([f * bounds[i] for f, i in multiples]) % prime):
            continue
        # Rounding gains most on a bound that is 1 above a multiple.
        scale = pow(residue, -1, prime)
        chosen = [(f * scale % prime, rows[i]) for f, i in multiples]
        if sum([f * slack[fact] for f, fact in chosen]) > prime - 1 - prime * _MIN_VIOLATION:
            continue
        cut = _rounded(chosen, prime, lambda x: (point[abs(x)] > 0.5) == (x > 0))
        yield 8 * PYTHON_STEP * size_of(cut.premises)
        if surplus(cut.constraint, point) < -EPSILON:
            add([cut])


def _bound_from(constraint: Linear, point: Sequence[float]) -> int:
    """What is left of the bound when the variables at 1 are true, and all others false."""
    terms = constraint.terms
    return constraint.bound - sum(
        [w for w, x in terms if (point[abs(x)] >= 1 - EPSILON) == (x > 0)]
    )


def rounded_rows(facts: Sequence[Fact], point: Sequence[float], add: _Add) -> Task[None]:
    """Cuts from single weighted rows, as that a bin has room for only two large items."""
    for fact in facts:
        weights = sorted(set(fact.constraint.weights) - {1})
        if not weights:
            continue
        divisors = weights[:: len(weights) // _DIVISORS + 1]
        # Rounding all up suits a demand, and all down a capacity.
        tried = [
            _rounded([(1, fact)], divisor, down)
            for divisor in divisors
            for down in (lambda _: False, lambda _: True)
        ]
        tried.append(Fact.derived(fact.cut.saturated(), [fact]))
        add(cut for cut in tried if surplus(cut.constraint, point) < -_MIN_VIOLATION)
        yield 20 * PYTHON_STEP * len(tried) * size_of([fact])


def _rounded(multiples: list[tuple[int, Fact]], divisor: int, down: Callable[[int], bool]) -> Fact:
    """Weights are rounded up, but for those of the literals that `down` picks."""
    total = Cut.total((factor, fact.cut) for factor, fact in multiples)
    terms = total.constraint.terms
    axioms = [(w % divisor, Cut.axiom(-x)) for w, x in terms if w % divisor and down(x)]
    cut = Cut.total([(1, total), *axioms]).divided(divisor)
    return Fact.derived(cut, [fact for _, fact in multiples])
