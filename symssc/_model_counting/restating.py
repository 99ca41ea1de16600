"""Under projection, encodings give way to the constraints that they stand for.

An encoding's hidden variables put its inputs in an order, which hides their symmetry. The clauses
that hidden variables join form a block. Recovery guesses what a block says of its shown variables,
and counting confirms it: the block, the proposal and both together must have equally many models.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, product
from typing import TYPE_CHECKING, NamedTuple

from symssc._kernel import Cnf, Constraints, EncodingBlock, Split, from_form
from symssc._model_counting.problem import Problem
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, Writer, uses_linear_rules
from symssc._terms.errors import SymsscError
from symssc._terms.formula import clauses_of, pack
from symssc._terms.linear import Linear, System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, finish, limited

if TYPE_CHECKING:
    from symssc._recovery.meaning import Meaning

Clause = list[int]
Counting = Callable[[Constraints], Task[int]]


class _Reading(NamedTuple):
    """What a block says of its shown variables."""

    sides: list[Linear]
    meaning: Meaning
    names: list[int]  # the block's variable for each of the meaning's

    def derive(self, old: dict[int, int], top: int, writer: Writer) -> None:
        finish(self.meaning.prove(_PROOF_BUDGET))
        if not self.meaning.is_proved:
            raise SymsscError("no certificate: the constraint behind an encoding has no proof")
        for proof in self.meaning.proofs.values():
            proof([0, *[old[v] for v in self.names[1:]]], top)(writer)


# A larger block is a circuit rather than one constraint.
_LARGEST_BLOCK = 50_000
# For each shape of block, and for all shapes that fail together.
_SHAPE_BUDGET = 3_000 * MILLISECOND
_LABELLING_PASSES = 1000
_PROOF_BUDGET = 100_000 * MILLISECOND
# Up to here an at-most-one constraint is spelled in pairs, and so looks like those that were.
_WIDEST_PAIRWISE = 200


def _blocks(clauses: Sequence[Clause], hidden: set[int]) -> Iterator[list[int]]:
    """The indices of clauses that hidden variables join."""
    holders: dict[int, list[int]] = {}
    for index, clause in enumerate(clauses):
        for variable in hidden.intersection(map(abs, clause)):
            holders.setdefault(variable, []).append(index)
    while holders:
        block = holders.popitem()[1]
        members = set(block)
        for index in block:  # it grows meanwhile
            for literal in clauses[index]:
                joined = [i for i in holders.pop(abs(literal), ()) if i not in members]
                members.update(joined)
                block += joined
        yield block


def _proposal(block: Constraints, cnf: Cnf, hidden: list[int]) -> Task[_Reading | None]:
    """The guess of constraint recovery, if it keeps the block's own symmetries."""
    from symssc._recovery.meaning import meaning_of

    encoding = EncodingBlock(Split(cnf), hidden, False)
    if (meaning := (yield from meaning_of(encoding, 0))) is None:
        return None
    claims = [*meaning.claims, *[Linear.of_clause([literal]) for literal in meaning.fixed]]
    sides = [_moved(claim, dict(enumerate(encoding.names))) for claim in claims]
    if {abs(x) for side in sides for x in side.literals} != set(block.shown()):
        return None
    for images in block.label((), (), _LABELLING_PASSES * block.size).generators():
        if {_moved(side, dict(enumerate(images, 1))) for side in sides} != set(sides):
            return None
    return _Reading(sides, meaning, encoding.names)


def _moved(constraint: Linear, images: dict[int, int]) -> Linear:
    terms = [(weight, images[x] if x > 0 else -images[-x]) for weight, x in constraint.terms]
    return Linear.at_least(terms, constraint.bound)


def _confirmed(block: Constraints, count: Counting) -> Task[_Reading | None]:
    """Constraints with the same models as the block on its shown variables."""
    if not (shown := block.shown()):
        return None
    hidden = sorted(set(range(1, block.variables + 1)).difference(shown))
    clauses, at_most_ones, _, _ = block.listed()
    clauses += [[-a, -b] for members in at_most_ones for a, b in combinations(members, 2)]
    cnf, nothing = Cnf(block.variables, pack(clauses)), Cnf(block.variables, b"")
    yield 2 * PYTHON_STEP * block.size
    if not (reading := (yield from _proposal(block, cnf, hidden))):
        return None
    models = yield from count(block)
    for beside in (nothing, cnf):
        if (yield from count(Constraints(beside, reading.sides, [], hidden))) != models:
            return None
    return reading


def _resolvents(clauses: Sequence[Clause], hidden: set[int]) -> list[Clause] | None:
    """For binary clauses around one hidden variable, such as a bit of the bitwise encoding."""
    sides: dict[int, list[int]] = {}
    for clause in clauses:
        if len(clause) != 2 or len(own := [x for x in clause if abs(x) in hidden]) != 1:
            return None
        sides.setdefault(own[0], []).append(sum(clause) - own[0])
    if len(sides) != 2 or min(sides) != -max(sides) or len(clauses) > _WIDEST_PAIRWISE:
        return None
    pairs = [[a, b] for a, b in product(*sides.values())]
    # A shown variable that no clause holds any more would drop out of the group.
    return None if any(a == -b for a, b in pairs) else pairs


def _renamed(clauses: Sequence[Clause], hidden: set[int]) -> tuple[Constraints, list[int]]:
    """A block in a numbering of its own, and the old number of each variable."""
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    new = {sign * v: sign * i for i, v in enumerate(variables, 1) for sign in (1, -1)}
    cnf = Cnf(len(variables), pack([new[literal] for literal in clause] for clause in clauses))
    return Constraints(cnf, [], [], [new[v] for v in variables if v in hidden]), variables


def restated(problem: Problem, count: Counting) -> Task[Reduction]:
    """A system with the same models on the shown variables."""
    cnf, linear = problem.system.cnf, list(problem.system.linear)
    hidden = set(problem.hidden)
    held = {abs(x) for xs in (*problem.xors, *(c.literals for c in linear)) for x in xs}
    held &= hidden
    clauses = list(clauses_of(cnf))
    shapes: dict[bytes, _Reading | None] = {}
    steps: list[Step] = [uses_linear_rules]
    replaced: set[int] = set()
    added: list[Sequence[int]] = []
    budget = _SHAPE_BUDGET
    for indices in _blocks(clauses, hidden):
        if len(indices) > _LARGEST_BLOCK:
            continue
        own = [clauses[index] for index in indices]
        if any(abs(literal) in held for clause in own for literal in clause):
            continue
        if pairs := _resolvents(own, hidden):
            replaced.update(indices)
            added += pairs
            continue
        block, variables = _renamed(own, hidden)
        labelling = block.label((), (), _LABELLING_PASSES * block.size)
        yield labelling.work + 2 * PYTHON_STEP * block.size
        if labelling.form not in shapes:
            # Each failure halves the budget, so that all of them cost no more than two.
            shape = _confirmed(from_form(labelling.form), count)
            shapes[labelling.form] = found = yield from limited(shape, budget)
            budget //= 2 if found is None else 1
        if (reading := shapes[labelling.form]) is None:
            continue
        replaced.update(indices)
        names = zip(labelling.names(), variables, strict=True)
        old = {abs(name): v if name > 0 else -v for name, v in names}
        steps.append(partial(reading.derive, old, cnf.variables))
        for side in [_moved(side, old) for side in reading.sides]:
            short = side.slack <= 1 and len(side.literals) <= _WIDEST_PAIRWISE
            if side.is_clause:
                added.append(side.literals)
            elif short and max(side.weights) == 1:
                added += combinations(side.literals, side.slack + 1)
            else:
                linear.append(side)
    if not replaced:
        return Reduction.of_system(problem.system)
    kept = (clause for index, clause in enumerate(clauses) if index not in replaced)
    system = System(Cnf(cnf.variables, pack(kept) + pack(added)), list(dict.fromkeys(linear)))
    steps.append(lambda writer: writer.linear.restate(system))
    return Reduction.of_system(system)._replace(steps=steps)
