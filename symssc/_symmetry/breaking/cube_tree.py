"""A tree of cubes, each standing for its images under the symmetries of what remains.

Every step adds a clause that some models violate, but whose witness, a symmetry, takes each such
model to one that does not. So each is a substitution-redundancy step.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from symssc._kernel import Cnf, Group, Propagator, verified_group
from symssc._proofs.steps import Step, Writer, derived, negated
from symssc._symmetry.breaking.gadgets import collapse_gadgets, symmetric_blocks, twin_blocks
from symssc._symmetry.detection import Symmetries, detect
from symssc._terms.formula import with_literals
from symssc._terms.switches import is_on
from symssc._terms.work import PYTHON_STEP, Progress, Task
from symssc._xor.elimination import sign_symmetries

Cube = tuple[int, ...]

# Setting up propagation and copying out what remains take about this many passes.
_NODE_PASSES = 10
# Each is probed twice before a split.
_MAX_SPLIT_CANDIDATES = 400


class Node(NamedTuple):
    cube: Cube
    cnf: Cnf  # what remains
    assigned: list[int]  # the cube and all that was set under it
    symmetries: Symmetries | None = None  # of what remains, once they have been looked for


class CubeTree:
    """The root's formula together with `clauses` has a model if the root's formula has."""

    def __init__(self, of_root: Callable[[], Task[Symmetries]] | None = None) -> None:
        """`of_root` gives the symmetries of the root's formula, where others need them too."""
        self._of_root = of_root
        self.steps: list[Step] = []
        self.clauses: list[list[int]] = []
        self.model: bytes | None = None
        self.symmetries_used = 0
        # Clauses of these literals are fixed first.
        self.preferred: frozenset[int] = frozenset()

    def _add(self, cube: Cube, clause: Sequence[int]) -> list[int]:
        self.clauses.append([*clause, *negated(cube)])
        return self.clauses[-1]

    def simplify(self, cube: Cube, state: Propagator, assigned: list[int]) -> Node | None:
        """The cube after propagation and pure literals. None if that decides it."""
        if not state.consistent:
            self.steps.append(derived(self._add(cube, [])))
            return None
        cnf, pure = state.residual(True)
        self.steps.append(derived(*(self._add(cube, [literal]) for literal in pure)))
        assigned = [*assigned, *state.trail(), *pure]
        if not cnf.size:
            self.model = with_literals(bytes(cnf.variables + 1), assigned)
            return None
        return Node(cube, cnf, assigned)

    def without_gadgets(self, root: Node | None) -> Node | None:
        if root is None or not (blocks := twin_blocks(root.cnf)) or not is_on("twin gadgets"):
            return root
        state = Propagator(root.cnf)
        collapsed = self._collapse(root, blocks, state)
        return self.simplify((), state, root.assigned) if collapsed else root

    def fix(self, node: Node | None, *, greedy: bool) -> Task[Node | None]:
        """Take the steps that need no split, until none is left. None if they decide the cube.

        A step that propagates nothing spends symmetry for little, so only `greedy` takes those.
        """
        while node is not None:
            state = Propagator(node.cnf)
            yield Progress(_NODE_PASSES * node.cnf.size + 500 * PYTHON_STEP)
            if node.symmetries is None and not self._flip_signs(node, state):
                node = node._replace(symmetries=(yield from self._detect(node)))
            if node.symmetries and not self._collapse(
                node, symmetric_blocks(node.symmetries.group), state
            ):
                yield from self._fix(node, node.symmetries.group, state, greedy)
            if not state.level:
                break
            node = self.simplify(node.cube, state, node.assigned)
        return node

    def _detect(self, node: Node) -> Task[Symmetries]:
        if self._of_root and not node.assigned:
            return (yield from self._of_root())
        symmetries, work = detect(node.cnf)
        yield work
        return symmetries

    def _flip_signs(self, node: Node, state: Propagator) -> bool:
        pivots, flips = sign_symmetries(node.cnf)
        if not flips or not is_on("XOR flips") or len(verified_group(node.cnf, flips)) < len(flips):
            return False
        for variable, witness in zip(pivots, flips, strict=True):
            clause = self._add(node.cube, [variable])
            self.steps.append(partial(Writer.add_redundant, clause=clause, permutation=witness))
        state.assign(pivots)
        self.symmetries_used += len(flips)
        return True

    def _collapse(self, node: Node, blocks: list[list[int]], state: Propagator) -> bool:
        if node.cube or not blocks or not is_on("gadgets"):
            return False
        literals, steps = collapse_gadgets(node.cnf, blocks)
        self.clauses += ([literal] for literal in literals)
        self.steps += steps
        self.symmetries_used += len(steps)
        state.assign(literals)
        return bool(literals)

    def _fix(self, node: Node, group: Group, state: Propagator, greedy: bool) -> Task[None]:
        """Set a literal of a clause inside one orbit, and go on with the symmetries that survive.

        A literal and its complement count as such a clause. The survivors are trusted only while
        their clauses stay long: else the group has lost generators, and a new search does better.
        """
        family: set[int] = set()  # to finish one counting argument before starting another
        last = 0
        while state.consistent and len(group):
            orbits = group.orbits()
            clauses = [[orbit[0], -orbit[0]] for orbit in orbits if -orbit[0] in orbit]
            clauses += filter(None, group.enclosed_clauses(state, list(self.preferred)))
            clauses.sort(
                key=lambda c: (c[0] in self.preferred, c[0] in family, len(c)), reverse=True
            )
            clause = next((c for c in clauses if _propagates(state, c[0])), None)
            if clause is None and greedy and clauses:
                clause = clauses[0]
            yield 4 * (group.size + node.cnf.variables) + PYTHON_STEP * (100 + 10 * len(orbits))
            if clause is None or len(clause) < last - 1:
                return
            leader, *others = clause
            last = len(clause)
            if leader not in family:
                family = set(next(orbit for orbit in orbits if leader in orbit))
            self._lead(node.cube, group, leader, others)
            self.steps.append(derived(self._add(node.cube, [leader])))
            state.assign([leader])
            group = group.surviving(state)

    def _lead(self, cube: Cube, group: Group, leader: int, others: list[int]) -> None:
        """Derive that the leader is true if any other literal of its orbit is."""

        def write(writer: Writer) -> None:
            for other, witness in zip(others, group.transversal(leader, others), strict=True):
                clause = [*dict.fromkeys([leader, -other]), *negated(cube)]
                writer.add_redundant(clause, permutation=witness)

        self.symmetries_used += 1
        self.steps.append(write)

    def split(self, node: Node, group: Group) -> Task[list[Node]]:
        """Branch on an orbit: its first literal is true, or all of it is false."""
        state = Propagator(node.cnf)
        orbits = sorted(group.orbits(), key=len, reverse=True)[:_MAX_SPLIT_CANDIDATES]
        gains = state.gains([side for orbit in orbits for side in (orbit[:1], negated(orbit))])
        gains = [1e9 if gain < 0 else gain for gain in gains]  # a side that conflicts is free
        yield state.work + _NODE_PASSES * node.cnf.size
        leader, *others = orbits[
            max(range(len(orbits)), key=lambda i: gains[2 * i] * gains[2 * i + 1])
        ]
        self._lead(node.cube, group, leader, others)
        for other in others:
            self._add(node.cube, [leader, -other])
        children = []
        for side in ([leader], negated([leader, *others])):
            state.undo(0)
            state.assign(side)
            children.append(self.simplify((*node.cube, side[0]), state, node.assigned))
        return [child for child in children if child is not None]


def _propagates(state: Propagator, literal: int) -> bool:
    level = state.level
    implies_more = not state.assign([literal]) or state.level > level + 1
    state.undo(level)
    return implies_more
