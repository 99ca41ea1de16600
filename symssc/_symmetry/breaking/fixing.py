"""Symmetry fixing (Anders, Codel and Heule): literals that may be set without loss of generality.

Each function here leads from one reduction to the next, and the last ones add lex-leader clauses
for the symmetry that fixing leaves.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from math import comb, inf

from symssc._backends.run import Run
from symssc._kernel import Propagator
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, Writer, negated
from symssc._symmetry.breaking.cliques import rival_clique
from symssc._symmetry.breaking.cube_tree import CubeTree, Node
from symssc._symmetry.breaking.lex_leader import some_products, with_lex_leaders
from symssc._symmetry.breaking.ordering import adjacent_generators
from symssc._symmetry.detection import Symmetries
from symssc._terms.linear import Linear
from symssc._terms.switches import is_on
from symssc._terms.systems import joined, parted
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, limited

# Exclusions grow with the square of a clause's length.
_LONGEST_CHOICE = 32
# A formula whose cliques take longer to list is too large for implied equalities to decide it.
_EQUALITIES_WORK = 300 * MILLISECOND


def symmetry_fixing(
    reduction: Reduction,
    run: Run,
    known: Symmetries | None = None,
    detection: Callable[[], Task[Symmetries]] | None = None,
) -> Task[Answer | tuple[Reduction, Symmetries]]:
    """Fix the literals that propagate; or, given the symmetries that those left, all others too."""
    run.progress("branch")
    tree, cnf = CubeTree(detection), joined(reduction.system)
    if known is None:
        root = tree.without_gadgets(tree.simplify((), Propagator(cnf), []))
        if root is not None and is_on("clique first"):
            clique = yield from rival_clique(parted(root.cnf).cnf)
            tree.preferred = frozenset(literal for clause in clique for literal in clause)
    else:
        root = Node((), cnf, [], known)
    root = yield from tree.fix(root, greedy=known is not None)
    engine = "branch" if tree.symmetries_used else None
    if root is None:
        answer = Answer(engine or "propagation", tree.model, tree.steps)
        return reduction.lift(answer)
    assert root.symmetries is not None
    return _narrowed(reduction, root, tree.steps, engine), root.symmetries


def simplified(reduction: Reduction, *, gadgets: bool) -> Answer | Reduction:
    """After propagation and pure literals, and with `gadgets` after undoing substitutions."""
    tree = CubeTree()
    root = tree.simplify((), Propagator(joined(reduction.system)), [])
    if gadgets:
        root = tree.without_gadgets(root)
    engine = "branch" if tree.symmetries_used else None
    if root is None:
        answer = Answer(engine or "propagation", tree.model, tree.steps)
        return reduction.lift(answer)
    return _narrowed(reduction, root, tree.steps, engine)


def weak_fixing(reduction: Reduction, symmetries: Symmetries, run: Run) -> Task[Answer | Reduction]:
    """Lex-leader clauses break what symmetry the steps leave."""
    if not len(symmetries.group):
        return reduction
    fixed = yield from symmetry_fixing(reduction, run, symmetries)
    if isinstance(fixed, Answer):
        return fixed
    return fixed[0] if run.options.plain_dsr else lex_leaders(*fixed)


def _narrowed(
    reduction: Reduction, root: Node, steps: Sequence[Step], engine: str | None
) -> Reduction:
    """What remains once these steps of a tree have led to this root."""
    cnf, linear = parted(root.cnf)
    if linear and root.assigned:
        steps = [*steps, partial(_derive_remains, reduction.linear, root.assigned, linear)]
    return reduction.then(cnf, steps, root.assigned, engine, linear)


def _derive_remains(
    before: Sequence[Linear], assigned: Sequence[int], after: Sequence[Linear], writer: Writer
) -> None:
    from symssc._proofs.linear import Cut

    true, wanted = set(assigned), set(after).difference(before)
    for constraint in before:
        free = [(w, x) for w, x in constraint.terms if x not in true and -x not in true]
        supplied = sum(w for w, x in constraint.terms if x in true)
        rest = Linear.at_least(free, constraint.bound - supplied)
        if rest in wanted:
            wanted.remove(rest)
            units = [(w, Cut.clause([-x])) for w, x in constraint.terms if -x in true]
            writer.linear.derive(Cut.total([(1, Cut.known(constraint)), *units]), rest)


def lex_leaders(reduction: Reduction, symmetries: Symmetries) -> Reduction:
    """With clauses that break the symmetries, generator by generator as they were found."""
    if not len(symmetries.group):
        return reduction
    cnf, step = with_lex_leaders(reduction.cnf, symmetries.group, symmetries.literal_order)
    return reduction.then(cnf, [step], engine="branch", linear=reduction.linear)


def strong_lex_leaders(
    reduction: Reduction, run: Run, room: float = inf
) -> Task[tuple[Reduction, list[int]]]:
    """With lex-leader clauses for an order and generators that follow the formula's structure.

    Implied equalities come last, since some may be missed, and the rest are then not symmetric.
    Each of the three kinds of clause is kept to about `room`. Also returns the order.
    """
    from symssc._cutting_planes.implied_equalities import implied_equalities, with_consequences

    run.progress("branch")
    single = _with_single_choices(reduction, room)
    order, group = yield from adjacent_generators(joined(single.system), run.options.seed)
    broken = single
    if len(group):
        others = some_products(group)
        cnf, step = with_lex_leaders(single.cnf, group, order, others, room)
        yield PYTHON_STEP * (group.size + sum(map(len, others)) // 8 + cnf.size - single.cnf.size)
        broken = single.then(cnf, [step], engine="branch", linear=single.linear)
    found = yield from limited(implied_equalities(single.system), _EQUALITIES_WORK)
    if (
        not found
        or not is_on("implied equalities")
        or sum(1 if c.is_clause else comb(len(c.literals), 2) for c in found) > room
    ):
        return broken if len(group) else reduction, order
    return with_consequences(broken, found), order


def _with_single_choices(reduction: Reduction, room: float) -> Reduction:
    """Where one true literal of a clause is as good as several, say that only one is true.

    Those clauses are blocked. Without them a vertex could take all colours to look like a leader.
    """
    cnf, choices = reduction.cnf, joined(reduction.system).free_choices(_LONGEST_CHOICE)
    if not 0 < sum(comb(len(choice), 2) for choice in choices) <= room or not is_on(
        "single choices"
    ):
        return reduction

    def write(writer: Writer) -> None:
        for choice in choices:
            for pair in combinations(negated(choice), 2):
                writer.add(pair)

    return reduction.then(
        cnf.extended(cnf.variables, b"", choices), [write], linear=reduction.linear
    )
