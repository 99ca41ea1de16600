"""XOR constraints as clauses, exactly as the `y` rule of certificates spells them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from symssc._kernel import Cnf
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer
from symssc._terms.formula import Formula, pack


def without_xors(formula: Formula) -> Reduction:
    """The first step on any formula. Every new variable is a function of the old ones."""
    system = formula._system()
    start = Reduction.of_system(system)
    if not formula._xors:
        return start
    ties = _ties(formula._xors, system.cnf.variables)

    def step(writer: Writer) -> None:
        for number, own in enumerate(ties, 1):
            writer.write(f"y {number} {writer.numbering.text(own)}0\n")

    return start.then(with_xor_clauses(system.cnf, formula._xors), [step], linear=system.linear)


def with_xor_clauses(cnf: Cnf, xors: Sequence[Sequence[int]]) -> Cnf:
    ties = _ties(xors, cnf.variables)
    clauses = pack(
        clause for chain in map(_chain, xors, ties) for link in chain for clause in _odd(link)
    )
    return cnf.extended(cnf.variables + sum(map(len, ties)), clauses, [])


def _ties(xors: Sequence[Sequence[int]], top: int) -> list[range]:
    ties = []
    for xor in xors:
        ties.append(range(top + 1, top + len(xor) - 2))
        top += len(ties[-1])
    return ties


def _chain(xor: Sequence[int], ties: Sequence[int]) -> Iterator[Sequence[int]]:
    """XORs of at most three literals, which together say the same."""
    so_far = xor[:1]
    for literal, tie in zip(xor[1:], ties, strict=False):
        yield [*so_far, literal, -tie]
        so_far = [tie]
    yield [*so_far, *xor[len(ties) + 1 :]]


def _odd(literals: Sequence[int]) -> Iterator[list[int]]:
    for signs in product((1, -1), repeat=len(literals)):
        if signs.count(-1) % 2 == 0:
            yield [sign * x for sign, x in zip(signs, literals, strict=True)]
