"""Lex-leader clauses for a group's structure: some at once, and the rest during the search.

Those for the exchanges of neighbouring elements leave most symmetric copies in place. So a
propagator tests each partial assignment against the whole group, as SAT Modulo Symmetries
(Kirchweger and Szeider) and MathCheck (Bright et al.) do for graphs.
"""

from __future__ import annotations

from symssc._kernel import Numbering
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer, uses_words
from symssc._search.canonicity import Tester
from symssc._symmetry.breaking.lex_leader import Comparisons, compared_by
from symssc._symmetry.structure import Structure, cycle_of
from symssc._terms.permutations import conjugate, packed, unpacked

# Later positions of a comparison matter only in the rare case that all earlier ones tie.
_POSITIONS = 60

# A permutation, the two earlier ones whose conjugate it is if it is one, and if it is compared,
# those literals and the variables for their ties.
_Entry = tuple[dict[int, int], tuple[int, int] | None, tuple[list[int], list[int]] | None]


class _Block:
    """A certificate verifies two generators of each factor, and names the rest as conjugates."""

    def __init__(self, structure: Structure, top: int) -> None:
        self.order, self._own = [*structure.order, *structure.helpers], len(structure.order)
        self._rank = {abs(literal): i for i, literal in enumerate(self.order)}
        self.comparisons = Comparisons(top)
        self._entries: list[_Entry] = []
        self.names = [name for star in structure.stars for name in self._add_factor(star)]
        self.names += [self._add(unpacked(other), None, True) for other in structure.others]

    def _add(self, images: dict[int, int], source: tuple[int, int] | None, compares: bool) -> int:
        compared = compared_by(images, self.order, self._rank, _POSITIONS) if compares else []
        compared = [literal for literal in compared if self._rank[abs(literal)] < self._own]
        ties = self.comparisons.add(images, compared)
        self._entries.append((images, source, (compared, ties) if compared else None))
        return len(self._entries)

    def _add_conjugate(self, first: int, by: int, compares: bool) -> int:
        images = conjugate(self._entries[first - 1][0], self._entries[by - 1][0])
        return self._add(images, (first, by), compares)

    def _add_factor(self, star: list[bytes]) -> list[int]:
        cycle = self._add(cycle_of(star), None, False)
        names = [neighbours := self._add(unpacked(star[0]), None, True)]
        for _ in star[1:]:
            neighbours = self._add_conjugate(neighbours, cycle, True)
            names.append(self._add_conjugate(names[-1], neighbours, False))
        return names

    def open(self, writer: Writer, *, compares: bool = True) -> None:
        writer.line("l", self.order)
        for images, source, comparison in self._entries:
            if source:
                writer.write(f"w {source[0]} {source[1]} 0\n")
            else:
                writer.permutation(packed(images))
            if comparison and compares:
                writer.line("x", *comparison)

    def write(self, writer: Writer) -> None:
        self.open(writer)
        writer.witnesses(writer)
        writer.witnesses = bool  # a later block has others, or none
        writer.line("e", [])


def with_structure(
    reduction: Reduction, structure: Structure, numbering: Numbering
) -> tuple[Reduction, Tester]:
    """With the clauses that come at once, and what a search needs to find the others."""
    block, lines = _Block(structure, reduction.cnf.variables), list[str]()
    block.open(Writer(numbering, lines.append), compares=False)
    cnf = block.comparisons.added_to(reduction.cnf)
    broken = reduction.then(
        cnf, [uses_words, block.write], engine="branch", linear=reduction.linear
    )
    return broken, Tester(
        structure.order, structure.table, structure.sizes, block.names, "".join(lines)
    )
