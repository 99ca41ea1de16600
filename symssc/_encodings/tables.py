"""Table constraints over one literal a value, as clauses: the direct and support encodings.

The clauses depend on the table alone, and not on the order of its axes or values. So every symmetry
of a set of tables is one of their clauses.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, combinations

import numpy as np
from numpy.typing import NDArray

Allowed = NDArray[np.bool_]  # an axis for each variable, and along it an entry for each value

# Forbidden tuples propagate better and make cliques, so a support clause must replace more of them.
_FEW_FORBIDDEN = 8
# Up to this length an at-most-one constraint is written as its pairs.
LONGEST_PAIRWISE = 6


def table_clauses(allowed: Allowed, literals: Sequence[Sequence[int]]) -> list[list[int]]:
    """Requires that just one literal of each axis is true."""
    names = [x for axis in literals for x in axis]
    names += [-x for x in reversed(names)]
    return [[names[i] for i in clause] for clause in _cover(allowed.shape, allowed.tobytes())]


@lru_cache(maxsize=256)
def _cover(shape: tuple[int, ...], entries: bytes) -> list[tuple[int, ...]]:
    """The values of all axes are numbered in one run, and ~i is the negation of value i."""
    allowed = np.frombuffer(entries, np.bool_).reshape(shape)
    if not allowed.any():
        return [()]
    starts, axes = [0, *accumulate(shape)], range(len(shape))
    seen_from: dict[tuple[int, ...], Allowed] = {(): np.array(True)}
    clauses: list[tuple[int, ...]] = []
    for size in axes:
        for part in combinations(axes, size + 1):
            seen = seen_from[part] = np.asarray(allowed.any(tuple(set(axes).difference(part))))
            # A tuple is left out if a part of it is forbidden already.
            minimal = ~seen
            for at in range(size + 1):
                minimal &= np.expand_dims(seen_from[part[:at] + part[at + 1 :]], at)
            if minimal.any():
                clauses += _cheap_directions(seen, minimal, [starts[axis] for axis in part])
    return list(dict.fromkeys(clauses))


def _cheap_directions(
    allowed: Allowed, forbidden: Allowed, starts: list[int]
) -> list[tuple[int, ...]]:
    """The lines along any one axis say it all. Those along the others help propagation."""
    supported, costs = [], []
    for axis in range(allowed.ndim):
        good, bad = allowed.sum(axis), forbidden.sum(axis)
        is_long = (bad > _FEW_FORBIDDEN) & (allowed.ndim > 1)
        supported.append((bad > good) & ((good == 1) | is_long))
        costs.append(np.where(supported[-1], good + allowed.ndim - 1, bad * allowed.ndim).sum())
    clauses: list[tuple[int, ...]] = []
    singly = np.zeros_like(forbidden)
    for axis, lines in enumerate(supported):
        if costs[axis] <= 2 * min(costs):
            singly |= forbidden & ~np.expand_dims(lines, axis)
            clauses += _supports(allowed, lines, axis, starts)
    return [*map(tuple, (~(np.argwhere(singly) + starts)).tolist()), *clauses]


def _supports(
    allowed: Allowed, lines: Allowed, axis: int, starts: list[int]
) -> Iterator[tuple[int, ...]]:
    along, others = np.moveaxis(allowed, axis, -1), starts[:axis] + starts[axis + 1 :]
    for line in np.argwhere(lines).tolist():
        values = np.flatnonzero(along[tuple(line)]) + starts[axis]
        yield (*[~(start + at) for start, at in zip(others, line, strict=True)], *values.tolist())
