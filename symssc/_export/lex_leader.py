"""A block of lex-leader clauses, by one dominance step for each permutation.

The step gives that a point weighs no less than its image. The clauses then follow place by place:
once the places before have tied, their terms cancel, and the next outweighs all that are left.
An `m` line is one dominance step by itself.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from symssc._checker.lex_leader import Permutations
from symssc._checker.lines import Rejected, number_lists, require
from symssc._export.images import Images
from symssc._export.text import BETTER, NO_WORSE, clause, making_true, name
from symssc._export_kernel import Transcriber
from symssc._terms.digits import decimal
from symssc._terms.linear import Linear
from symssc._terms.permutations import image_of, product


class _Comparison(NamedTuple):
    images: Images
    compared: list[int]
    ties: list[int]


def lex_leaders(
    transcriber: Transcriber, opening: bytes, lines: Iterable[tuple[bytes, bytes]]
) -> None:
    block, proof = Permutations(opening), transcriber.proof
    comparisons, witnessed = _read(block, lines)
    if not comparisons and not witnessed:
        return
    # A word may move anything, so each literal up to its last outweighs all that follow.
    last = max((block.rank[abs(x)] for literals, _ in witnessed for x in literals), default=-1)
    any_word = _Comparison(block.rank, block.order[: last + 1], [])
    weights = _weights(block.order, [*comparisons, any_word])
    transcriber.drop_satisfied()
    # The clauses of one permutation do not bind the next, so all goals are found beforehand.
    goals = [transcriber.permutation_goals(comparison.images) for comparison in comparisons]
    proof.load_order([(decimal(w), name(x)) for x, w in weights.items()])
    numbers = []
    for literals, word in witnessed:
        images = product([block.listed[number - 1] for number in word])
        its_goals = [NO_WORSE, BETTER, *transcriber.permutation_goals(images)]
        numbers.append(proof.dom(clause(*map(name, literals)), _witness(images), its_goals))
    for (literals, _), number in zip(witnessed, numbers, strict=True):
        transcriber.add(literals, number)
    for comparison, its_goals in zip(comparisons, goals, strict=True):
        _compare(transcriber, weights, comparison, its_goals)
    proof.unload_order()


def _read(
    block: Permutations, lines: Iterable[tuple[bytes, bytes]]
) -> tuple[list[_Comparison], list[list[list[int]]]]:
    """The `x` lines, and the clause and the word of each `m` line."""
    literals = set(block.order)
    comparisons, witnessed = [], []
    for letter, text in lines:
        if letter in (b"g", b"w"):
            block.read(letter, text)
        elif letter == b"x" and block.listed:
            images, (compared, ties) = block.listed[-1], number_lists(text, 2)
            require(len(ties) == len(compared) - 1, "expected one new variable fewer than literals")
            ordered = literals.issuperset(compared) and images.keys() >= set(map(abs, compared))
            require(ordered, "the compared literals leave the order")
            comparisons.append(_Comparison(images, compared, ties))
        elif letter == b"m":
            block.feed(letter + text, 0)
            witnessed.append(number_lists(text, 2))
        else:
            raise Rejected("this line has no place here in a lex-leader block")
    return comparisons, witnessed


def _witness(images: Images) -> dict[str, str]:
    return {name(variable): name(image) for variable, image in images.items()}


def _weights(order: list[int], comparisons: list[_Comparison]) -> dict[int, int]:
    """For the compared literals, in their order.

    Powers of two would do, but a literal need only outweigh the later ones that move with it.
    """
    comparing: dict[int, list[int]] = {}
    moving: dict[int, list[int]] = {}
    for index, (images, compared, _) in enumerate(comparisons):
        for literal in compared:
            comparing.setdefault(literal, []).append(index)
        for variable in images:
            moving.setdefault(variable, []).append(index)
    later = [0] * len(comparisons)
    weights = {}
    for literal in filter(comparing.__contains__, reversed(order)):
        weights[literal] = 1 + max(later[index] for index in comparing[literal])
        for index in moving[abs(literal)]:
            later[index] += weights[literal]
    return dict(reversed(weights.items()))


def _compare(
    transcriber: Transcriber,
    weights: dict[int, int],
    comparison: _Comparison,
    goals: list[tuple[str, int]],
) -> None:
    proof, (images, compared, ties) = transcriber.proof, comparison
    places = [literal for literal in weights if abs(literal) in images]
    terms = [(weights[x], x) for x in places] + [(-weights[x], image_of(images, x)) for x in places]
    no_worse = Linear.at_least(terms, 0)
    if no_worse.bound > 0:
        rest = proof.dom(
            transcriber.spelled(no_worse), _witness(images), [NO_WORSE, BETTER, *goals]
        )
    else:  # the permutation leaves the first literal in its place
        rest = proof.rup(transcriber.spelled(no_worse))

    def add(literals: list[int], witness: int = 0) -> int:
        text = clause(*map(name, literals))
        number = proof.red(text, making_true(name(witness))) if witness else proof.rup(text)
        transcriber.add(literals, number)
        return number

    # For a literal x with the image y, the clause that gives y >= x once they have tied.
    cancelling: dict[int, int] = {}
    at = {literal: index for index, literal in enumerate(places)}
    helpers: list[int] = []
    unless: list[int] = []
    for tie, (x, following) in zip(ties, pairwise(compared), strict=True):
        y = image_of(images, x)
        at_least_as_good = add([*unless, x, -y])
        tied = [clause(name(-tie), name(-x), name(y))]
        tied += [clause(name(-tie), name(-before)) for before in unless]
        numbers = proof.red_by(name(-tie), tied)
        helpers += numbers
        add([*unless, x, tie], tie)
        add([*unless, -y, tie], tie)
        cancelling[x] = numbers[0]
        if image_of(images, y) == x:  # the second half of this swap is not compared
            cancelling |= {y: at_least_as_good, -y: numbers[0]}
        passed = places[at[x] : at[following]]
        require(cancelling.keys() >= set(passed), "the compared literals skip a part of the order")
        cancelled = "".join([f" {cancelling[p]} {decimal(weights[p])} * +" for p in passed])
        before, rest = rest, proof.pol(f"{rest}{cancelled}")
        proof.delete([before])
        unless = [-tie]
    add([*unless, compared[-1], -image_of(images, compared[-1])])
    proof.delete([rest, *helpers])
