"""What one shape of group says about its inputs: a guess from samples, and then its proof."""

from __future__ import annotations

from symssc._kernel import ClauseGroup
from symssc._structure.recovery.states import Proof, prove_by_states
from symssc._terms.linear import Linear
from symssc._terms.work import MILLISECOND, Task, limited

# A guess asks a few questions an input, or some dozens with weights, each of which visits the
# group.
_VISITS_PER_INPUT = 300
# It is one call that cannot be paused.
LONGEST_GUESS = 300 * MILLISECOND


class Meaning:
    """Constraints over a shape's local variables. Only those in `proofs` are verified."""

    def __init__(self, group: ClauseGroup, claims: list[Linear], fixed: list[int]) -> None:
        self.group, self.claims, self.fixed = group, claims, fixed
        self.proofs: dict[Linear, Proof] = {}

    @property
    def is_proved(self) -> bool:
        return len(self.proofs) == len(self.claims)

    @property
    def is_clausal(self) -> bool:
        return all(claim.is_clause for claim in self.claims)

    @property
    def is_weighted(self) -> bool:
        return any(max(claim.weights) > 1 for claim in self.claims)

    @property
    def exclusive(self) -> list[int]:
        """The literals of its at-most-one constraint, if it has one."""
        ones = (c for c in self.claims if c.slack == 1 == max(c.weights) and not c.is_clause)
        return [-literal for claim in ones for literal in claim.literals]

    def propagate(self) -> Task[None]:
        for claim in self.claims:
            if claim not in self.proofs and (
                proof := (yield from prove_by_states(self.group, claim))
            ):
                self.proofs[claim] = proof

    def search(self, budget: int) -> Task[None]:
        """For the encodings whose propagation is too weak."""
        for claim in self.claims:
            if claim not in self.proofs:
                from symssc._structure.encoding.claims import prove

                if not (proof := (yield from limited(prove(self.group.clauses(), claim), budget))):
                    return
                self.proofs[claim] = proof.step


def meaning_of(group: ClauseGroup, seed: int, budget: int = LONGEST_GUESS) -> Task[Meaning | None]:
    if not group.inputs:
        return None
    # Binary clauses cannot weigh, though one bit of a bitwise at-most-one may seem to.
    weighted = group.size > 2 * len(group)
    budget = min(_VISITS_PER_INPUT * (group.inputs + 10) * (group.size + 300), budget)
    guess, work = group.guess(weighted, budget, seed % 2**64)
    yield work
    if guess is None:
        return None
    literals, weights, least, most, fixed = guess
    terms = list(zip(weights, literals, strict=True))
    bounds = Linear.at_most(terms, most), Linear.at_least(terms, least)
    meaning = Meaning(group, [claim for claim in bounds if claim.bound > 0], fixed)
    if meaning.exclusive:
        # Samples miss a few allowed pairs, as of an encoding's direct clauses, so settle it now.
        yield from meaning.propagate()
        yield from meaning.search(budget)
        if not meaning.is_proved:
            return None
    return meaning
