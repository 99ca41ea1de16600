"""A run on a formula with an objective."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symssc._api.fields import fields_of
from symssc._api.proof import write_proof
from symssc._backends.run import Run
from symssc._optimisation.loop import optimise
from symssc._optimisation.probes import Decide
from symssc._proofs.answer import Answer
from symssc._scheduling.child import LimitReached
from symssc._terms.objective import Objective
from symssc._terms.options import TARGET_REACHED


def optimum(run: Run, decide: Decide, write: Callable[[str], object]) -> dict[str, Any]:
    """Returns the fields of the result. Those of each better solution go out as it is found."""
    formula, options, notify = run.formula, run.options, run.notify
    best: dict[str, Any] = {}
    objective = formula._objective or Objective()

    def relay(kind: str, value: Any) -> None:
        if kind == "solution":
            best.update(fields_of(value[0], formula), objective=value[1])
            best["_assurance"] = "the solution and its cost, against the input"
            best["falsified"] = [
                formula._numbering.outer(c) for c in objective.falsified(value[0].model)
            ]
            notify("bounds", best)
            if options.target is not None and objective.sign * (value[1] - options.target) <= 0:
                raise LimitReached(TARGET_REACHED)
        elif kind == "bound":
            notify("bounds", {"bound": value})
        else:
            notify(kind, value)

    outcome = optimise(run._replace(notify=relay), decide)
    if isinstance(outcome, Answer):
        refutation, fields, solution = outcome, fields_of(outcome, formula), None
    else:
        refutation, solution = outcome.refutation, outcome.solution
        fields = fields_of(refutation, formula)
        fields |= {"status": "SAT", "optimal": True, "_model": best["_model"]}
        fields["objective"] = fields["bound"] = best["objective"]
        if options.check:
            fields["_assurance"] = f"the solution and its cost, and {fields['_assurance']}"
    if options.proof:
        model = solution and solution.model
        fields["proof_statistics"] = write_proof(formula, refutation.proof, options, write, model)
    return fields
