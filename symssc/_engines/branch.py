"""Equivalence classes of cubes: Section III's "clusters of clusters".

First come the steps that symmetry forces. What symmetry is left then is spent in up to three ways,
which race: on weaker forced steps, on lex-leader clauses, and on a tree of splits over orbits.
"""

from __future__ import annotations

import math
from collections import deque

from symssc._backends.run import Run
from symssc._engines import cdcl
from symssc._engines.cube_tree import Cube, CubeTree, Node, Symmetries
from symssc._engines.estimate import tree_estimate
from symssc._engines.local_search import descend
from symssc._engines.points import gen_ssp
from symssc._kernel import Cnf, Propagator
from symssc._proofs.answer import Answer, Attempt, Search
from symssc._schedule.fallback import fallback
from symssc._schedule.race import Race
from symssc._structure.pigeonhole import rival_clique
from symssc._structure.reduction import Reduction
from symssc._symmetry.clustering import Refinement
from symssc._symmetry.lex_leader import with_lex_leaders
from symssc._terms.formula import pack, with_literals
from symssc._terms.work import Task, limited

# A group of fewer bits is spent in one way only, since a race would cost more than it saves.
_BITS_FOR_A_RACE = 6
# From here on, lex-leader clauses won more often than weak steps. Below, an estimate decides.
_BITS_FOR_LEX_LEADERS = 15
# The budget of a way that seldom wins, and how it grows: more slowly than the others'.
_OUTSIDER_SHARE = 0.2
_OUTSIDER_GROWTH = 1.35
_RIVAL_SHARE = 0.5
# A leaf is tried with orbits of points if it has this much symmetry, and for this many passes.
_BITS_FOR_ORBITS = 30
_ORBIT_PASSES = 300
# The tree grows by ever more nodes, and CDCL then gets about as long as those took.
_FIRST_VISITS = 30
_VISIT_PASSES = 200
# Every leaf keeps its formula, so the tree stops growing at this many literals in all.
_MAX_TREE_LITERALS = 30_000_000


def branch(cnf: Cnf, run: Run) -> Search:
    def main_line() -> Attempt:
        settled = yield from settle(Reduction.of(cnf), run)
        if isinstance(settled, Answer):
            return settled
        return (yield from spend_symmetry(*settled, run, race, combinatorial=True))

    race = Race()
    race.enter(main_line())
    return race.winner()


def settle(
    reduction: Reduction, run: Run, known: Symmetries | None = None
) -> Task[Answer | tuple[Reduction, Symmetries]]:
    """Take the strong forced steps; or, given the symmetries that those left, the weak ones too."""
    run.progress("branch")
    tree = CubeTree()
    if known is None:
        root = tree.without_gadgets(tree.simplify((), Propagator(reduction.cnf), []))
        if root is not None:
            clique = yield from rival_clique(root.cnf)
            tree.preferred = frozenset(literal for clause in clique for literal in clause)
    else:
        root = Node((), reduction.cnf, [], known)
    root = yield from tree.settle(root, greedy=known is not None)
    engine = "branch" if tree.symmetries_used else None
    if root is None:
        answer = Answer(engine or "propagation", tree.model, tree.steps, 1 if engine else None)
        return reduction.lift(answer)
    assert root.symmetries is not None
    return reduction.then(root.cnf, tree.steps, root.assigned, engine), root.symmetries


def spend_symmetry(
    reduction: Reduction, symmetries: Symmetries, run: Run, race: Race, *, combinatorial: bool
) -> Attempt:
    """The main line from here on. It enters its rivals in the race."""
    options = run.options
    is_race = symmetries.bits >= _BITS_FOR_A_RACE
    is_large = symmetries.bits >= _BITS_FOR_LEX_LEADERS
    if is_race:
        tree = reduction.lifting(_tree(reduction.cnf, symmetries, run))
        race.enter(tree, 1 if options.plain_dsr else _OUTSIDER_SHARE, _OUTSIDER_GROWTH)
    if is_large and not options.plain_dsr:
        race.enter(_weak_rival(reduction, symmetries, run), _RIVAL_SHARE, _OUTSIDER_GROWTH)
        lead = _lex_leaders(reduction, symmetries, run)
    else:
        weak = yield from _weak_steps(reduction, symmetries, run)
        if isinstance(weak, Answer):
            return weak
        lead = weak
        if is_race and not options.plain_dsr:
            ways = [weak, _lex_leaders(reduction, symmetries, run)]
            lead, rival = sorted(ways, key=lambda way: tree_estimate(way.cnf, options.seed))
            outsider = rival.lifting(cdcl.resumable(rival.cnf, run))
            race.enter(outsider, _OUTSIDER_SHARE * _RIVAL_SHARE, _OUTSIDER_GROWTH)
    return (yield from fallback(lead, run, race, combinatorial=combinatorial))


def _lex_leaders(reduction: Reduction, symmetries: Symmetries, run: Run) -> Reduction:
    if not len(symmetries.group) or run.options.plain_dsr:
        return reduction
    cnf, step = with_lex_leaders(reduction.cnf, symmetries.group, symmetries.literal_order)
    return reduction.then(cnf, [step], engine="branch")


def _weak_steps(reduction: Reduction, symmetries: Symmetries, run: Run) -> Task[Answer | Reduction]:
    """Lex-leader clauses break what symmetry the steps leave."""
    if not len(symmetries.group):
        return reduction
    settled = yield from settle(reduction, run, symmetries)
    return settled if isinstance(settled, Answer) else _lex_leaders(*settled, run)


def _weak_rival(reduction: Reduction, symmetries: Symmetries, run: Run) -> Attempt:
    weak = yield from _weak_steps(reduction, symmetries, run)
    if isinstance(weak, Answer):
        return weak
    return (yield from weak.lifting(cdcl.resumable(weak.cnf, run)))


def _tree(cnf: Cnf, symmetries: Symmetries, run: Run) -> Attempt:
    """Split breadth first. The branches are stated as clauses, so one solver takes all leaves."""
    tree = CubeTree()
    waiting = deque([Node((), cnf, [], symmetries)])
    leaves: list[Cube] = []
    work_a_visit = _VISIT_PASSES * cnf.size
    visits = _FIRST_VISITS
    while True:
        for _ in range(visits):
            if not waiting or len(waiting) * cnf.size > _MAX_TREE_LITERALS:
                break
            run.progress("branch", clusters=len(tree.closed) + len(leaves) + len(waiting))
            waiting += yield from _visit(tree, waiting.popleft(), leaves, run)
            if tree.model is not None:
                return Answer("branch", tree.model)
        search = cdcl.resumable(cnf.extended(cnf.variables, pack(tree.clauses), []), run)
        if answer := (yield from limited(search, visits * work_a_visit if waiting else math.inf)):
            steps = [*tree.steps, *answer.steps]
            clusters = len(tree.closed) + len(leaves) + len(waiting)
            return answer._replace(engine="branch", steps=steps, clusters=clusters)
        visits *= 3


def _visit(tree: CubeTree, node: Node | None, leaves: list[Cube], run: Run) -> Task[list[Node]]:
    """The node's children. It has none if it is decided, or joins the leaves for CDCL."""
    node = yield from tree.settle(node, greedy=False)
    if node is None:
        return []
    assert node.symmetries is not None
    if not len(node.symmetries.group):
        leaves.append(node.cube)
        return []
    if node.cube and node.symmetries.bits >= _BITS_FOR_ORBITS and not run.options.plain_dsr:
        start = descend(node.cnf, run.options.seed).best()
        search = gen_ssp(Refinement(node.cnf), start, run, node.cube, impatient=True)
        if answer := (yield from limited(search, _ORBIT_PASSES * node.cnf.size)):
            if answer.model is None:
                tree.close(node.cube, answer.steps)
            else:
                tree.model = with_literals(answer.model, node.assigned)
            return []
    return (yield from tree.split(node, node.symmetries.group))
