"""A list of models, and the claim that every model is symmetric to one of them.

The steps up to the first lex-leader block keep every model's shown part, and that block keeps the
best of each orbit. So if no model is left beside the listed ones, the claim holds.
"""

from __future__ import annotations

from array import array

from symssc._checker.lex_leader import LexLeaders
from symssc._checker.lines import number_lists, require
from symssc._checker_kernel import Rules
from symssc._terms.formula import Formula


class Listing:
    def __init__(self, formula: Formula, rules: Rules, text: bytes) -> None:
        self._rules, (self._shown, free) = rules, number_lists(text, 2)
        used = formula._numbering.outer(range(1, formula._cnf.variables + 1))
        named = [*self._shown, *free]
        require(all(0 < v <= formula.variables for v in named), "the formula lacks a variable")
        require(len(set(named)) == len(named), "a variable is named twice")
        require(set(used).isdisjoint(free), "a free variable occurs in the formula")
        require(not formula._xors, "a list of models is not for XOR constraints")
        self._variables, self._doublings = sorted({*used, *self._shown}), len(free)
        self._forbidden, self._count = array("i"), 0
        self.variables, self.is_open = len(named), True
        rules.show(self._shown)

    @property
    def classes(self) -> int:
        return self._count << self._doublings

    def read(self, text: bytes) -> None:
        """Propagation finds whatever a whole point violates."""
        true = set(number_lists(text, 1)[0])
        negated = array("i", [-v if v in true else v for v in (*self._variables, 0)])
        require(not self._rules.implies_packed(negated.tobytes()), "this is no model")
        self._forbidden.extend([-v if v in true else v for v in (*self._shown, 0)])
        self._count += 1

    def close(self, block: LexLeaders) -> None:
        """After the block whose permutations generate the group."""
        shown = set(self._shown)
        moves = (move for images in block.permutations.listed for move in images.items())
        is_kept = all((v in shown) == (abs(image) in shown) for v, image in moves)
        require(is_kept, "a permutation mixes shown and hidden variables")
        self._rules.show([])
        self._rules.add_packed(self._forbidden.tobytes())
        self.is_open = False
