"""One task of cube-and-conquer: a bounded attempt on one cube, in any process."""

from __future__ import annotations

from typing import NamedTuple

from symssc._checker.cubes import Cube, follows_under
from symssc._kernel import Cadical, Cnf, LemmaRewriter, Numbering, Propagator
from symssc._proofs.steps import Writer, negated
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


class Problem(NamedTuple):
    cnf: Cnf
    numbering: Numbering | None  # if a proof is wanted
    seed: int
    conflicts: int  # a cube that outlasts this many is split
    check: bool


class OpenCube(NamedTuple):
    cube: Cube
    # A cube with more free variables is split without trying it, since the like have failed.
    cutoff: float


class Outcome(NamedTuple):
    model: bytes | None
    closed: list[Cube]  # the proof derives the clause that each falsifies
    open: list[OpenCube]
    proof: str
    conflicts: int


def conquer_cube(problem: Problem, task: OpenCube, *, brief: bool) -> tuple[Outcome, int]:
    """Refute sub-cubes, depth first, with one incremental solver. Returns the work done too."""
    lines: list[str] = []
    writer = None if problem.numbering is None else Writer(problem.numbering, lines.append)
    outer = Propagator(problem.cnf)
    if not outer.assign(task.cube):
        _confirm(problem, task.cube, Cnf(0, pack([[]])))
        if writer:
            writer.add(negated(task.cube))
        return Outcome(None, [task.cube], [], "".join(lines), 0), problem.cnf.size
    cnf, _ = outer.residual(False)
    state = Propagator(cnf)
    solver = Cadical(cnf, seed=problem.seed, proof=bool(writer), many_calls=True)
    rewriter = writer and LemmaRewriter(writer.numbering, task.cube)
    stack: list[Cube] = [()]
    closed: list[Cube] = []
    cutoff, model, work, turns = task.cutoff, None, 0, 0
    budget = _TASK_WORK_A_CONFLICT * problem.conflicts + _TASK_PASSES * cnf.size
    budget //= _BRIEF_TASKS if brief else 1
    while stack and model is None and work < budget:
        cube = stack.pop()
        state.undo(0)
        literal, free = state.best_split() if state.assign(cube) else (0, 0)
        satisfiable = None
        if free <= cutoff:
            before = solver.count("conflicts")
            satisfiable = solver.solve(cube, problem.conflicts)
            if rewriter:
                lines.append(rewriter.feed(solver.new_proof()))
            if satisfiable is None:
                cutoff = _SHRINK * min(cutoff, free + 1)
            elif 2 * (solver.count("conflicts") - before) < problem.conflicts:
                cutoff *= _GROW
        if satisfiable is None:
            stack += [(*cube, -literal), (*cube, literal)] if literal else [cube]
        elif satisfiable:
            model = with_literals(solver.model(cnf.variables), outer.trail())
        else:
            closed.append(task.cube + cube)
            if writer:
                writer.add(negated(closed[-1]))
        turns += 1
        work = effort(solver) + state.work + 200 * PYTHON_STEP * turns
    if closed:
        _confirm(problem, task.cube, cnf)
    if rewriter:
        lines.append(rewriter.forget())
    still_open = [OpenCube(task.cube + cube, cutoff) for cube in stack]
    return Outcome(model, closed, still_open, "".join(lines), solver.count("conflicts")), work


def _confirm(problem: Problem, cube: Cube, remainder: Cnf) -> None:
    if problem.check and not follows_under(problem.cnf.packed(), cube, remainder.packed()):
        raise InternalError("the formula that was refuted under a cube does not follow")
