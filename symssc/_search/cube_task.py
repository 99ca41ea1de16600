"""One task of cube-and-conquer: a bounded attempt on one cube, in any process."""

from __future__ import annotations

import os
import threading
from collections.abc import Sequence
from typing import NamedTuple

from symssc._checker.cubes import Cube, follows_under
from symssc._kernel import Cadical, Cnf, LemmaRewriter, LongClauses, Numbering, Propagator
from symssc._proofs.steps import negated
from symssc._search.canonicity import Canonical, Tester
from symssc._search.resolution import effort
from symssc._terms.errors import InternalError
from symssc._terms.formula import pack, with_literals
from symssc._terms.work import MILLISECOND, PYTHON_STEP

# Long enough to hide the cost of a fresh solver, short enough that workers end together.
_TASK_WORK_A_CONFLICT = MILLISECOND // 2
_TASK_PASSES = 2000
# While workers lack cubes, a task hands its own back this much sooner.
_BRIEF_TASKS = 8
# How fast the size of the cubes worth trying falls after a failure and rises after a success.
_SHRINK, _GROW = 0.97, 1.01
# The propagator has mostly refuted a cube that is not canonical within so many conflicts.
_GLANCE = 20


class Solvers(dict[tuple[int, int], "_ByRows"]):
    """By process and thread. They do not travel, but forks share the long clauses."""

    longs: LongClauses | None = None

    def __reduce__(self) -> tuple[type[Solvers], tuple[()]]:
        return Solvers, ()


class Problem(NamedTuple):
    cnf: Cnf
    numbering: Numbering
    seed: int
    conflicts: int  # a cube that outlasts this many is split
    check: bool
    proof: bool
    tester: Tester | None = None
    kept: Solvers | None = None  # if a worker's tasks may build on each other's lemmas


class OpenCube(NamedTuple):
    cube: Cube
    # A cube with more free variables is split without trying it, since the like have failed.
    cutoff: float


class Outcome(NamedTuple):
    model: bytes | None
    closed: list[Cube]  # the proof derives the clause that each falsifies
    open: list[OpenCube]
    proof: str  # lemmas, among the `m` lines that they rest on
    conflicts: int
    test_pays: bool = False
    listed: Sequence[tuple[bytes, list[int]]] = ()  # the canonical models of the closed cubes


class _ByLookahead:
    """A solver for what remains of the formula under a task's cube."""

    def __init__(self, problem: Problem, outer: Cube) -> None:
        self._problem, self._outer, self._depth = problem, outer, len(outer)
        state = Propagator(problem.cnf)
        self._cnf = state.residual(False)[0] if state.assign(outer) else Cnf(0, pack([[]]))
        self._set, self._state = state.trail(), Propagator(self._cnf)
        self.solver = Cadical(self._cnf, seed=problem.seed, proof=problem.proof, many_calls=True)
        self._rewriter = LemmaRewriter(problem.numbering, outer)
        self.budget = _TASK_PASSES * self._cnf.size

    @property
    def work(self) -> int:
        return effort(self.solver) + self._state.work

    def split(self, cube: Cube) -> tuple[int, int]:
        self._state.undo(0)
        is_open = self._cnf.size and self._state.assign(cube[self._depth :])
        return self._state.best_split() if is_open else (0, 0)

    def solve(self, cube: Cube) -> bool | None:
        return self.solver.solve(cube[self._depth :], self._problem.conflicts)

    def model(self) -> bytes:
        return with_literals(self.solver.model(self._cnf.variables), self._set)

    def new_lines(self) -> str:
        return self._rewriter.feed(self.solver.new_proof())

    def end(self, has_refuted: bool) -> str:
        whole, remainder = self._problem.cnf, self._cnf
        is_due = has_refuted and self._problem.check
        if is_due and not follows_under(whole.packed(), self._outer, remainder.packed()):
            raise InternalError("the formula that was refuted under a cube does not follow")
        return self._rewriter.forget()


class _ByRows:
    """A solver with the canonicity propagator, which takes cubes as assumptions.

    They follow the order, so that the test can judge them.
    """

    def __init__(self, problem: Problem, tester: Tester, longs: LongClauses) -> None:
        self._problem = problem
        cnf, numbering, seed, _, check, proof = problem[:6]
        self.canonical = Canonical(cnf, tester, numbering, seed, longs, proof=proof, check=check)
        self.solver, self._rewriter = self.canonical.solver, LemmaRewriter(numbering, [])
        self._models: list[tuple[bytes, list[int]]] = []
        self.budget = 0 if problem.kept is not None else _TASK_PASSES * cnf.size

    @property
    def work(self) -> int:
        return self.canonical.work

    def split(self, cube: Cube) -> tuple[int, int]:
        self.canonical.propagator.look_below(len(cube))
        is_open = self.solver.solve(cube, _GLANCE) is None
        return self.canonical.propagator.first_open if is_open else (0, 0)

    def solve(self, cube: Cube) -> bool | None:
        return self.solver.solve(cube, self._problem.conflicts)

    def model(self) -> bytes:
        return self.solver.model(self._problem.cnf.variables)

    def new_lines(self) -> str:
        lines = self.canonical.new_lines().decode()
        return lines + self._rewriter.feed(self.solver.new_proof()) if self._problem.proof else ""

    def listed(self, cubes: list[Cube]) -> list[tuple[bytes, list[int]]]:
        """The others wait, since another worker may be the one to close their cube."""
        parts: tuple[list[tuple[bytes, list[int]]], ...] = [], []
        for model in (*self._models, *self.canonical.propagator.take_models()):
            point = model[0]
            parts[any(all(point[abs(x)] == (x > 0) for x in c[::-1]) for c in cubes)].append(model)
        self._models = parts[False]
        return parts[True]

    def end(self, has_refuted: bool) -> str:
        return self._rewriter.forget() if self._problem.kept is None else ""


def _solver_for(problem: Problem, cube: Cube) -> _ByLookahead | _ByRows:
    if problem.tester is None:
        return _ByLookahead(problem, cube)
    kept = Solvers() if problem.kept is None else problem.kept
    if (worker := (os.getpid(), threading.get_ident())) not in kept:
        kept.longs = kept.longs or LongClauses(problem.cnf, problem.tester.order)
        kept[worker] = _ByRows(problem, problem.tester, kept.longs)
    return kept[worker]


def conquer_cube(problem: Problem, task: OpenCube, *, brief: bool) -> tuple[Outcome, int]:
    """Refute sub-cubes, depth first, with one incremental solver. Returns the work done too."""
    search = _solver_for(problem, task.cube)
    stack, closed, lines = [task.cube], list[Cube](), list[str]()
    cutoff, model, work, turns = task.cutoff, None, 0, 0
    work_before, conflicts_before = search.work, search.solver.count("conflicts")
    budget = _TASK_WORK_A_CONFLICT * problem.conflicts + search.budget
    budget //= _BRIEF_TASKS if brief else 1
    while stack and model is None and work < budget:
        cube = stack.pop()
        literal, free = search.split(cube)
        satisfiable = None
        if free <= cutoff:
            before = search.solver.count("conflicts")
            satisfiable = search.solve(cube)
            if satisfiable is None:
                cutoff = _SHRINK * min(cutoff, free + 1)
            elif 2 * (search.solver.count("conflicts") - before) < problem.conflicts:
                cutoff *= _GROW
        lines.append(search.new_lines())
        if satisfiable is None:
            stack += [(*cube, -literal), (*cube, literal)] if literal else [cube]
        elif satisfiable:
            model = search.model()
        else:
            closed.append(cube)
            if problem.proof and cube:
                lines.append(f"{problem.numbering.text(negated(cube))}0\n")
        turns += 1
        work = search.work - work_before + 200 * PYTHON_STEP * turns
    lines.append(search.end(bool(closed)))
    still_open = [OpenCube(cube, cutoff) for cube in stack]
    conflicts = search.solver.count("conflicts") - conflicts_before
    outcome = Outcome(model, closed, still_open, "".join(lines), conflicts)
    if isinstance(search, _ByRows):
        outcome = outcome._replace(test_pays=search.canonical.pays(), listed=search.listed(closed))
    return outcome, work
