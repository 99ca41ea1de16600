"""What the formula's XOR constraints decide: alone, or beside a bound on a count."""

from __future__ import annotations

from collections import Counter

from symssc._backends.run import Run
from symssc._kernel import Propagator
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.reduction import Reduction
from symssc._terms.linear import System
from symssc._terms.switches import is_on
from symssc._terms.systems import joined, parted
from symssc._terms.work import PYTHON_STEP, Task
from symssc._xor.elimination import Equation, nearest_solution
from symssc._xor.tseitin import find_tseitin

# Of the cardinality constraints, the longest few are tried as bounds.
_BOUNDS = 2


def xor_reasoning(reduction: Reduction, run: Run) -> Task[Answer | Reduction | None]:
    """Equations that contradict each other give a Tseitin formula, which symmetry refutes."""
    system = reduction.system
    state = Propagator(joined(system))
    if not state.consistent:
        return reduction.lift(Answer("propagation"))
    cnf = parted(state.residual(False)[0]).cnf if state.level else system.cnf
    equations = cnf.linear_part()[0]
    yield 10 * cnf.size
    if (part := (yield from find_tseitin(cnf, equations))) and is_on("Tseitin copy"):
        return reduction.then(*part)
    answer = yield from _with_bound(system, equations, set(state.trail()), run)
    return answer and reduction.lift(answer)


def _with_bound(system: System, equations: list[Equation], fixed: set[int], run: Run) -> Attempt:
    counts = [constraint for constraint in system.linear if len(set(constraint.weights)) == 1]
    if not counts or not equations or run.options.plain_dsr or not is_on("decoding"):
        return None
    from symssc._xor.decoding import Code

    held = {variable for variables, _ in equations for variable in variables}
    counts = [
        c for c in counts if 2 * len(held.intersection(map(abs, c.literals))) > len(c.literals)
    ]
    for constraint in sorted(counts, key=lambda c: (-len(c.literals), c.slack))[:_BOUNDS]:
        code = Code(equations, system.cnf.variables, constraint, fixed)
        if not (yield from code.plan()):
            continue
        run.progress("counting")
        word = yield from code.light_word()
        if word is None:
            return Answer("counting", steps=code.refutation())
        if answer := (yield from _model(system, equations, word, run)):
            return answer
    return None


def _model(system: System, equations: list[Equation], literals: list[int], run: Run) -> Attempt:
    from symssc._xor.completion import completed

    units = [([abs(literal)], literal > 0) for literal in literals]
    # Elimination cannot pause, so its usual work is paid beforehand.
    yield len(equations) * (20 * PYTHON_STEP + len(equations) // 10)
    point = nearest_solution([*equations, *units], system.cnf.variables)
    if point is None:
        return None
    # A gate inside an XOR is in fewer equations than the inputs, whose values decide it.
    uses = Counter(variable for variables, _ in equations for variable in variables)
    values = [*literals, *(v if point[v] else -v for v, _ in uses.most_common())]
    model = yield from completed(system, values, run.options.seed)
    return Answer("counting", model) if model else None
