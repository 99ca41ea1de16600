"""A formula as users hold it, and its conversion from Python clauses."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence

from symssc._kernel import Cnf, Numbering
from symssc._terms.errors import InputError
from symssc._terms.limits import MAX_VARIABLE
from symssc._terms.linear import Linear, System

Clauses = Iterable[Iterable[int]]

# Clauses become Python lists this many at a time, so that a large formula is never held twice.
_BATCH = 4096


class Formula:
    """Clauses in compact storage, as `read_dimacs` returns them. Iterate to get lists."""

    def __init__(self, cnf: Cnf, numbering: Numbering, warnings: Sequence[str] = ()) -> None:
        self._cnf = cnf
        self._numbering = numbering
        # Both in the inner numbering and in the input's order, which certificates refer to.
        self._linear: Sequence[Linear] = ()
        self._xors: Sequence[tuple[int, ...]] = ()  # of each, an odd number of literals is true
        self._paths: tuple[str, ...] = ()  # where it was read from, which no output may replace
        self.warnings = tuple(warnings)

    @property
    def variables(self) -> int:
        """The declared number of variables, or the highest one used if that is more."""
        return self._numbering.top

    @property
    def clauses(self) -> list[list[int]]:
        return list(self)

    def _system(self) -> System:
        """All but the XOR constraints."""
        if not self._linear:
            return System(self._cnf)
        clauses = pack(constraint.literals for constraint in self._linear if constraint.is_clause)
        rest = [c for c in dict.fromkeys(self._linear) if c.bound > 0 and not c.is_clause]
        return System(self._cnf.extended(self._cnf.variables, clauses, []), rest)

    def _satisfied_by(self, point: bytes) -> bool:
        parities = (sum(point[abs(x)] == (x > 0) for x in xor) % 2 for xor in self._xors)
        return System(self._cnf, self._linear).satisfied_by(point) and all(parities)

    def __iter__(self) -> Iterator[list[int]]:
        return map(self._numbering.outer, clauses_of(self._cnf))

    def __len__(self) -> int:
        return len(self._cnf)

    def __repr__(self) -> str:
        return f"<Formula of {self.variables} variables and {len(self)} clauses>"


def clauses_of(cnf: Cnf) -> Iterator[list[int]]:
    for first in range(0, len(cnf), _BATCH):
        yield from cnf.clauses(first, first + _BATCH)


def pack(clauses: Clauses) -> bytes:
    packed = array("i")
    for clause in clauses:
        packed.extend(clause)
        packed.append(0)
    return packed.tobytes()


def as_formula(clauses: Clauses) -> Formula:
    """Accept a Formula, a `pysat.formula.CNF`, or any iterable of signed-integer clauses."""
    if isinstance(clauses, Formula):
        return clauses
    if isinstance(clauses, str | bytes) or not hasattr(clauses, "__iter__"):
        raise InputError("expected an iterable of clauses; to read a file, use read_dimacs")
    if getattr(clauses, "atmosts", None):
        raise InputError("cardinality constraints are not supported: encode them as clauses")
    packed = array("i")
    for number, clause in enumerate(clauses, 1):
        try:
            literals = list(clause)
            if isinstance(clause, bytes) or 0 in literals or bool in map(type, literals):
                raise TypeError
            packed.extend(literals)
        except TypeError:
            raise InputError(f"clause {number} is not a list of non-zero integers") from None
        except OverflowError:
            raise InputError(f"clause {number} has a variable above {MAX_VARIABLE:,}") from None
        packed.append(0)
    highest = max(max(packed, default=0), -min(packed, default=0))
    # A generated formula declares `variables`, and one of PySAT `nv`.
    top = max(highest, getattr(clauses, "variables", 0), getattr(clauses, "nv", 0))
    if top > MAX_VARIABLE:
        raise InputError(f"variable {top} is above the limit of {MAX_VARIABLE:,}")
    return Formula(*Cnf(highest, packed.tobytes()).renumbered(top))


def with_literals(point: bytes, literals: Sequence[int]) -> bytes:
    changed = bytearray(point)
    for literal in literals:
        changed[abs(literal)] = literal > 0
    return bytes(changed)
