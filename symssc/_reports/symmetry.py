"""The report of `symssc symmetry`."""

from __future__ import annotations

import json
from collections.abc import Iterator

from symssc._reports.objects import group_json, group_line
from symssc._terms.constraints import AtLeast, AtMost, Exactly
from symssc._terms.digits import decimal, with_commas
from symssc._terms.results import SymmetryGroup
from symssc._terms.spelling import Spelling

_Constraint = AtLeast | AtMost | Exactly | list[int]
_RELATIONS = {AtLeast: ">=", AtMost: "<=", Exactly: "="}
_MOST_STRAYS = 100


def _cycle_notation(generator: list[list[int]], spelling: Spelling) -> str:
    return "".join(f"({' '.join(spelling.words(cycle))})" for cycle in generator)


def _constraint_text(constraint: _Constraint, spelling: Spelling) -> str:
    """As a line of CNF+."""
    if isinstance(constraint, list):
        return " ".join([*spelling.words(constraint), "0"])
    words = spelling.words(constraint.literals)
    if set(constraint.weights) - {1}:
        words = ["w", *map("{}*{}".format, constraint.weights, words)]
    return " ".join([*words, _RELATIONS[type(constraint)], str(constraint.bound)])


def _integer_text(integer: dict[int, list[int]], spelling: Spelling) -> str:
    """A new literal comes with what it stands for."""
    values = (spelling.words([literal, *cube]) for literal, cube in integer.items())
    return " ".join(f"{x}=({' '.join(cube)})" if cube != [x] else x for x, *cube in values)


def symmetry_text(group: SymmetryGroup, spelling: Spelling) -> Iterator[str]:
    if group.integers:
        yield f"Integers, each with a literal for each value: {len(group.integers)}"
        yield from (f"  {_integer_text(each, spelling)}" for each in group.integers)
    if group.constraints is not None:
        yield f"Constraints beside the clauses: {len(group.constraints)}"
        yield from (f"  {_constraint_text(each, spelling)}" for each in group.constraints)
    quality = "exact" if group.exact else "a lower bound: the search was cut short"
    yield f"Group order: {with_commas(group.order)} ({quality}; found by {group.method})"
    if group.structure is not None:
        yield f"Structure: {group_line(group.structure, spelling)}"
    yield f"Generators: {len(group.generators)}"
    yield from (f"  {_cycle_notation(generator, spelling)}" for generator in group.generators)
    yield f"Variable orbits: {len(group.orbits)}"
    moved = (spelling.words(orbit) for orbit in group.orbits if len(orbit) > 1)
    yield from (f"  {{{' '.join(orbit)}}}" for orbit in moved)
    if alone := sum(len(orbit) == 1 for orbit in group.orbits):
        yield f"  {alone} of a single variable"
    if (part := group.part) is not None:
        yield f"Constraints that spoil a larger group: {len(group.strays)}"
        yield from (f"  {_constraint_text(each, spelling)}" for each in group.strays[:_MOST_STRAYS])
        yield from [f"  and {len(group.strays) - _MOST_STRAYS} more"] * (
            len(group.strays) > _MOST_STRAYS
        )
        least = "" if part.exact else "at least "
        yield f"Group order without them: {least}{with_commas(part.order)}"
        if part.structure is not None:
            yield f"Structure without them: {group_line(part.structure, spelling)}"


def _constraint_json(c: _Constraint) -> dict[str, object]:
    c = AtLeast(c, 1) if isinstance(c, list) else c
    relation = _RELATIONS[type(c)]
    return {"literals": c.literals, "weights": c.weights, "relation": relation, "bound": c.bound}


def symmetry_json(group: SymmetryGroup, spelling: Spelling, keeps_objective: bool | None) -> str:
    fields: dict[str, object] = {
        "group_order": decimal(group.order),
        "exact": group.exact,
        "structure": group_json(group.structure),
        "generators": group.generators,
        "orbits": group.orbits,
        "method": group.method,
        "names": spelling.names,
    }
    if keeps_objective is not None:
        fields["keeps_objective"] = keeps_objective
    if (part := group.part) is not None:
        fields["part"] = {
            "strays": list(map(_constraint_json, group.strays)),
            "group_order": decimal(part.order),
            "exact": part.exact,
            "structure": group_json(part.structure),
        }
    if group.constraints is not None:
        fields["constraints"] = list(map(_constraint_json, group.constraints))
        fields["integers"] = [
            [{"literal": literal, "means": cube} for literal, cube in each.items()]
            for each in group.integers or ()
        ]
    return json.dumps(fields)
