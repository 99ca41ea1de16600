"""OR-Tools' CP-SAT on the user's own model, through CPMpy's interface to it."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import _BoolVarImpl, _IntVarImpl

from symssc._scheduling.child import Notify
from symssc.cpmpy._expressions import leaves, name_of, parts_of
from symssc.cpmpy._model import Goal, Values

# On these kinds CPMpy's rewriting loses no solution, by the tests: anywhere, or if they must hold.
_SOUND = {"and", "or", "->", "not", "==", "!=", "<", "<=", ">", ">=", "ite", "xor", "sum", "wsum"}
_SOUND |= {"sub", "-", "mul", "div", "mod", "abs", "pow", "extreme", "element", "count", "among"}
_SOUND |= {"nvalue", "alldifferent", "allequal", "alldifferent_lists", "gcc", "indomain", "table"}
_SOUND |= {"negative_table", "automaton", "precedence", "ordered", "NotInDomain", "channelValue"}
_SOUND_IF_POSTED = {"inverse", "circuit", "subcircuit", "cumulative", "no_overlap", "no_overlap2d"}
_SOUND_IF_POSTED |= {"reservoir"}
# CP-SAT's bounds are floating-point numbers, which are whole and exact below this.
_EXACT = 2**50


class Question(NamedTuple):
    constraints: Sequence[Any]
    variables: Sequence[Any]
    goal: Goal | None
    assumptions: Sequence[Any]
    hint: Values
    workers: int
    seed: int


def is_trusted(question: Question) -> bool:
    """Whether its refutations and bounds are about the user's model."""
    stack = [(_repaired(constraint), True) for constraint in question.constraints]
    stack.append((question.goal and question.goal.expression, False))
    seen: set[int] = set()
    while stack:
        item, is_posted = stack.pop()
        if not isinstance(item, Expression) or hasattr(item, "lb") or (id(item) in seen):
            continue
        seen.update([id(item)] * (not is_posted))
        if name_of(item) is None or (parts := parts_of(item)) is None:
            if item.name == "boolval":
                continue
            return False
        if parts.kind not in _SOUND and not (is_posted and parts.kind in _SOUND_IF_POSTED):
            return False
        values = list(item.args[1]) if parts.kind in ("gcc", "among") else []
        if len(set(values)) < len(values) or (parts.kind == "cumulative" and parts.constants[0]):
            return False
        if item.has_subexpr():
            stack += [(each, is_posted and parts.kind == "and") for each in leaves(item.args)]
    return True


def _repaired(constraint: Any) -> Any:
    """The XCSP3 loader's class has a wrong decomposition, and mostly means CPMpy's own."""
    if type(constraint).__name__ == "DynamicCumulative":
        starts, durations, ends, demands, capacity = constraint.args
        if all(_least(demand) >= 0 for demand in demands):
            return cp.Cumulative(starts, durations, ends, demands, capacity)
    return constraint


def _least(item: Any) -> int:
    return int(getattr(item, "lb", -1 if isinstance(item, Expression) else item))


def posted(question: Question) -> Any:
    """CPMpy's solver object."""
    _reserve_names(question.variables)
    solver = cp.SolverLookup.get("ortools")
    solver += list(map(_repaired, question.constraints))
    if question.goal is not None:
        solver.objective(question.goal.expression, question.goal.sign > 0)
    return solver


def search(question: Question, notify: Notify) -> tuple[bool, list[int]]:
    """Sends each solution and each bound on the cost. Returns whether it is done, and a core."""
    from ortools.sat.python import cp_model

    solver, goal = posted(question), question.goal
    own = {variable.name: variable for variable in question.variables}
    native = {name: solver.solver_var(variable) for name, variable in own.items()}
    if hinted := [name for name in question.hint if name in own]:
        solver.solution_hint(
            [own[name] for name in hinted], [question.hint[name] for name in hinted]
        )

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            notify("solution", {name: self.value(each) for name, each in native.items()})

    def report_bound(bound: float) -> None:
        if goal is not None and abs(bound) < _EXACT:
            notify("bound", math.floor(goal.sign * bound + 0.25))

    solver.ort_solver.best_bound_callback = report_bound
    has_solution = solver.solve(
        assumptions=question.assumptions or None,
        solution_callback=Reporter(),
        num_workers=question.workers,
        random_seed=(question.seed + 1) % 2**31,  # by default its own, which users compare with
        catch_sigint_signal=False,
    )
    status = solver.status().exitstatus.name
    core = (
        set(map(id, solver.get_core()))
        if status == "UNSATISFIABLE" and question.assumptions
        else ()
    )
    is_done = status in ("OPTIMAL", "UNSATISFIABLE") or (has_solution and goal is None)
    return is_done, [i for i, each in enumerate(question.assumptions) if id(each) in core]


def _reserve_names(variables: Sequence[Any]) -> None:
    """CPMpy numbers its helpers from a counter, which knows nothing of a model from elsewhere."""
    for kind, prefix in (_BoolVarImpl, "BV"), (_IntVarImpl, "IV"):
        numbers = (re.fullmatch(f"{prefix}([0-9]+)", variable.name) for variable in variables)
        kind.counter = max([kind.counter, *[int(number[1]) + 1 for number in numbers if number]])
