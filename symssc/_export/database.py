"""What VeriPB holds at each point of the proof, and what that propagates.

Our checker keeps a derived literal when its reason is deleted, and VeriPB does not. So before any
deletion, each such fact is stated as a unit clause, and those stay.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set

from symssc._checker.lines import require
from symssc._export.proof import UNUSED, Goal, Proof, clause, name, spelled
from symssc._terms.formula import Formula
from symssc._terms.linear import Linear

# Each moved variable's image.
Images = Mapping[int, int]


def image_of(images: Images, literal: int) -> int:
    return images.get(literal, literal) if literal > 0 else -images.get(-literal, -literal)


def permuted(images: Images, constraint: Linear) -> Linear:
    terms = [(weight, image_of(images, literal)) for weight, literal in constraint.terms]
    return Linear.at_least(terms, constraint.bound)


class Database:
    """Equal linear constraints share one number in VeriPB, by which a proof goal names them."""

    def __init__(self, formula: Formula, proof: Proof) -> None:
        self.proof = proof
        self.clauses = proof.clauses
        self.clauses.load(formula._numbering.packed(formula._cnf))
        self.secured = 0  # how many facts have been stated
        self._facts: set[int] = set()
        self._numbered: list[Linear | None] = []  # as the certificate numbers them
        self._copies: Counter[Linear] = Counter()
        self.numbers: dict[Linear, int] = {}
        self._occurrences: dict[int, dict[Linear, None]] = {}
        self._unlisted: list[Linear] = []  # many proofs never need their occurrences
        self._unpropagated: list[Linear] = []
        repeats = []
        for weights, literals, bound in formula._linear:
            self.clauses.last_id += 1
            constraint = Linear(weights, tuple(formula._numbering.outer(literals)), bound)
            if constraint in self.numbers:
                repeats.append(self.clauses.last_id)
            self.add_linear(constraint, self.clauses.last_id)
        proof.delete(repeats)

    def add_linear(self, constraint: Linear, number: int) -> None:
        self._numbered.append(constraint)
        self._copies[constraint] += 1
        if constraint not in self.numbers:
            self.numbers[constraint] = number
            self._unlisted.append(constraint)
            self._unpropagated.append(constraint)

    def linear(self, number: int) -> Linear:
        found = self._numbered[number - 1] if 0 < number <= len(self._numbered) else None
        require(found is not None, f"there is no constraint {number}")
        assert found is not None
        return found

    def forget(self, numbers: Iterable[int]) -> None:
        self.secure_facts()
        gone = []
        for number in numbers:
            constraint = self.linear(number)
            self._numbered[number - 1] = None
            self._copies[constraint] -= 1
            if not self._copies[constraint]:
                del self._copies[constraint]
                gone.append(self.numbers.pop(constraint))
                for literal in constraint.literals:
                    self._occurrences.get(literal, {}).pop(constraint, None)
        self.proof.delete(gone)

    def restate(self, kept: Sequence[Linear]) -> None:
        """Once the clauses are restated, delete everything else."""
        numbers = {constraint: self.numbers[constraint] for constraint in kept}
        gone = [number for constraint, number in self.numbers.items() if constraint not in numbers]
        self.proof.delete([*self.clauses.end_restating(), *gone])
        freed = [c for c in numbers if c.bound > 0 and any(-x in self._facts for x in c.literals)]
        numbers.update(zip(freed, self.proof.renewed([numbers[c] for c in freed]), strict=True))
        self.secured, self._facts, self._numbered, self._copies = 0, set(), [], Counter()
        self.numbers, self._occurrences, self._unlisted, self._unpropagated = {}, {}, [], []
        for constraint in kept:
            self.add_linear(constraint, numbers[constraint])

    def holding(self, literals: Iterable[int]) -> list[Linear]:
        """The linear constraints that hold any of the literals."""
        found: dict[Linear, None] = {}
        for literal in literals:
            while self._unlisted:
                if (constraint := self._unlisted.pop()) in self.numbers:
                    for held in constraint.literals:
                        self._occurrences.setdefault(held, {})[constraint] = None
            found |= self._occurrences.get(literal, {})
        return list(found)

    def _forced(self, constraints: Iterable[Linear], true: Set[int]) -> list[int] | None:
        """What the constraints propagate, given the facts and `true`. None on a conflict."""
        forced = []
        for constraint in constraints:
            rest = self.shortened(constraint, true)
            if (slack := rest.slack) < 0:
                return None
            if max(rest.weights, default=0) > slack:
                forced += [literal for weight, literal in rest.terms if weight > slack]
        return forced

    def secure_facts(self) -> None:
        while not self.clauses.contradictory:
            facts = self.clauses.facts(self.secured)
            self.secured += len(facts)
            self._facts.update(facts)
            for literal in facts:
                self._state(literal)
            touched = [*self._unpropagated, *self.holding([-literal for literal in facts])]
            self._unpropagated = []
            forced = self._forced(touched, set())
            if forced is None:
                self.clauses.add([], 0)
            elif not forced:
                return
            for literal in forced or ():
                self._state(literal)

    def _state(self, literal: int) -> None:
        if not self.clauses.has([literal]):
            self.clauses.add([literal], self.proof.rup(clause(name(literal))))

    def consequences(self, literals: Sequence[int]) -> set[int] | None:
        """The literals and what they propagate, without the facts. None on a conflict."""
        self.secure_facts()
        true: set[int] = set()
        while (found := self.clauses.consequences([*true, *literals])) is not None:
            touched = self.holding([-literal for literal in found if literal not in true])
            true.update(found)
            forced = self._forced(touched, true)
            if not forced:
                return None if forced is None else true
            literals = forced
        return None

    def shortened(self, constraint: Linear, true: Set[int]) -> Linear:
        """What is left of it, given the facts and `true`."""
        facts = self._facts
        if not facts and not true:
            return constraint
        weights, literals, bound = [], [], constraint.bound
        for weight, literal in constraint.terms:
            if literal in facts or literal in true:
                bound -= weight
            elif -literal not in facts and -literal not in true:
                weights.append(weight)
                literals.append(literal)
        return Linear(tuple(weights), tuple(literals), bound)

    def twin(self, constraint: Linear, true: Set[int]) -> int | None:
        """The number of a constraint of which the same is left, if propagation may not do."""
        rest = self.shortened(constraint, true)
        if rest.bound <= 0 or rest.slack <= 0 or rest.is_clause:
            return None
        if rest in self.numbers:
            return self.numbers[rest]
        for held in self.holding(rest.literals[:1]) if self._facts or true else ():
            if len(held.literals) >= len(rest.literals) and self.shortened(held, true) == rest:
                return self.numbers[held]
        return None

    def goals(
        self, images: Iterable[tuple[int, Linear, Linear]], assumed: Sequence[int]
    ) -> list[Goal]:
        """Subproofs for the images that are held only up to assigned literals.

        Each comes with the number and the content of its original. Naming a goal that VeriPB has
        not raised is an error, so those are left out.
        """
        raised = [
            (number, image)
            for number, original, image in images
            if image not in self.numbers and not _implies(original, image)
        ]
        true = self.consequences(assumed) if raised else None
        if true is None:
            return []
        twins = [(number, self.twin(image, true)) for number, image in raised]
        return [Goal(number, twin) for number, twin in twins if twin]

    def add_implied(self, constraint: Linear) -> None:
        self.secure_facts()
        if constraint in self.numbers:
            return self.add_linear(constraint, self.numbers[constraint])
        if twin := self.twin(constraint, set()):
            # Format 1.2 has no proof by contradiction, but a witness need not change anything.
            number = self.proof.red(spelled(constraint), {UNUSED: "0"}, [Goal("#1", twin)])
        else:
            number = self.proof.rup(spelled(constraint))
        return self.add_linear(constraint, self.proof.keep(number))


def _implies(first: Linear, second: Linear) -> bool:
    """By adding literal axioms and saturating."""
    weights = dict(zip(second.literals, second.weights, strict=True))
    kept = ((weight, weights.get(literal, 0)) for weight, literal in first.terms)
    lost = sum(weight - other for weight, other in kept if other < min(weight, second.bound))
    return first.bound - lost >= second.bound
