"""Gaussian elimination over GF(2), on the formula's XORs. Vectors are Python integers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from operator import xor

from symssc._kernel import Cnf
from symssc._terms.formula import pack
from symssc._terms.linear import System
from symssc._terms.permutations import packed
from symssc._terms.work import PYTHON_STEP, Task

Equation = tuple[list[int], bool]
# A vector, and the set of the added vectors whose sum it is.
Row = tuple[int, int]

# Gaussian elimination is cubic at worst. It stops after this many row operations, about a second.
_XOR_OPERATIONS = 3_000_000
# A vector has a bit for each variable, so memory grows with the square of this.
_XOR_VARIABLES = 60_000


def bits(vector: int) -> Iterator[int]:
    """The positions of the ones, lowest first."""
    digits = bin(vector)
    at = len(digits)
    while (at := digits.rfind("1", 0, at)) >= 0:
        yield len(digits) - 1 - at


class Span:
    """An echelon basis that remembers how each of its vectors is made of the ones added."""

    def __init__(self) -> None:
        self._rows: dict[int, Row] = {}
        self._count = 0
        self.operations = 0

    def reduce(self, vector: int, recipe: int = 0) -> Row:
        rows = self._rows
        while row := rows.get(vector.bit_length()):
            vector ^= row[0]
            recipe ^= row[1]
            self.operations += 1
        return vector, recipe

    def rows(self) -> list[Row]:
        return list(self._rows.values())

    def add(self, vector: int) -> int:
        """If the vector depends on earlier ones, returns the set that sums to zero; else 0."""
        vector, recipe = self.reduce(vector, 1 << self._count)
        self._count += 1
        if vector:
            self._rows[vector.bit_length()] = vector, recipe
        return 0 if vector else recipe


def solved_for(rows: list[Row], order: list[int]) -> dict[int, Row]:
    """The reduced form of independent rows, by pivot. Pivots are taken in this order."""
    span, places = Span(), {bit: len(order) - at for at, bit in enumerate(order)}
    for vector, _ in rows:
        span.add(sum(1 << places[bit] for bit in bits(vector) if bit in places))
    solved: dict[int, Row] = {}
    for vector, recipe in sorted(span.rows()):
        row = _sum([rows[at] for at in bits(recipe)])
        earlier = [other for pivot, other in solved.items() if row[0] >> pivot & 1]
        solved[order[len(order) + 1 - vector.bit_length()]] = _sum([row, *earlier])
    return solved


def _sum(rows: list[Row]) -> Row:
    vectors, recipes = zip(*rows, strict=True)
    return reduce(xor, vectors), reduce(xor, recipes)


def _columns(equations: list[Equation]) -> dict[int, int]:
    """For each variable, the equations that hold it."""
    if sum(len(variables) for variables, _ in equations) > 4 * _XOR_VARIABLES:
        return {}
    columns: dict[int, int] = {}
    for index, (variables, _) in enumerate(equations):
        for variable in variables:
            columns[variable] = columns.get(variable, 0) | 1 << index
    return columns if len(columns) <= _XOR_VARIABLES else {}


def sign_symmetries(cnf: Cnf) -> tuple[list[int], list[bytes]]:
    """A basis of the sets of variables that only XOR constraints hold and that can be flipped.

    Returns for each a variable that no other set flips, and the flips as permutations.
    """
    equations, bound = cnf.linear_part()
    free = {v for variables, _ in equations for v in variables}.difference(bound)
    columns = _columns(
        [(list(free.intersection(vs)), odd) for vs, odd in equations] if free else []
    )
    variables = list(columns)
    span = Span()
    pivots, flips = [], []
    for variable, column in columns.items():
        if span.operations > _XOR_OPERATIONS:
            break
        if recipe := span.add(column):
            pivots.append(variable)
            flips.append(packed({variables[i]: -variables[i] for i in bits(recipe)}))
            span.operations += recipe.bit_count()
    return pivots, flips


def parity_point(cnf: Cnf) -> bytes | None:
    """If XOR constraints are most of the formula: a point that violates few of them."""
    equations, _ = cnf.linear_part()
    if 2 * sum(2 ** (len(variables) - 1) for variables, _ in equations) <= len(cnf):
        return None
    return nearest_solution(equations, cnf.variables)


def nearest_solution(equations: list[Equation], variables: int) -> bytes | None:
    """A solution if there is one, else a point that violates few equations; None if too dear."""
    columns = _columns(equations)
    span = Span()
    for column in columns.values():
        span.add(column)
        if span.operations > _XOR_OPERATIONS:
            return None
    violated = sum(1 << index for index, (_, odd) in enumerate(equations) if odd)
    recipe = 0
    while violated:
        violated, recipe = span.reduce(violated, recipe)
        violated &= (1 << violated.bit_length() >> 1) - 1  # no flip mends this equation
    point, names = bytearray(variables + 1), list(columns)
    for index in bits(recipe):
        point[names[index]] = 1
    return bytes(point)


def contradiction(equations: list[Equation]) -> Task[list[int]]:
    """The positions of a minimal set of equations that sum to 0 = 1, or an empty list."""
    core = _core(equations)
    yield 6 * PYTHON_STEP * sum(len(variables) for variables, _ in equations)
    columns = _columns([equations[index] for index in core])
    position = {variable: i for i, variable in enumerate(columns, 1)}
    span = Span()
    for variables, odd in (equations[index] for index in core) if position else ():
        before = span.operations
        span.add(sum(1 << position[variable] for variable in variables) | odd)
        rest, recipe = span.reduce(1)
        if not rest:
            return [core[at] for at in bits(recipe)]
        if span.operations > _XOR_OPERATIONS:
            break
        yield (10 + span.operations - before) * (PYTHON_STEP + len(core) // 100)
    return []


def _core(equations: list[Equation]) -> list[int]:
    """An equation with a variable of its own is in no contradiction. So circuits peel away."""
    holders: dict[int, set[int]] = {}
    for index, (variables, _) in enumerate(equations):
        for variable in variables:
            holders.setdefault(variable, set()).add(index)
    left = set(range(len(equations)))
    lonely = [held for held in holders.values() if len(held) == 1]
    for held in lonely:
        for index in list(held):
            left.remove(index)
            for variable in equations[index][0]:
                holders[variable].remove(index)
                if len(holders[variable]) == 1:
                    lonely.append(holders[variable])
    return sorted(left)


def xor_clauses(variables: list[int], odd: bool) -> Iterator[list[int]]:
    for values in product((False, True), repeat=len(variables)):
        if sum(values) % 2 != odd:
            yield [-v if value else v for v, value in zip(variables, values, strict=True)]


def short_xors_as_clauses(
    system: System, xors: Sequence[Sequence[int]]
) -> tuple[System, list[list[int]]]:
    """Those of under three variables, which other clauses may mirror. Also returns the rest."""
    clauses: list[list[int]] = []
    long = []
    for literals in xors:
        variables = [v for v, count in Counter(map(abs, literals)).items() if count % 2]
        odd = sum(literal < 0 for literal in literals) % 2 == 0
        if len(variables) < 3:
            clauses += xor_clauses(variables, odd)
        else:
            long.append([variables[0] if odd else -variables[0], *variables[1:]])
    cnf = system.cnf
    return system._replace(cnf=cnf.extended(cnf.variables, pack(clauses), [])), long
