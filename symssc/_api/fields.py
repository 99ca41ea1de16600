"""What a `Result` says of an answer."""

from __future__ import annotations

from typing import Any

from symssc._proofs.answer import Answer
from symssc._proofs.steps import trusts_a_search
from symssc._terms.formula import Formula


def fields_of(answer: Answer, formula: Formula) -> dict[str, Any]:
    statistics = ("engine", "canon", "clusters", "group_order", "points", "conflicts")
    status = "UNSAT" if answer.model is None else "SAT"
    trusted = answer.trusted
    return {
        "status": status,
        "checked": answer.is_confirmed and (trusted is None or trusted.is_audited),
        "recovered": answer.is_recovered,
        "partial": answer.is_partial,
        "optimal": False,
        "_model": None if answer.model is None else (formula._numbering, answer.model),
        "_own": formula._own,
        "_assurance": _assurance(answer),
        **{name: getattr(answer, name) for name in statistics},
    }


def _assurance(answer: Answer) -> str:
    if answer.model is not None:
        return "the model, against the input"
    if not answer.is_confirmed:
        return "nothing, as asked"
    trusted = [answer.trusted.search] if answer.trusted else []
    trusted += ["CDCL's searches at smaller sizes"] * (trusts_a_search in answer.steps)
    return f"symssc's own steps; trusted: {', and '.join(trusted) or 'nothing'}"
