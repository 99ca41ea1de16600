"""The symmetries that keep the cost of every solution."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise
from math import inf

from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer
from symssc._symmetry.breaking.lex_leader import some_products, with_lex_leaders
from symssc._symmetry.breaking.ordering import adjacent_generators
from symssc._terms.errors import InternalError
from symssc._terms.formula import occurring, pack
from symssc._terms.linear import Linear, System
from symssc._terms.objective import Cost
from symssc._terms.permutations import unpacked
from symssc._terms.systems import joined
from symssc._terms.work import PYTHON_STEP, Task

# The proof of an order has a step for each pair.
_MOST_TWINS = 300


def marked(system: System, cost: Cost, own: float = inf) -> System:
    """With a constraint that only those keep. The variables above `own` relax soft clauses.

    Its weights are unlike any other's, and two new variables keep it from being a clause.
    """
    top = system.cnf.variables
    scale = 4 * max([1, *[w for constraint in system.linear for w in constraint.weights]])
    terms = zip(cost.weights, cost.literals, strict=True)
    weights = [scale * weight + (abs(literal) > own) for weight, literal in terms]
    marker = Linear((*weights, 2, 3), (*cost.literals, top + 1, top + 2), 4)
    return System(system.cnf.extended(top + 2, b"", []), [*system.linear, marker])


def with_ordered_twins(reduction: Reduction, cost: Cost) -> Reduction:
    """Costly literals that weigh alike in every sum count in unary, so let each imply the last.

    That makes them an order encoding, which recovery knows for an integer. It is worth the proof
    only where they are much of the objective.
    """
    classes = list(_twins(reduction.system, cost)) if reduction.linear else []
    if not classes:
        return reduction

    def write(writer: Writer) -> None:
        for twins in classes:
            for first, later in combinations(twins, 2):
                writer.add_redundant([first, -later], [-later])

    chains = pack([first, -later] for twins in classes for first, later in pairwise(twins))
    cnf = reduction.cnf.extended(reduction.cnf.variables, chains, [])
    return reduction.then(cnf, [write], linear=reduction.linear)


def _twins(system: System, cost: Cost) -> Iterator[list[int]]:
    in_clauses = occurring(System(system.cnf))
    terms = zip(cost.weights, cost.literals, strict=True)
    columns = {x: [(-1, weight)] for weight, x in terms if abs(x) not in in_clauses}
    for number, constraint in enumerate(system.linear if columns else ()):
        for weight, literal in constraint.terms:
            if literal in columns:
                columns[literal].append((number, weight))
            elif -literal in columns:
                columns[-literal].append((number, -weight))
    classes: dict[tuple[tuple[int, int], ...], list[int]] = {}
    for literal, column in columns.items():
        classes.setdefault(tuple(column), []).append(literal)
    least = max(1, len(cost.literals) // 4)
    return (
        twins
        for column, twins in classes.items()
        if column[1:] and least < len(twins) <= _MOST_TWINS
    )


def with_leaders(system: System, cost: Cost, seed: int, room: float) -> Task[Reduction]:
    """Lex-leader clauses that serve for every bound. Fixing may trade a model for a dearer one."""
    order, group = yield from adjacent_generators(joined(marked(system, cost)), seed)
    weights = dict(zip(cost.literals, cost.weights, strict=True))
    for images in map(unpacked, group.generators()):
        moves = [*images.items(), *[(-x, -y) for x, y in images.items()]]
        if any(weights.get(x) != weights.get(y) for x, y in moves):
            raise InternalError("a symmetry changes the objective")
    start = Reduction.of_system(system)
    if not len(group):
        return start
    cnf, step = with_lex_leaders(system.cnf, group, order, room, some_products(group))
    yield PYTHON_STEP * (2 * group.size + cnf.size - system.cnf.size)
    return start.then(cnf, [step], linear=system.linear)
