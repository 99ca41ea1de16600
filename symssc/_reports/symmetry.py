"""The report of `symssc symmetry`."""

from __future__ import annotations

import json
from collections.abc import Iterator

from symssc._terms.results import SymmetryGroup


def _cycle_notation(generator: list[list[int]]) -> str:
    return "".join(f"({' '.join(map(str, cycle))})" for cycle in generator)


def symmetry_text(group: SymmetryGroup) -> Iterator[str]:
    quality = "exact" if group.exact else "a lower bound: the search was cut short"
    yield f"Group order: {group.order:,} ({quality}; found by {group.method})"
    yield f"Generators: {len(group.generators)}"
    yield from (f"  {_cycle_notation(generator)}" for generator in group.generators)
    yield f"Variable orbits: {len(group.orbits)}"
    yield from (f"  {{{' '.join(map(str, orbit))}}}" for orbit in group.orbits if len(orbit) > 1)
    if alone := sum(len(orbit) == 1 for orbit in group.orbits):
        yield f"  {alone} of a single variable"


def symmetry_json(group: SymmetryGroup) -> str:
    return json.dumps(
        {
            "group_order": str(group.order),
            "exact": group.exact,
            "generators": group.generators,
            "orbits": group.orbits,
            "method": group.method,
        }
    )
