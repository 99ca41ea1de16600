"""Branch and bound (Land and Doig) over the linear relaxation, with an exact sum at each leaf.

The tree refutes all that is below the best solution. A better solution only makes its sums
stronger, so one tree serves for every bound.
"""

from __future__ import annotations

from functools import partial
from heapq import heappop, heappush
from itertools import count

import numpy as np

from symssc._backends.run import Run
from symssc._cutting_planes.dual_bounds import MAX_MASS, CostLp, Floats, Integers, Sum
from symssc._cutting_planes.facts import EPSILON, steps_to
from symssc._cutting_planes.relaxation import Rows, stated
from symssc._cutting_planes.search import rows_of
from symssc._cutting_planes.separation import Separator
from symssc._kernel import Propagator
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.bounds import Bounds, Gap
from symssc._proofs.steps import Step, Writer, negated, uses_linear_rules
from symssc._terms.linear import Linear, System
from symssc._terms.objective import Cost
from symssc._terms.systems import joined
from symssc._terms.work import PYTHON_STEP, Progress, Task

ENGINE = "branch-and-bound"
_SMALL = 1e-3  # in place of 0, in products and quotients of estimates
# The sums of a tree are held in memory, with about this many multipliers in all.
_MAX_FACTORS = 30_000_000
_MAX_VARIABLES = 100_000
# Cuts are added at the root while so many rounds together close this part of the gap.
_ROUNDS, _LEAST_GAIN = 2, 0.08
# Strong branching tries so many variables that have few observations, for so many iterations.
_CANDIDATES, _RELIABLE, _ITERATIONS = 10, 1, 15
# The bound of the open leaves is confirmed, and a dive made, whenever the tree has grown so much.
_GROWTH = 8
_DEAD_ENDS = 4  # of a dive


class _Node:
    __slots__ = ("children", "fixed", "fraction", "least", "parent", "sums", "value")

    def __init__(self, parent: _Node | None, literals: list[int]) -> None:
        self.parent, self.fixed = parent, literals  # its decision, and then what the sums force
        self.least: int = parent.least if parent else 0
        self.value = 0.0  # the LP's level
        self.fraction = 0.0  # of the variable that is split
        self.sums: list[Sum] = []
        self.children: list[_Node] = []

    @property
    def literals(self) -> list[int]:
        literals, node = [*self.fixed], self
        while node.parent:
            node = node.parent
            literals += node.fixed
        return literals


def lp_search(system: System, run: Run) -> Attempt:
    """Without an objective, the first solution or an exhausted tree is the answer."""
    bounds = Bounds(Cost())
    for work in branch_and_bound(system, bounds):
        if bounds.have_met:
            break
        run.progress(ENGINE)
        yield work
    return bounds.solution or (bounds.refutation if bounds.have_met else None)


def branch_and_bound(system: System, bounds: Bounds) -> Task[None]:
    state = Propagator(joined(system))
    is_small = system.cnf.variables <= _MAX_VARIABLES and sum(bounds.cost.weights) < MAX_MASS
    if is_small and state.consistent:
        rows = yield from rows_of(*(yield from stated(system)), negated(bounds.cost.literals))
        yield from _Tree(system, state, rows, bounds).search()


class _Tree:
    def __init__(self, system: System, state: Propagator, rows: Rows, bounds: Bounds) -> None:
        self._state, self._bounds = state, bounds
        self._base, self._variables = state.level, system.cnf.variables
        self._lp = CostLp(self._variables, bounds.cost)
        self._separator = Separator(system, rows, self._lp)
        self._root = _Node(None, [])
        self._gap = Gap(bounds)
        self._values: list[float] = []  # the root's, before each round of cuts
        # By value and variable: the gains of the branches so far, and their number.
        self._gains = np.zeros((2, self._variables + 1))
        self._seen = np.zeros((2, self._variables + 1))

    def search(self) -> Task[None]:
        """From the leaf with the best bound, down as far as the LP solver's points lead."""
        bounds, numbers, factors = self._bounds, count(), 0
        yield from self._separator.start()
        leaves, due = [(0, 0.0, next(numbers), self._root)], 0
        while leaves and leaves[0][0] < bounds.upper:
            least, value, _, node = heappop(leaves)
            if (number := next(numbers)) > due:
                due = _GROWTH * number
                yield from self._refute(least)
                yield from self._dive(node)
            if node.parent and self._gap.has_narrowed(value):
                yield Progress()
            while (point := (yield from self._visit(node))) is not None:
                literal = yield from self._split(node, point)
                near, far = node.children = [_Node(node, [literal]), _Node(node, [-literal])]
                heappush(leaves, (node.least, node.value, next(numbers), far))
                if (factors := factors + sum([20 + len(s.rows) for s in node.sums])) > _MAX_FACTORS:
                    return
                node = near
        yield from self._refute(bounds.upper)

    def _dive(self, start: _Node) -> Task[None]:
        """For a solution: rounds up what is nearest to 1, outside the tree."""
        waiting = [_Node(None, start.literals)]
        for _ in range(_DEAD_ENDS):
            node = waiting.pop()
            while (point := (yield from self._visit(node))) is not None:
                choices = self._choices(point)
                variable = int(choices[point[choices].argmax()])
                waiting.append(_Node(node, [-variable]))
                node = _Node(node, [variable])
            if not waiting:
                break

    def _visit(self, node: _Node) -> Task[Floats | None]:
        """The point to split at. None if nothing below the best solution is left here."""
        state, lp, bounds = self._state, self._lp, self._bounds
        state.undo(self._base)
        is_open = state.assign(node.literals)
        while is_open:
            lp.fix(np.array(state.trail(), np.int64))
            node.value = yield from lp.solve()
            point, total = lp.proposal()
            yield PYTHON_STEP * (2000 + self._variables)
            least, literals = lp.consequences(total, bounds.upper) if total else (0, [])
            if total and (literals or least > node.least):
                node.sums.append(total)
                node.least = max(node.least, least)
                node.fixed += literals
            if node.least >= bounds.upper or not state.assign(literals):
                break
            true = np.array(state.trail(), np.int64)
            if point is None:
                point = np.append(0, np.full(self._variables, 0.5))
                point[abs(true)] = true > 0
            elif _contradicts(point, true) or (yield from self._separate(node, point)):
                continue
            lp.fix(true)
            if not (abs(point[lp.free] - 0.5) < 0.5 - EPSILON).any():
                yield from self._offer(point)
            return point if node.least < bounds.upper and lp.free.any() else None
        return None

    def _offer(self, point: Floats) -> Task[None]:
        model = (point > 0.5).astype(np.uint8)
        literals = np.where(model, 1, -1) * np.arange(len(model))
        is_model = self._state.assign(literals[1:].tolist())
        if is_model and (yield from self._bounds.improve(Answer(ENGINE, model.tobytes()))):
            yield Progress()

    def _choices(self, point: Floats) -> Integers:
        """The fractional variables. Only numerical trouble leaves none, and then any will do."""
        free = np.flatnonzero(self._lp.free)
        fractional = free[abs(point[free] - 0.5) < 0.5 - EPSILON]
        return fractional if len(fractional) else free[:1]

    def _separate(self, node: _Node, point: Floats) -> Task[bool]:
        """Rounding is for the root, and ends once a few rounds have closed little of the gap."""
        is_root, values = node is self._root, self._values
        if (yield from self._separator.by_constraints(point, cliques=is_root)):
            return True
        if not is_root:
            return False
        values.append(node.value)
        self._bounds.relaxation = node.value
        if self._gap.has_narrowed(node.value):
            yield Progress()
        gain = node.value - values[-1 - _ROUNDS] if values[_ROUNDS:] else np.inf
        goes_on = gain > _LEAST_GAIN * (self._bounds.upper - node.value) and (
            yield from self._separator.by_rounding(point)
        )
        if not goes_on or len(values) == 1:
            yield from self._refute(node.least)
        return goes_on

    def _split(self, node: _Node, point: Floats) -> Task[int]:
        """Reliability branching (Achterberg, Koch and Martin). The literal is the nearer one."""
        lp, bounds = self._lp, self._bounds
        if node.parent and np.isfinite(node.value):
            value = int(node.fixed[0] > 0)
            distance = max(abs(value - node.parent.fraction), _SMALL)
            self._record(value, abs(node.fixed[0]), (node.value - node.parent.value) / distance)
        choices = self._choices(point)
        distances = np.maximum([point[choices], 1 - point[choices]], _SMALL)
        seen, gains = self._seen[:, choices], self._gains[:, choices]
        typical = (self._gains.sum() + EPSILON) / (self._seen.sum() + 1)
        expected = np.where(seen > 0, gains / np.maximum(seen, 1), typical) * distances
        scores = np.maximum(expected, _SMALL * typical).prod(0)
        order, fixed = np.argsort(-scores, kind="stable"), lp.fixed
        unsure = order[seen.min(0)[order] < _RELIABLE][:_CANDIDATES]
        for at in unsure.tolist() if bounds.cost.weights and np.isfinite(node.value) else ():
            scores[at] = 1
            for value, sign in enumerate((-1, 1)):
                lp.fix(np.append(fixed, sign * choices[at]))
                gain = min((yield from lp.solve(_ITERATIONS)), bounds.upper) - node.value
                scores[at] *= max(gain, _SMALL * typical)
                self._record(value, choices[at], gain / distances[value, at])
        variable = int(choices[scores.argmax()])
        node.fraction = point[variable]
        return variable if node.fraction > 0.5 else -variable

    def _record(self, value: int, variable: int, gain: float) -> None:
        self._gains[value, variable] += max(gain, 0)
        self._seen[value, variable] += 1

    def _refute(self, level: int) -> Task[None]:
        steps: list[Step] = [uses_linear_rules, partial(self._write, level)]
        return self._bounds.refute(level, Answer(ENGINE, steps=steps))

    def _write(self, level: int, writer: Writer) -> None:
        """Each node's sums stay until the clause against its decisions follows by propagation."""
        nodes, waiting = [], [self._root]
        while waiting:
            nodes.append(node := waiting.pop())
            waiting += node.children if node.least < level else ()
        used = {row for node in nodes for total in node.sums for row in total.rows.tolist()}
        for step in steps_to([self._lp.facts[row] for row in sorted(used)]):
            step(writer)
        path: list[tuple[_Node, list[Linear]]] = []
        for node in nodes:
            while path and path[-1][0] is not node.parent:
                _close(path, writer)
            cuts = (self._lp.cut(total, level) for total in node.sums)
            new = (cut for cut in cuts if not writer.linear.knows(cut.constraint))
            path.append((node, [writer.linear.derive(cut) for cut in new]))
        while path[1:]:
            _close(path, writer)


def _contradicts(point: Floats, literals: Integers) -> bool:
    return bool((abs(point[abs(literals)] - (literals > 0)) > EPSILON).any())


def _close(path: list[tuple[_Node, list[Linear]]], writer: Writer) -> None:
    writer.add([-node.fixed[0] for node, _ in path[1:]])
    if sums := path.pop()[1]:
        writer.linear.forget(sums)
