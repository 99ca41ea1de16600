"""Symmetries in a model's own terms: those that the user chooses, and those that are found."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from symssc._reports.table import abridged
from symssc._terms.errors import OptionError
from symssc._terms.naming import Factor, GroupStructure
from symssc._terms.permutations import cycles, packed

# From a variable to a variable, or from a variable and a value to another such pair.
Relabelling = dict[Any, Any]
# For each variable's name, the literal of each value, or of each bit by its place.
Literals = Mapping[str, Mapping[Any, int]]

_MOST_WORDS = 8


def relabel(array: Any, *axes: int, values: bool = False) -> list[Relabelling]:
    """Generators that permute these axes together, and perhaps the values with them.

    Add two lists for independent relabellings, such as rows and columns.

    >>> import cpmpy as cp
    >>> len(relabel(cp.intvar(0, 2, shape=(3, 3)), 0, 1, values=True))
    2
    """
    cells = np.asarray(array, dtype=object)
    if not cells.size or not all(hasattr(cell, "lb") for cell in cells.flat):
        raise OptionError("relabel takes an array of variables")
    if not all(isinstance(axis, int) and -cells.ndim <= axis < cells.ndim for axis in axes):
        raise OptionError(f"the array has the axes 0 to {cells.ndim - 1}")
    domains = {range(cell.lb, cell.ub + 1) for cell in cells.flat} if values else set()
    sizes = {*(cells.shape[axis] for axis in axes), *map(len, domains)}
    if len(sizes) != 1 or len(domains) > 1:
        raise OptionError("what is relabelled together must have one size, and values one domain")
    size, generators = sizes.pop(), []
    for order in [[1, 0, *range(2, size)], [*range(1, size), 0]][: size - 1]:
        images = cells
        for axis in {axis % cells.ndim for axis in axes}:
            images = images.take(order, axis)
        pairs = list(zip(cells.flat, images.flat, strict=True))
        moves = [(a, domain[to]) for domain in domains for a, to in zip(domain, order, strict=True)]
        generators.append({(x, a): (y, b) for x, y in pairs for a, b in moves} or dict(pairs))
    return generators


def cycles_of(relabelling: Relabelling, literals: Literals) -> list[list[int]]:
    images: dict[int, int] = {}
    try:
        for source, target in relabelling.items():
            if isinstance(source, tuple):
                pairs = [(literals[source[0].name][source[1]], literals[target[0].name][target[1]])]
            elif (source.lb, source.ub) == (target.lb, target.ub):
                ends = (literals[each.name].values() for each in (source, target))
                pairs = list(zip(*ends, strict=True))
            else:
                raise KeyError(source)
            images |= {abs(x): y if x > 0 else -y for x, y in pairs}
    except (AttributeError, LookupError, TypeError):
        raise OptionError(
            "a generator is a dict from the model's variables to others with the same domain,"
            " or from pairs of a variable and a value, as `relabel` makes them"
        ) from None
    if images.keys() != set(map(abs, images.values())):
        raise OptionError("a generator is no permutation")
    return cycles(packed(images))


def literal_names(literals: Literals) -> dict[int, str]:
    named = {x: f"{name}={value}" for name, own in literals.items() for value, x in own.items()}
    return {abs(x): name for x, name in sorted(named.items())}


class ModelSymmetry:
    """The group of a model, as it acts on the values of its variables."""

    def __init__(self, structure: GroupStructure, literals: Literals) -> None:
        self.order, self.name = structure.order, structure.name
        self.factors = [_described(factor, literals) for factor in structure.factors]
        """For each, what it permutes."""
        names = literal_names(literals)
        self.orbits = [[names[v] for v in orbit] for orbit in structure.orbits]
        """The values of variables that it takes to each other, such as "x[0]=2"."""

    def __str__(self) -> str:
        orbits = [f"{{{_listed(set(orbit))}}}" for orbit in self.orbits]
        rest = [f"its orbits are {abridged(orbits, _MOST_WORDS, ', ')}"] * bool(orbits)
        return "; ".join([self.name, *(self.factors or rest)])

    def __repr__(self) -> str:
        return f"<ModelSymmetry {self.name}>"


def _described(factor: Factor, literals: Literals) -> str:
    """An element is known by what the names of its variables share."""
    places = {
        abs(x): set(_places(name, value if len(own) > 2 else None))
        for name, own in literals.items()
        for value, x in own.items()
    }
    roles: dict[tuple[str, str], set[str]] = {}
    for variables in factor.elements:
        for array in {array for v in variables for array, _, _ in places[v]}:
            own = [places[v] for v in variables if next(iter(places[v]))[0] == array]
            labels = set.intersection(*({label for _, _, label in each} for each in own))
            shared = set.intersection(*own) or {p for each in own for p in each if p[2] in labels}
            for _, role, label in shared:
                roles.setdefault((array, role), set()).add(label)
    whole = [key for key in sorted(roles) if len(roles[key]) == len(factor.elements)]
    parts = [f"{role} of {array} ({_listed(roles[array, role])})" for array, role in whole]
    names = literal_names(literals)
    example = f"sets such as {{{_listed({names[v] for v in factor.elements[0]})}}}"
    return f"{factor.name} permutes {' with '.join(parts) or example}"


def _places(name: str, value: Any) -> Iterator[tuple[str, str, str]]:
    """The array, a role in it, and the label there."""
    indexed = re.fullmatch(r"(.*)\[([\d, ]+)\]", name)
    array = indexed[1] if indexed else "the model"
    if indexed:
        yield from ((array, f"axis {i}", x.strip()) for i, x in enumerate(indexed[2].split(",")))
    else:
        yield array, "variables", name
    if isinstance(value, int):
        yield array, "values", str(value)


def _listed(words: set[str]) -> str:
    ordered: Sequence[str] = sorted(words, key=lambda word: (len(word), word))
    return abridged(ordered, _MOST_WORDS, ", ")
