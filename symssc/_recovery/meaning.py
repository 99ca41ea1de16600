"""What an encoding block says about its inputs: a guess from samples, and then its proof."""

from __future__ import annotations

from symssc._kernel import EncodingBlock
from symssc._recovery.tree_proof import Proof, prove_by_states
from symssc._terms.linear import Linear
from symssc._terms.work import MILLISECOND, Task

# A guess asks a few questions an input, or some dozens with weights, each of which visits the
# block.
_VISITS_PER_INPUT = 300
# It is one call that cannot be paused.
LONGEST_GUESS = 300 * MILLISECOND
# Literals of a block that may be a chance piece of something else.
_SMALL = 1000
# A block with more is nearly always a slice of a circuit, and the guess is quadratic.
_MOST_INPUTS = 2000


class Meaning:
    """Constraints over a shape's local variables. Only those in `proofs` are verified."""

    def __init__(self, block: EncodingBlock, claims: list[Linear], fixed: list[int]) -> None:
        self.block, self.claims, self.fixed = block, claims, fixed
        self.proofs: dict[Linear, Proof] = {}
        self.is_refused = False
        self._proving = self._all_proofs()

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
        ones = (c for c in self.claims if c.is_at_most_one and not c.is_clause)
        return [-literal for claim in ones for literal in claim.literals]

    def prove(self, budget: int) -> Task[None]:
        """Go on with the proofs for about this much work."""
        for work in self._proving:
            yield work
            if (budget := budget - work) < 0:
                return

    def _all_proofs(self) -> Task[None]:
        for claim in self.claims:
            proof = yield from prove_by_states(self.block, claim)
            if proof is None:  # adders and modulo totalizers propagate too little
                from symssc._recovery.claims import prove

                if not (searched := (yield from prove(self.block.clauses(), claim))):
                    self.is_refused = True
                    return
                proof = searched.step
            self.proofs[claim] = proof


def meaning_of(
    block: EncodingBlock, seed: int, budget: int = LONGEST_GUESS
) -> Task[Meaning | None]:
    if not 0 < block.inputs <= _MOST_INPUTS:
        return None
    # Binary clauses cannot weigh, though one bit of a bitwise at-most-one may seem to.
    weighted = block.size > 2 * len(block)
    budget = min(_VISITS_PER_INPUT * (block.inputs + 10) * (block.size + 300), budget)
    guess, work = block.guess(weighted, budget, seed % 2**64)
    yield work
    if guess is None:
        return None
    literals, weights, least, most, fixed = guess
    terms = list(zip(weights, literals, strict=True))
    bounds = Linear.at_most(terms, most), Linear.at_least(terms, least)
    meaning = Meaning(block, [claim for claim in bounds if claim.bound > 0], fixed)
    if meaning.exclusive or (meaning.is_weighted and block.size < _SMALL):
        # Samples miss a few allowed points most often here, and a proof is cheap.
        yield from meaning.prove(budget)
        if meaning.is_refused:
            return None
    return meaning
