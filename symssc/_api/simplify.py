"""A formula with its symmetry broken, whose models are models of the input."""

from __future__ import annotations

from symssc._backends.run import Run, running
from symssc._encodings.xors import without_xors
from symssc._kernel import Cnf
from symssc._optimisation.symmetry import with_leaders
from symssc._portfolio.confirmation import check_steps
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, derived, uses_linear_rules
from symssc._scheduling.child import Notify
from symssc._symmetry.breaking.fixing import symmetry_fixing
from symssc._symmetry.breaking.leaders import strong_lex_leaders
from symssc._terms.errors import InternalError
from symssc._terms.formula import Formula, occurring, pack
from symssc._terms.linear import System
from symssc._terms.objective import Objective
from symssc._terms.options import Options
from symssc._terms.work import finish

# The solver adds more, but it runs other searches beside, and the user's solver has only this.
_CLAUSES_A_LITERAL = 2


def simplified(formula: Formula, options: Options, notify: Notify) -> Formula:
    """It has a model if the input has, and the same optimum. New variables come last."""
    given, (formula, cost) = formula, formula._relaxed()
    start = without_xors(formula)
    if given._objective is None:
        with running(formula, options, notify) as run:
            system, steps = _broken(Reduction.of_system(start.system), run)
    else:
        room = _CLAUSES_A_LITERAL * start.system.size
        broken = finish(with_leaders(start.system, cost, options.seed, room))
        system, steps = broken.system, list(broken.steps)
    try:
        if options.check and steps is not None:
            check_steps(formula, [*start.steps, *steps], system, options)
        if options.check:  # the other way: each model of the output is one of the input
            check_steps(_in_place_of(formula, system), [], start.system, options)
    except InternalError as fault:
        notify("warning", f"{fault}; the symmetry is left unbroken")
        system = start.system
    result = _in_place_of(formula, system)
    if given._objective is not None:
        terms = zip([cost.unit * weight for weight in cost.weights], cost.literals, strict=True)
        plain = Objective.linear(terms, cost.least)._replace(sign=given._objective.sign)
        result._objective = given._objective if given._is_opb else plain
    return result


def _broken(start: Reduction, run: Run) -> tuple[System, list[Step] | None]:
    """The system, and the steps that derive it. A model, stated as units, needs none."""
    variables = start.cnf.variables
    fixed = finish(symmetry_fixing(start, run))
    if isinstance(fixed, Answer):
        if fixed.model is None:
            return System(Cnf(variables, pack([[]]))), list(fixed.steps)
        units = ([v if fixed.model[v] else -v] for v in range(1, variables + 1))
        return System(Cnf(variables, pack(units))), None
    room = _CLAUSES_A_LITERAL * start.system.size
    broken = finish(strong_lex_leaders(fixed[0], run, room)).reduction
    cnf, linear = broken.system
    lost = set(range(1, variables + 1)) - occurring(broken.system)
    # What the reduction has set or dropped gets a unit, so that no model needs translating.
    values = [[v if broken.rest[v] else -v] for v in sorted(lost)]
    steps: list[Step] = [*broken.steps, uses_linear_rules]
    steps += [lambda writer: writer.linear.restate(broken.system), derived(*values)]
    return System(cnf.extended(cnf.variables, pack(values), []), linear), steps


def _in_place_of(formula: Formula, system: System) -> Formula:
    result = formula._like(system.cnf, formula._numbering)
    result._linear = system.linear
    return result
