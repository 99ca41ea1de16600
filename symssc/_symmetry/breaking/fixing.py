"""Symmetry fixing (Anders, Codel and Heule): literals that may be set without loss of generality.

Each function here leads from one reduction to the next.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from symssc._backends.run import Run
from symssc._kernel import Propagator
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, Writer
from symssc._symmetry.breaking.cliques import rival_clique
from symssc._symmetry.breaking.cube_tree import CubeTree, Node
from symssc._symmetry.detection import Symmetries
from symssc._terms.linear import Linear
from symssc._terms.switches import is_on
from symssc._terms.systems import joined, parted
from symssc._terms.work import Task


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
