"""Checks a block of lex-leader constraints, and adds their clauses.

Compare models by the order's literals, true before false. Each permutation takes models to models,
so none of them improves the best model, and that is all the added clauses say.
"""

from __future__ import annotations

from functools import partial
from itertools import islice

from symssc._checker.lines import Rejected, number_lists, permutation, require
from symssc._checker_kernel import Leaders, Rules
from symssc._terms.formula import pack
from symssc._terms.permutations import conjugate, image_of


class Permutations:
    """The part of a block that needs no formula: its order, its permutations and its `m` lines."""

    def __init__(self, text: bytes) -> None:
        (self.order,) = number_lists(text, 1)
        self.rank = {abs(literal): i for i, literal in enumerate(self.order)}
        require(len(self.rank) == len(self.order), "the order names a variable twice")
        self.listed: list[dict[int, int]] = []
        self.words = Leaders(self.order)

    def read(self, letter: bytes, text: bytes) -> dict[int, int]:
        """A `g` line, or a `w` line."""
        if letter == b"g":
            images = permutation(text)
            require(images.keys() <= self.rank.keys(), "the order lacks a moved variable")
        else:
            (numbers,) = number_lists(text, 1)
            is_known = all(0 < number <= len(self.listed) for number in numbers)
            require(is_known and len(numbers) == 2, "expected two permutations of this block")
            images = conjugate(*(self.listed[number - 1] for number in numbers))
        self.listed.append(images)
        return images

    def feed(self, text: bytes, at: int) -> int:
        """Checks the `m` lines from there on. Returns where they end."""
        for images in self.listed[len(self.words) :]:
            self.words.add(images)
        return self.words.feed(text, at)


class LexLeaders:
    def __init__(self, rules: Rules, text: bytes) -> None:
        self._rules, self.permutations = rules, Permutations(text)
        self._order, self._rank = self.permutations.order, self.permutations.rank
        for variable in self._rank:
            rules.is_fresh(variable)  # from here on it is not
        self._clauses: list[list[list[int]]] = []  # of each permutation

    def read(self, letter: bytes, text: bytes) -> None:
        if letter == b"g" or (letter == b"w" and self._rules.version >= 4):
            images = self.permutations.read(letter, text)
            # A conjugate of symmetries is one.
            is_symmetry = letter == b"w" or self._rules.keeps_models(images)
            require(is_symmetry, "the permutation is no symmetry")
            self._clauses.append([])
        elif letter == b"x" and self._clauses:
            self._compare(self.permutations.listed[-1], *number_lists(text, 2))
        else:
            raise Rejected("this line has no place here in a lex-leader block")

    def feed(self, text: bytes, at: int) -> int:
        rules, words = self._rules, self.permutations.words
        before = rules.lines - words.lines
        try:
            end = self.permutations.feed(text, at)
        finally:
            rules.line = rules.lines = before + words.lines
        rules.letters.feed(text[at:end])
        return end

    def _compare(self, images: dict[int, int], compared: list[int], ties: list[int]) -> None:
        image = partial(image_of, images)

        def rank(literal: int) -> int:
            return self._rank[abs(literal)]

        moved = map(self._order.__getitem__, sorted(map(self._rank.__getitem__, images)))
        # The second half of a swap ties whenever the first does, so it is left out.
        needed = (x for x in moved if rank(image(x)) >= rank(x) or image(image(x)) != x)
        is_prefix = compared == list(islice(needed, len(compared)))
        require(is_prefix, "the compared literals skip or leave the order")
        require(len(ties) == len(compared) - 1, "expected one new variable fewer than literals")
        require(all(map(self._rules.is_fresh, ties)), "a variable for a tie is not new")
        clauses = self._clauses[-1]
        for i, literal in enumerate(compared):
            unless = [-ties[i - 1]] if i else []
            clauses.append([*unless, literal, -image(literal)])
            if i < len(ties):
                clauses += ([*unless, literal, ties[i]], [*unless, -image(literal), ties[i]])

    def end(self) -> None:
        """Only now, since the clauses break the symmetries that had to be checked."""
        clauses = [*map(pack, self._clauses), self.permutations.words.take_clauses()]
        self._rules.add_leaders(self.permutations.listed, clauses)
