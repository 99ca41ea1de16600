"""A formula as users hold it, and its conversion from Python clauses."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, compress
from operator import index
from os import PathLike
from typing import Any, NamedTuple

from symssc._kernel import Cnf, Numbering, renumbered_with
from symssc._terms.constraints import (
    AtLeast,
    AtMost,
    Constraint,
    Exactly,
    Xor,
    has_keys,
    literals_of,
)
from symssc._terms.errors import InputError, OptionError
from symssc._terms.limits import MAX_VARIABLE
from symssc._terms.linear import Linear, System, all_satisfied
from symssc._terms.objective import Cost, Costs, Objective, objective_of, soft_clauses_of
from symssc._terms.spelling import Spelling

Clauses = Iterable[Iterable[int]]
# What the public calls take for a formula.
Statements = Iterable[Iterable[int] | Constraint]

# Clauses become Python lists this many at a time, so that a large formula is never held twice.
_BATCH = 4096


class Counting(NamedTuple):
    """What a file says about counting its models, beside the variables that it shows."""

    multiplier: int = 1
    is_projected: bool = False  # by its own word, even if it shows no variable
    warnings: tuple[str, ...] = ()
    refusal: str | None = None
    projection_refusal: str | None = None  # of a listing too, unless the user gives a projection


# Clauses and constraints that one line of a model has made.
Kind = tuple[list[list[int]], list[Linear]]


class Formula:
    """Clauses in compact storage, as `read_dimacs` returns them. Iterate to get lists.

    Linear and XOR constraints follow the clauses, as `AtLeast` and `Xor`, and `len` counts them.
    An objective or soft clauses are kept apart, for `minimize`.
    """

    names: tuple[str, ...] | None = None
    """Of the variables 1, 2, ..., if an OPB file calls them other than x1, x2, ..."""
    _counting = Counting()
    _own: int | None = None  # the file's variables, if others stand for products or constraints
    _is_assumed = False  # whether it has units that its file lacks

    def __init__(self, cnf: Cnf, numbering: Numbering, warnings: Sequence[str] = ()) -> None:
        self._cnf = cnf
        self._numbering = numbering
        # Both in the inner numbering and in the input's order, which certificates refer to.
        self._linear: Sequence[Linear] = ()
        self._xors: Sequence[tuple[int, ...]] = ()  # of each, an odd number of literals is true
        self._objective: Objective | None = None  # in the inner numbering too
        self._paths: tuple[str, ...] = ()  # where it was read from, which no output may replace
        self._format = "cnf"  # or knf, opb, wcnf, wcnf-2022: how to write it, or its models
        self._shown: tuple[int, ...] | None = None  # the user's variables that a file projects on
        self._kinds: list[Kind] = []  # in the user's numbers; those that may spoil a symmetry
        self.warnings = tuple(warnings)

    @property
    def variables(self) -> int:
        """The declared number of variables, or the highest one used if that is more."""
        return self._numbering.top

    @property
    def clauses(self) -> list[list[int] | Any]:
        return list(self)

    @property
    def _is_opb(self) -> bool:
        return self._format == "opb"

    @property
    def _spelling(self) -> Spelling:
        return Spelling(self._format, self.names)

    def _constrain(
        self,
        linear: Sequence[Linear],
        xors: Sequence[Sequence[int]],
        objective: Objective | None = None,
    ) -> Formula:
        """Set these, given in the user's numbers. The numbering must have all their variables."""
        inner, count = self._numbering.inner, self._cnf.variables
        if count and self._numbering.outer([count]) != [count]:
            linear = [Linear(c.weights, tuple(inner(c.literals)), c.bound) for c in linear]
        self._linear = linear
        self._xors = [tuple(inner(xor)) for xor in xors]
        self._objective = objective and objective.renamed(inner)
        return self

    def _like(self, cnf: Cnf, numbering: Numbering) -> Formula:
        """Other clauses, and no constraints or objective, from the same file."""
        other = Formula(cnf, numbering)
        vars(other).update(vars(self), _cnf=cnf, _numbering=numbering, _linear=(), _xors=())
        other._objective = None
        return other

    def _assuming(self, literals: Sequence[int]) -> Formula:
        """As if a unit for each of the user's literals were appended to the file."""
        if not literals:
            return self
        assumed = self._with_units(literals)
        assumed._is_assumed = True
        return assumed

    def _with_units(
        self, literals: Sequence[int], objective: Objective | None = None, kept: Sequence[int] = ()
    ) -> Formula:
        """Numbered afresh: just the variables that occur or are `kept` have inner numbers."""
        named = max(variables_of((), [literals], objective), default=0)
        if self._own is not None and named > self._own:
            raise OptionError(f"the file has no variable {named}: it has {self._own}")
        outer = self._numbering.outer
        linear = [c._replace(literals=tuple(outer(c.literals))) for c in self._linear]
        xors = list(map(outer, self._xors))
        objective = objective or (self._objective and self._objective.renamed(outer))
        packed = self._numbering.packed(self._cnf)
        if self._is_opb:
            linear += [Linear.of_clause([literal]) for literal in literals]
        else:
            packed += pack([literal] for literal in literals)
        last = outer([self._cnf.variables] if self._cnf.variables else [])  # it may be a new one
        top = max([self.variables, *last, *variables_of((), [literals], objective)])
        numbered = renumbered_with(
            Cnf(top, packed), top, variables_of(linear, [*xors, kept], objective)
        )
        return self._like(*numbered)._constrain(linear, xors, objective)

    def _with(self, cnf: Cnf, linear: Sequence[Linear] = ()) -> Formula:
        """Without the objective: these clauses, and its own constraints followed by these."""
        other = self._like(cnf, self._numbering)
        other._linear, other._xors = [*self._linear, *linear], self._xors
        return other

    def _without_objective(self) -> Formula:
        return self if self._objective is None else self._with(self._cnf)._with_units([])

    def _relaxed(self) -> tuple[Formula, Cost]:
        """A formula over which the cost is linear, and at best that of the objective."""
        clauses, cost, top = (self._objective or Objective()).relaxed(self._cnf.variables)
        return self._with(self._cnf.extended(top, pack(clauses), [])), cost

    def _better_than(self, cost: int) -> Formula:
        """It has a model just if a solution costs less."""
        relaxed, linear = self._relaxed()
        return relaxed._with(relaxed._cnf, [linear.below(linear.level(cost))])

    def _system(self) -> System:
        """All but the XOR constraints."""
        return constrained(System(self._cnf), self._linear)

    def _satisfied_by(self, *points: bytes) -> bool:
        parities = (
            sum(p[abs(x)] == (x > 0) for x in xor) % 2 for xor in self._xors for p in points
        )
        sums = (all_satisfied(self._linear, p) for p in points if self._linear)
        return self._cnf.satisfied_by_all(points) and all(sums) and all(parities)

    def __iter__(self) -> Iterator[list[int] | Any]:
        outer = self._numbering.outer
        yield from map(outer, clauses_of(self._cnf))
        yield from (AtLeast(outer(c.literals), c.bound, c.weights) for c in self._linear)
        yield from (Xor(outer(xor)) for xor in self._xors)

    def __len__(self) -> int:
        return len(self._cnf) + len(self._linear) + len(self._xors)

    def _size(self) -> str:
        constraints = len(self) - len(self._cnf)
        counts = [f"{self._own or self.variables} variables"]
        counts += [f"{len(self._cnf)} clauses"] * bool(len(self._cnf) or not constraints)
        counts += [f"{constraints} constraints"] * bool(constraints)
        if self._objective is not None:
            noun = "soft clauses" if self._format.startswith("wcnf") else "terms in the objective"
            counts.append(f"{len(self._objective.soft)} {noun}")
        return ", ".join(counts)

    def __repr__(self) -> str:
        return f"<Formula of {' and '.join(self._size().rsplit(', ', 1))}>"


def constrained(system: System, linear: Sequence[Linear]) -> System:
    """Also by these, of which some may be clauses."""
    cnf = system.cnf
    if clauses := pack(constraint.literals for constraint in linear if constraint.is_clause):
        cnf = cnf.extended(cnf.variables, clauses, [])
    others = (c for c in linear if c.bound > 0 and not c.is_clause)
    return System(cnf, list(dict.fromkeys([*system.linear, *others])))


def clauses_of(cnf: Cnf) -> Iterator[list[int]]:
    for first in range(0, len(cnf), _BATCH):
        yield from cnf.clauses(first, first + _BATCH)


def clause_text(cnf: Cnf, numbering: Numbering) -> Iterator[str]:
    """Lines of DIMACS in the user's numbers, many at a time."""
    top = max([numbering.top, *numbering.outer([cnf.variables] if cnf.variables else [])])
    outer = Cnf(top, numbering.packed(cnf))
    return (outer.text(first, first + _BATCH) for first in range(0, len(outer), _BATCH))


def pack(clauses: Clauses) -> bytes:
    packed = array("i")
    for clause in clauses:
        packed.extend(clause)
        packed.append(0)
    return packed.tobytes()


def variables_of(
    linear: Iterable[Linear], xors: Iterable[Sequence[int]], objective: Objective | None = None
) -> list[int]:
    soft = () if objective is None else objective.clauses
    literals = chain.from_iterable(chain((c.literals for c in linear), xors, soft))
    return list(set(map(abs, literals)))


def occurring(system: System) -> set[int]:
    """The variables of its clauses and constraints."""
    length = system.cnf.variables + 1
    marks = system.cnf.overlay(b"\0".ljust(length, b"\1"), bytes(length))
    return {*compress(range(length), marks), *variables_of(system.linear, ())}


def as_formula(clauses: Statements, costs: Costs | None = None) -> Formula:
    """Accept a Formula, one of PySAT or CNFgen, or any iterable of clauses and constraints."""
    objective = None if costs is None else objective_of(costs)
    if objective and _has_objective(clauses):
        raise InputError("the formula has an objective already, so it takes no other")
    if isinstance(clauses, Formula):
        return clauses if objective is None else clauses._with_units([], objective)
    packed = array("i")
    linear: list[Linear] = []
    xors: list[tuple[int, ...]] = []
    top = 0
    for number, clause in enumerate(statements_of(clauses), 1):
        if isinstance(clause, Constraint):
            top = max([top, *map(abs, clause.literals)])
            if isinstance(clause, Xor):
                xors.append(clause.literals)
            linear += clause._linear()
            continue
        try:
            packed.extend(literals_of(clause))
        except TypeError:
            raise InputError(f"clause {number} is not a list of non-zero integers") from None
        except OverflowError:
            raise InputError(f"clause {number} has a variable above {MAX_VARIABLE:,}") from None
        packed.append(0)
    highest = max(max(packed, default=0), -min(packed, default=0))
    objective = objective or _soft_clauses(clauses)
    top = max(top, highest, _declared_variables(clauses), *variables_of((), (), objective))
    if top > MAX_VARIABLE:
        raise InputError(f"a variable is above the limit of {MAX_VARIABLE:,}")
    cnf = Cnf(highest, packed.tobytes())
    numbered = renumbered_with(cnf, top, variables_of(linear, xors, objective))
    return Formula(*numbered)._constrain(linear, xors, objective)


def statements_of(source: Any) -> Iterator[Iterable[int] | Constraint]:
    if isinstance(source, str | bytes | PathLike) or hasattr(source, "readline"):
        raise InputError("expected an iterable of clauses; to read a file, use read_dimacs")
    if has_keys(source):
        raise InputError(f"expected an iterable of clauses, but a {type(source).__name__} has keys")
    try:
        if _is_wcnf(source):
            return chain(source.hard, [AtMost(*each) for each in getattr(source, "atms", ())])
        if hasattr(source, "atmosts"):  # PySAT's CNFPlus
            return chain(source.clauses, [AtMost(*at_most) for at_most in source.atmosts])
        if hasattr(source, "add_constraint") and hasattr(source, "to_opb"):  # CNFgen's OPB
            return iter([_of_cnfgen(*constraint) for constraint in source])
        return chain(iter(source))
    except TypeError:
        raise InputError(f"expected an iterable of clauses, not {type(source).__name__}") from None


def _is_wcnf(source: object) -> bool:
    return hasattr(source, "soft") and hasattr(source, "wght")


def _has_objective(source: object) -> bool:
    return _is_wcnf(source) or getattr(source, "_objective", None) is not None


def refuse_objective(source: object) -> None:
    if _has_objective(source):
        raise InputError("the formula has an objective or soft clauses, so pass it to minimize")


def _soft_clauses(source: Any) -> Objective | None:
    return soft_clauses_of(source.wght, source.soft) if _is_wcnf(source) else None


def _of_cnfgen(*parts: Any) -> Constraint:
    *terms, relation, bound = parts
    kind = {">=": AtLeast, "==": Exactly}[relation]
    return kind([literal for _, literal in terms], bound, [weight for weight, _ in terms])


def _declared_variables(source: object) -> int:
    """As CNFgen, PySAT and the generators give the number."""
    for name in ("number_of_variables", "nv", "variables"):
        declared: Any = getattr(source, name, None)
        with suppress(TypeError):
            return index(declared() if callable(declared) else declared)
    return 0


def with_literals(point: bytes, literals: Sequence[int]) -> bytes:
    changed = bytearray(point)
    for literal in literals:
        changed[abs(literal)] = literal > 0
    return bytes(changed)
