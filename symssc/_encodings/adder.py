"""Adder networks (Warners), whose size is linear in the digits of the weights."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from itertools import combinations, product

from symssc._encodings.encoding import CLAUSE_WORK, Encoding
from symssc._proofs.linear import Cut, Template
from symssc._terms.linear import Linear
from symssc._terms.work import Task

# The two or three inputs, the carry and the sum.
_Adder = tuple[list[int], int, int]
_ADDERS_A_TURN = 400


def adders(constraint: Linear) -> Task[Encoding]:
    """Every new variable is a function of the inputs. The constraint must be able to hold."""
    top = len(constraint.literals)
    network: list[_Adder] = []
    places: list[int] = []
    digits: dict[int, int] = {}
    carries: list[int] = []
    place, last = 0, max(constraint.weights).bit_length()
    while place < last or carries:
        column = deque([x for weight, x in constraint.terms if weight >> place & 1] + carries)
        carries = []
        while len(column) > 1:
            inputs = [column.popleft() for _ in range(min(3, len(column)))]
            network.append((inputs, top + 1, top + 2))
            places.append(place)
            carries.append(top + 1)
            column.append(top + 2)
            top += 2
        if column:
            digits[place] = column[0]
        place += 1
    clauses: list[list[int]] = []
    for first in range(0, len(network), _ADDERS_A_TURN):
        part = network[first : first + _ADDERS_A_TURN]
        clauses += (more := [clause for adder in part for clause in _clauses(*adder)])
        yield CLAUSE_WORK * len(more)
    # The sum is too small if it lacks a digit of the bound, and has none to spare above that.
    spare: list[int] = []
    for at in reversed(range(place)):
        digit = [digits[at]] if at in digits else []
        if constraint.bound >> at & 1:
            clauses.append(list(dict.fromkeys(spare + digit)))
        else:
            spare += digit

    def derive(template: Template, known: Sequence[Linear]) -> None:
        gains = [_loses_nothing(template, *adder) for adder in network]
        parts = zip([1 << at for at in places], gains, strict=True)
        template.derive(Cut.total([(1, Cut.known(known[0])), *parts]))
        for clause in clauses:
            template.clause(clause)

    return Encoding(top, clauses, derive)


def _clauses(inputs: list[int], carry: int, low: int) -> list[list[int]]:
    clauses = [[-a, -b, carry] for a, b in combinations(inputs, 2)]
    clauses += [[*others, -carry] for others in combinations(inputs, len(inputs) - 1)]
    for signs in product((1, -1), repeat=len(inputs)):
        case = [sign * x for sign, x in zip(signs, inputs, strict=True)]
        clauses.append([*case, low if signs.count(-1) % 2 else -low])
    return clauses


def _loses_nothing(template: Template, inputs: list[int], carry: int, low: int) -> Cut:
    """Define the outputs, and conclude that twice the carry and the sum make up the inputs."""
    terms = [(1, x) for x in inputs]
    _, no_carry = template.define(carry, Linear.at_least(terms, 2))
    _, even = template.define(low, Linear.at_least([*terms, (2, -carry)], 3))
    total = Cut.total([(len(inputs) - 1, Cut.known(no_carry)), (1, Cut.known(even))])
    return total.divided(len(inputs))
