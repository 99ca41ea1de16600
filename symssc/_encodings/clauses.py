"""Replaces a system's linear constraints by clauses, for solvers that know nothing else."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import gcd

from symssc._encodings.choice import encode, encode_equality
from symssc._encodings.encoding import Encoding
from symssc._kernel import Cnf
from symssc._proofs.linear import Cut, Template
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer, uses_linear_rules
from symssc._terms.linear import Linear, System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task


class _Shape:
    """What the constraints share that differ only in their literals."""

    def __init__(self, given: list[Linear], plain: list[Cut], encoding: Encoding) -> None:
        self._given, self._plain, self._derive = given, plain, encoding.derive
        self.new_variables = encoding.variables - len(given[0].literals)
        self.literals = [x for clause in encoding.clauses for x in (*clause, 0)]

    @classmethod
    def of(cls, given: Linear, share: float, exact: bool) -> Task[_Shape]:
        plain = Cut.known(given)
        if given.bound > 0 and given.weights:
            if max(given.weights) > given.bound:
                plain = plain.saturated()
            plain = plain.divided(gcd(*plain.constraint.weights))
        return cls([given], [plain], (yield from encode(plain.constraint, share, exact)))

    @classmethod
    def of_equality(cls, half: Linear, share: float) -> Task[_Shape | None]:
        halves = [half, half.opposite()]
        encoding = yield from encode_equality(half, share)
        return encoding and cls(halves, list(map(Cut.known, halves)), encoding)

    @cached_property
    def proof(self) -> Template:
        template = Template(self._given)
        for cut in self._plain:
            if cut.constraint not in self._given:
                template.derive(cut)
        self._derive(template, [cut.constraint for cut in self._plain])
        template.close()
        return template


# Each shape with the literals that it is used for.
_Uses = list[tuple[_Shape, tuple[int, ...]]]
# The encodings that were last used, for systems that differ only in their last constraint.
Kept = dict[tuple[object, ...], tuple[_Uses, bytes]]
_KEPT = 8
# To choose an encoding, or to make one of the small ones.
_TERM_WORK = 20 * PYTHON_STEP


def _shapes(
    constraints: Sequence[Linear], size: int, exact: bool, order: Sequence[int]
) -> Task[_Uses]:
    left, rank = set(constraints), {abs(literal): i for i, literal in enumerate(order)}
    known: dict[tuple[tuple[int, ...], int, bool], _Shape | None] = {}
    uses: _Uses = []
    for constraint in constraints:
        if constraint not in left:
            continue
        left.remove(constraint)
        weights, literals, bound = constraint
        paired = set(weights) == {1} and constraint.opposite() in left
        if rank and len(set(weights)) == 1:
            literals = tuple(sorted(literals, key=lambda x: rank.get(abs(x), len(rank))))
        for equal in [True, False] if paired else [False]:
            if (key := (weights, bound, equal)) not in known:
                local = Linear(weights, tuple(range(1, len(weights) + 1)), bound)
                share = len(weights) / size
                known[key] = yield from (
                    _Shape.of_equality(local, share) if equal else _Shape.of(local, share, exact)
                )
                yield _TERM_WORK * len(literals)
            if shape := known[key]:
                uses.append((shape, literals))
                if equal:
                    left.remove(constraint.opposite())
                break
    yield PYTHON_STEP * (1 + sum([len(constraint.literals) for constraint in constraints]))
    return uses


def _named(uses: _Uses, top: int) -> Iterator[tuple[_Shape, list[int]]]:
    for shape, literals in uses:
        yield shape, [0, *literals, *range(top + 1, top + shape.new_variables + 1)]
        top += shape.new_variables


def _packed(uses: _Uses, top: int) -> Task[bytes]:
    packed = array("i")
    work = 0
    for shape, names in _named(uses, top):
        names += [-x for x in reversed(names[1:])]  # so that a negative index finds its literal
        packed.extend(map(names.__getitem__, shape.literals))
        work += PYTHON_STEP * (10 + len(shape.literals) // 3)
        if work > 10 * MILLISECOND:
            yield work
            work = 0
    yield work
    return packed.tobytes()


def _encoded(
    system: System, exact: bool, kept: Kept | None = None, order: Sequence[int] = ()
) -> Task[tuple[Cnf, _Uses]]:
    cnf, linear = system
    size = sum([len(constraint.literals) for constraint in linear]) + 1
    uses: _Uses = []
    for part in [linear] if kept is None else [linear[:-1], linear[-1:]]:
        if (found := (kept or {}).pop(key := (cnf.variables, *part), None)) is None:
            own = yield from _shapes(part, size, exact, order)
            found = own, (yield from _packed(own, cnf.variables))
        if kept is not None:
            kept[key] = found
            while len(kept) > _KEPT:
                del kept[next(iter(kept))]
        uses += found[0]
        cnf = cnf.extended(cnf.variables + sum(s.new_variables for s, _ in found[0]), found[1], [])
    return cnf, uses


def as_clauses(
    reduction: Reduction, kept: Kept | None = None, *, order: Sequence[int] | None = None
) -> Task[Reduction]:
    """Its steps end by restating the formula, so that a checker is left with clauses alone.

    For a propagator with an `order` the sums count in that order, and the checker keeps all its
    clauses, since the propagator's are among them.
    """
    if not reduction.linear:
        return reduction
    system = reduction.system
    cnf, uses = yield from _encoded(system, False, kept, order or ())

    def step(writer: Writer) -> None:
        for shape, names in _named(uses, system.cnf.variables):
            if shape.new_variables:  # or else its clauses follow by propagation
                writer.linear.replay(shape.proof, names)
        if order is None:
            writer.linear.restate(System(cnf))
        else:
            for clause in cnf.clauses(len(system.cnf), len(cnf)):
                writer.add(clause)
            writer.linear.forget(c for c in system.linear if c not in writer.linear.lasting)

    return reduction.then(cnf, [uses_linear_rules, step])


def with_same_count(system: System) -> Task[Cnf]:
    """Clauses in which each model of the system extends to the new variables in just one way."""
    cnf, _ = yield from _encoded(system, exact=True)
    return cnf
