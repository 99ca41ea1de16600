"""Tables for encodings that hold too many helper variables to eliminate one by one.

Without its integers a formula falls into components. If one touches only a few integers, a short
search under each tuple of their values tells whether its clauses allow that tuple. A wider one
may have parts that meet the rest in one variable, as the encoding of a comparison does.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod

import numpy as np

from symssc._encodings.tables import Allowed
from symssc._kernel import Cnf, Propagator
from symssc._recovery.domains import Domain, Kind
from symssc._recovery.elimination import MOST_INTEGERS, Table, Tables
from symssc._recovery.pendants import pendants
from symssc._terms.formula import pack
from symssc._terms.work import PYTHON_STEP, Task

# Smaller components are left to elimination, which is exact.
_FEWEST_HELPERS = 8
_MOST_TUPLES = 5000
# Propagation does the rest once the most frequent helpers, the guards, have values.
_SPLITS = 6


def is_refuted(
    state: Propagator, clause: list[int], splits: Sequence[int], add: Callable[[list[int]], object]
) -> bool:
    """Whether all cases end in a conflict. The clause, which is false now, then follows."""
    for at, literal in enumerate(splits):
        level = state.level
        if state.assign([literal]):
            if state.level == level:
                continue
            if not is_refuted(state, [*clause, -literal], splits[at + 1 :], add):
                return False
        if state.level > level:
            add([*clause, -literal])
        state.undo(level)
        if not state.assign([-literal]):
            return True
    return False


def tabulate(
    clauses: Sequence[list[int]], kept: set[int], domains: Sequence[Domain], tables: Tables
) -> Task[list[list[int]]]:
    """Returns the other clauses. The variables in `kept` are no helpers."""
    owners = {abs(x): ~number for number, domain in enumerate(domains) for x in domain.literals}
    known: dict[object, Allowed] = {}
    rest = []
    yield 3 * PYTHON_STEP * sum(map(len, clauses))
    for component in _components(clauses, owners):
        parts = {0: component}
        if len({owners[abs(x)] for c in component for x in c if abs(x) in owners}) > MOST_INTEGERS:
            yield 6 * PYTHON_STEP * sum(map(len, component))
            parts = pendants(component, owners, MOST_INTEGERS - 1)
        for output, part in parts.items():
            uses = Counter([abs(literal) for clause in part for literal in clause])
            integers = list(dict.fromkeys([owners[v] for v in uses if v in owners]))
            helpers = [v for v in uses if v not in owners and v != output]
            axes = [
                *[domains[~v] for v in integers],
                *[Domain([output], Kind.BINARY)] * bool(output),
            ]
            variables = [*integers, output][: len(axes)]
            sizes = [axis.size for axis in axes]
            is_narrow = 0 < len(integers) <= MOST_INTEGERS and prod(sizes) <= _MOST_TUPLES
            is_alone = output or len(parts) == 1  # and not what pendants hang from
            if (
                not (is_narrow and is_alone and kept.isdisjoint(helpers))
                or len(helpers) < _FEWEST_HELPERS
            ):
                rest += part
                continue
            literals = [x for axis in axes for x in axis.literals] + helpers
            local = {sign * x: sign * at for at, x in enumerate(literals, 1) for sign in (1, -1)}
            packed = pack([local[literal] for literal in clause] for clause in part)
            guards = sorted(helpers, key=lambda v: -uses[v])[:_SPLITS]
            yield PYTHON_STEP * (100 + len(packed))
            if (shape := (packed, *sizes, *[axis.kind for axis in axes])) not in known:
                values = [[[local[x] for x in value] for value in axis.points] for axis in axes]
                state = Propagator(Cnf(len(literals), packed))
                known[shape] = yield from _allowed(state, values, [local[v] for v in guards])
            scope = tuple(sorted(variables))
            tables.add(
                Table(scope, known[shape].transpose([*map(variables.index, scope)]), (*guards,))
            )
            tables.eliminated += len(helpers)
    return rest


def _components(clauses: Sequence[list[int]], owners: dict[int, int]) -> Iterator[list[list[int]]]:
    holding: dict[int, list[int]] = {}
    for number, clause in enumerate(clauses):
        for variable in map(abs, clause):
            if variable not in owners:
                holding.setdefault(variable, []).append(number)
    seen = bytearray(len(clauses))
    for first in (number for number in range(len(clauses)) if not seen[number]):
        found, seen[first] = [first], 1
        for number in found:
            for other in [n for x in clauses[number] for n in holding.pop(abs(x), ())]:
                if not seen[other]:
                    found.append(other)
                    seen[other] = 1
        yield [clauses[number] for number in sorted(found)]


def _allowed(state: Propagator, values: list[list[list[int]]], splits: list[int]) -> Task[Allowed]:
    allowed, root, paid = [], state.level, 0
    for chosen in product(*values):
        is_open = state.assign([literal for value in chosen for literal in value])
        allowed.append(is_open and not is_refuted(state, [], splits, len))
        state.undo(root)
        if len(allowed) % 64 == 0:
            yield (state.work - paid + 64 * 10 * _SPLITS * PYTHON_STEP)
            paid = state.work
    return np.reshape(allowed, list(map(len, values)))
