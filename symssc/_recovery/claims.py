"""From clauses back to a linear constraint that they encode."""

from __future__ import annotations

from collections.abc import Sequence

from symssc._recovery.adder_proof import by_adders
from symssc._recovery.cdcl_proof import by_refutation
from symssc._recovery.proof import Proof
from symssc._terms.linear import Linear
from symssc._terms.switches import is_on
from symssc._terms.work import Task


def prove(clauses: Sequence[list[int]], claim: Linear) -> Task[Proof | None]:
    """None if the claim is false or too large. It may take very long, so callers set a limit."""
    variables = max(max(map(abs, part), default=0) for part in [*clauses, claim.literals])
    if claim.bound <= 0:
        return Proof(claim, variables, 0, lambda template: template.implied(claim))
    if claim.slack < 0:
        return None
    if (proof := (yield from by_adders(clauses, variables, claim))) and is_on("proof by adders"):
        return proof
    return (yield from by_refutation(clauses, variables, claim)) if is_on("proof by CDCL") else None
