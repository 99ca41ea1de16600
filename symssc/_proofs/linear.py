"""The steps of version 2, which reason about linear constraints by cutting planes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from symssc._kernel import Cnf, LemmaRewriter, Numbering
from symssc._terms.formula import clause_text
from symssc._terms.linear import Linear, System

# A known constraint, an implied clause, a literal's lower bound of 0, or an operation.
_Word = Linear | list[int] | int | str


class Cut(NamedTuple):
    """A constraint, computed exactly, and how it follows, in reverse Polish notation."""

    constraint: Linear
    words: list[_Word]

    @classmethod
    def known(cls, constraint: Linear) -> Cut:
        """One of the formula, or one that an earlier step has added."""
        return cls(constraint, [constraint])

    @classmethod
    def clause(cls, literals: Iterable[int]) -> Cut:
        """One that follows by propagation."""
        clause = list(dict.fromkeys(literals))
        return cls(Linear.of_clause(clause), [clause])

    @classmethod
    def axiom(cls, literal: int) -> Cut:
        return cls(Linear((1,), (literal,), 0), [literal])

    @classmethod
    def total(cls, multiples: Iterable[tuple[int, Cut]], result: Linear | None = None) -> Cut:
        """A caller who knows what the sum implies saves adding it up."""
        terms: list[tuple[int, int]] = []
        words: list[_Word] = []
        bound = 0
        for index, (factor, cut) in enumerate(multiples):
            assert factor > 0
            if result is None:
                terms += [(factor * weight, literal) for weight, literal in cut.constraint.terms]
                bound += factor * cut.constraint.bound
            words += [*cut.words, *[f"*{factor}"] * (factor > 1), *["+"] * (index > 0)]
        return cls(result or Linear.at_least(terms, bound), words)

    @classmethod
    def sum_giving(cls, known: Sequence[Linear], constraint: Linear) -> Cut:
        return cls.total([(1, cls.known(each)) for each in known], constraint)

    def divided(self, divisor: int) -> Cut:
        """Rounded up."""
        assert divisor > 0
        weights, literals, bound = self.constraint
        rounded = tuple([-(-weight // divisor) for weight in weights])
        return Cut(Linear(rounded, literals, -(-bound // divisor)), [*self.words, f"/{divisor}"])

    def saturated(self) -> Cut:
        bound = self.constraint.bound
        terms = ((min(weight, max(bound, 0)), literal) for weight, literal in self.constraint.terms)
        return Cut(Linear.at_least(terms, bound), [*self.words, "s"])


def unguarded(guarded: Linear, guard: int, constraint: Linear) -> Cut:
    """The constraint that a guard was defined by, once that literal is implied."""
    return Cut.total([(1, Cut.known(guarded)), (constraint.bound, Cut.clause([guard]))])


def _if_true(constraint: Linear, condition: int) -> Linear:
    """Quick in the usual case that the condition's variable comes last."""
    weights, literals, bound = constraint
    if bound > 0 and literals and abs(literals[-1]) < abs(condition):
        return Linear((*weights, bound), (*literals, -condition), bound)
    return constraint.if_true(condition)


class _Lines:
    """Numbers the constraints as the checker does, so that steps can name them by content."""

    def __init__(
        self,
        text: Callable[[Sequence[int]], str],
        write: Callable[[str], object],
        given: Sequence[Linear],
    ) -> None:
        self._text, self._write = text, write
        self._start_with(given)

    def _start_with(self, constraints: Sequence[Linear]) -> None:
        self._numbers = {constraint: number for number, constraint in enumerate(constraints, 1)}
        self._count = len(constraints)

    def _name(self, number: int) -> str:
        return str(number)

    def number(self, constraint: Linear) -> int:
        return self._numbers[constraint]

    def knows(self, constraint: Linear) -> bool:
        return constraint in self._numbers

    def _added(self, constraint: Linear) -> Linear:
        self._count += 1
        self._numbers[constraint] = self._count
        return constraint

    def _spelled(self, constraint: Linear) -> str:
        terms = zip(constraint.weights, self._text(constraint.literals).split(), strict=True)
        return f"{constraint.bound} {''.join([f'{weight} {name} ' for weight, name in terms])}0"

    def _word(self, word: _Word) -> str:
        if isinstance(word, Linear):
            return self._name(self._numbers[word])
        if isinstance(word, list):
            return f"( {self._text(word)})"
        return word if isinstance(word, str) else f"x{self._text([word]).strip()}"

    def implied(self, constraint: Linear) -> Linear:
        """Add a constraint whose negation propagates to a conflict."""
        self._write(f"k {self._spelled(constraint)}\n")
        return self._added(constraint)

    def define(self, literal: int, constraint: Linear) -> tuple[Linear, Linear]:
        """Let a new variable's literal say whether the constraint holds. Adds both directions."""
        self._write(f"t {self._text([literal])}{self._spelled(constraint)}\n")
        forward = _if_true(constraint, literal)
        backward = _if_true(constraint.negation(), -literal)
        return self._added(forward), self._added(backward)

    def derive(self, cut: Cut, weaker: Linear | None = None) -> Linear:
        """Add the cut's constraint, or one that adding literal axioms to it gives."""
        constraint = cut.constraint if weaker is None else weaker
        self._write(f"a {' '.join(map(self._word, cut.words))} = {self._spelled(constraint)}\n")
        return self._added(constraint)


class Template(_Lines):
    """Steps over local variables, spelled once and then replayed for each copy of a shape.

    `given` are the known constraints that the steps use, and `results` those that they leave.
    """

    def __init__(self, given: Sequence[Linear] = ()) -> None:
        self.lines: list[str] = []
        self.given = given
        self.results: list[Linear] = []
        self._closed = len(given)
        super().__init__(self._fields, self.lines.append, given)

    @staticmethod
    def _fields(literals: Sequence[int]) -> str:
        return "".join([f"{{0[{2 * x if x > 0 else 1 - 2 * x}]}} " for x in literals])

    def _name(self, number: int) -> str:
        return f"{{1[{number}]}}"

    def clause(self, clause: Sequence[int]) -> None:
        self._write(f"{self._text(clause)}0\n")

    def clause_by_sum(self, clause: Sequence[int], numbers: Sequence[int], weight: int) -> None:
        """These constraints add up to it, if each of its literals may weigh so much."""
        text = self._text(clause)
        if len(numbers) > 1:
            self._count += 1
            first, *others = map(self._name, numbers)
            terms = text.replace("{0", f"{weight} {{0")
            self._write(f"a {first} {' + '.join(others)} + = 1 {terms}0\n")
        self._write(f"{text}0\n")

    def delete(self, clause: Sequence[int]) -> None:
        self._write(f"d {self._text(clause)}0\n")

    def lemmas(self, proof: Iterable[bytes], unless: int) -> None:
        """Conclude a literal from a refutation, in binary DRAT, of the clauses if it is false."""
        rewriter = LemmaRewriter(Cnf(0, b"").renumbered(0)[1], [-unless])
        text = f"{''.join(map(rewriter.feed, proof))}{unless} 0\n{rewriter.forget()}"
        words = text.replace("\n", "\n ").split(" ")
        spelled = {"d": "d ", "0\n": "0\n", "": ""}
        spelled |= {word: self._fields([int(word)]) for word in set(words) - set(spelled)}
        self._write("".join(map(spelled.__getitem__, words)))

    def close(self, results: Iterable[Linear] = ()) -> None:
        """Forget every constraint that the steps so far have added, but for these."""
        doubtful = {*range(self._closed + 1, self._count + 1), *map(self.number, self.results)}
        self.results, self._closed = list(results), self._count
        rest = sorted(doubtful - set(map(self.number, self.results)))
        if rest:
            self._write(f"z {' '.join(map(self._name, rest))} 0\n")


def renamed(constraint: Linear, names: Sequence[int]) -> Linear:
    """With each variable v replaced by the literal names[v]."""
    terms = ((w, names[x] if x > 0 else -names[-x]) for w, x in constraint.terms)
    return Linear.at_least(terms, constraint.bound)


class LinearWriter(_Lines):
    def __init__(
        self, numbering: Numbering, write: Callable[[str], object], given: Sequence[Linear]
    ) -> None:
        super().__init__(numbering.text, write, given)
        self._numbering, self._last_scratch = numbering, 0
        self.lasting: Sequence[Linear] = ()  # known constraints that outlive restatements

    def scratch(self, count: int, top: int) -> range:
        """Variables above `top` that no call has given out since the last restatement."""
        first = max(top, self._last_scratch) + 1
        self._last_scratch = first + count - 1
        return range(first, first + count)

    def replay(self, template: Template, names: Sequence[int]) -> list[Linear]:
        """Write its steps, with the literal names[v] for each variable v. Returns its results."""
        literals = ["", "", *self._text([y for x in names[1:] for y in (x, -x)]).split()]
        first = self._count + 1
        self._count += template._count - len(template.given)
        numbers = [0, *[self._numbers[renamed(c, names)] for c in template.given]]
        numbers += range(first, self._count + 1)
        self._write("".join(template.lines).format(literals, numbers))
        results = [renamed(result, names) for result in template.results]
        for local, result in zip(template.results, results, strict=True):
            self._numbers[result] = numbers[template.number(local)]
        return results

    def forget(self, constraints: Iterable[Linear]) -> None:
        numbers = [self._numbers.pop(constraint) for constraint in dict.fromkeys(constraints)]
        self._write(f"z {''.join([f'{number} ' for number in numbers])}0\n")

    @contextmanager
    def scope(self) -> Iterator[None]:
        """The constraints that are added within are forgotten at its end."""
        before, count = dict(self._numbers), self._count
        yield
        self.forget([c for c, number in self._numbers.items() if number > count])
        self._numbers = before

    @contextmanager
    def subproof(
        self, assumed: Linear, symmetries: Sequence[Mapping[int, int]], lemmas: Sequence[Linear]
    ) -> Iterator[None]:
        """The steps within refute the assumption. The lemmas are its negation, and the images."""
        outer = dict(vars(self), _numbers=dict(self._numbers))
        self._write(f"i {self._spelled(assumed)}\n")
        self._added(assumed)
        self.lasting = ()
        yield
        vars(self).update(outer)
        for images in symmetries:
            self._write(f"g {self._text([x for move in images.items() for x in move])}0\n")
        self._write("e 0\n")
        for lemma in lemmas:
            self._added(lemma)

    def restate(self, system: System) -> None:
        """Go on with this formula alone. Its clauses are implied, and its constraints known."""
        kept = [*system.linear, *self.lasting]
        self._write(f"b {''.join([f'{self._numbers[c]} ' for c in kept])}0\n")
        for text in clause_text(system.cnf, self._numbering):
            self._write(text)
        self._write("e 0\n")
        self._start_with(kept)
        self._last_scratch = 0
