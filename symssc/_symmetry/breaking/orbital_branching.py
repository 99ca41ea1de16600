"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio).

Either an orbit's first literal is true, or all its literals are false. Each branch stands for a
class of symmetric cubes, which Goldberg's Section III calls a cluster of clusters.
"""

from __future__ import annotations

import math
from collections import deque

from symssc._backends.run import Run
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.reduction import Reduction
from symssc._symmetry.breaking.cube_tree import CubeTree, Node
from symssc._symmetry.detection import Symmetries
from symssc._terms.formula import pack
from symssc._terms.linear import System
from symssc._terms.systems import joined
from symssc._terms.work import Task, limited

# The tree grows by ever more nodes, and CDCL then gets about as long as those took.
_FIRST_VISITS = 30
_VISIT_PASSES = 200
# Every leaf keeps its formula, so the tree stops growing at this many literals in all.
_MAX_TREE_LITERALS = 30_000_000


def orbital_branching(system: System, symmetries: Symmetries, run: Run) -> Attempt:
    """Split breadth first. The branches are stated as clauses, so one solver takes all leaves."""
    from symssc._encodings.clauses import as_clauses
    from symssc._search.resolution import resolution

    tree = CubeTree()
    cnf = joined(system)
    waiting = deque([Node((), cnf, [], symmetries)])
    work_a_visit = _VISIT_PASSES * cnf.size
    visits = _FIRST_VISITS
    while True:
        for _ in range(visits):
            if not waiting or len(waiting) * cnf.size > _MAX_TREE_LITERALS:
                break
            run.progress("branch")
            waiting += yield from _visit(tree, waiting.popleft())
            if tree.model is not None:
                return Answer("branch", tree.model)
        stated = system._replace(cnf=system.cnf.extended(cnf.variables, pack(tree.clauses), []))
        clauses = yield from as_clauses(Reduction.of_system(stated))
        search = clauses.lifting(resolution(clauses.cnf, run))
        if answer := (yield from limited(search, visits * work_a_visit if waiting else math.inf)):
            return answer._replace(engine="branch", steps=[*tree.steps, *answer.steps])
        visits *= 3


def _visit(tree: CubeTree, node: Node | None) -> Task[list[Node]]:
    """The node's children. It has none if it is decided, or has no symmetry left."""
    node = yield from tree.fix(node, greedy=False)
    if node is None:
        return []
    assert node.symmetries is not None
    if not len(node.symmetries.group):
        return []
    return (yield from tree.split(node, node.symmetries.group))
