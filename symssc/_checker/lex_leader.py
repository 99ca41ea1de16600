"""Checks a block of lex-leader constraints, and adds their clauses.

Compare models by the order's literals, true before false. Each permutation takes models to models,
so none of them improves the best model, and that is all the added clauses say.
"""

from __future__ import annotations

from itertools import islice

from symssc._checker.lines import Rejected, number_lists, permutation, require
from symssc._checker_kernel import Rules
from symssc._terms.formula import pack


class LexLeaders:
    def __init__(self, rules: Rules, text: bytes) -> None:
        self._rules = rules
        (self._order,) = number_lists(text, 1)
        self._rank = {abs(literal): i for i, literal in enumerate(self._order)}
        require(len(self._rank) == len(self._order), "the order names a variable twice")
        for variable in self._rank:
            rules.is_fresh(variable)  # from here on it is not
        self._permutations: list[dict[int, int]] = []
        self._clauses: list[list[list[int]]] = []  # of each permutation

    def read(self, letter: bytes, text: bytes) -> None:
        if letter == b"g":
            images = permutation(text)
            require(images.keys() <= self._rank.keys(), "the order lacks a moved variable")
            require(self._rules.keeps_models(images), "the permutation is no symmetry")
            self._permutations.append(images)
            self._clauses.append([])
        elif letter == b"x" and self._permutations:
            self._compare(self._permutations[-1], *number_lists(text, 2))
        else:
            raise Rejected("this line has no place here in a lex-leader block")

    def _compare(self, images: dict[int, int], compared: list[int], ties: list[int]) -> None:
        def image(literal: int) -> int:
            return images[literal] if literal > 0 else -images[-literal]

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
        self._rules.add_leaders(self._permutations, list(map(pack, self._clauses)))
