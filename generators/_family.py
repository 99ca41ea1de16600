"""What a family of formulas provides."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from symssc._terms.errors import OptionError, shown
from symssc._terms.limits import MAX_LITERALS, MAX_VARIABLE

Clauses = Iterator[list[int]]


class Instance:
    """A formula whose clauses are made afresh on each iteration, and never stored."""

    def __init__(self, variables: int, count: int, clauses: Callable[[], Clauses]) -> None:
        if variables > MAX_VARIABLE or count > MAX_LITERALS:
            limits = f"{MAX_VARIABLE:,} variables or {MAX_LITERALS:,} clauses"
            raise OptionError(f"the formula would have more than {limits}")
        self.variables = variables
        self._count = count
        self._clauses = clauses
        self._recipe: tuple[Callable[..., Instance], Sequence[int | str]] | None = None

    def __reduce__(self) -> tuple[object, ...]:
        """A closure cannot be pickled, so it is made again, or else its clauses are stored."""
        if self._recipe is None:
            return Instance, (self.variables, self._count, list(self).__iter__)
        return _with_recipe, self._recipe

    def __iter__(self) -> Clauses:
        return self._clauses()

    def __len__(self) -> int:
        return self._count


class Family(NamedTuple):
    name: str
    parameters: str  # their names; FILE is a path, and all others are counts
    summary: str
    build: Callable[..., Instance]
    # The arguments that `symssc compare` uses for a size, and the same in words.
    at_size: Callable[[int], tuple[int, ...]] | None = None
    size_means: str = ""
    is_random: bool = False

    def instance(self, arguments: Sequence[int | str], seed: int) -> Instance:
        names = self.parameters.split()
        if len(arguments) != len(names):
            raise OptionError(f"{self.name} takes the arguments {self.parameters}")
        values = [a if n == "FILE" else _count(n, a) for n, a in zip(names, arguments, strict=True)]
        if not hasattr(seed, "__index__") or getattr(seed, "ndim", 0) > 0:
            raise OptionError(f"a seed must be an integer, not {shown(seed)}")
        values += [int(seed)] * self.is_random
        return self.build(*values) if "FILE" in names else _with_recipe(self.build, values)


def _with_recipe(build: Callable[..., Instance], arguments: Sequence[int | str]) -> Instance:
    instance = build(*arguments)
    instance._recipe = build, arguments
    return instance


def _count(name: str, argument: int | str) -> int:
    text = shown(argument) if isinstance(argument, int) else str(argument)
    if not (text.isascii() and text.isdigit() and len(text) < 20 and int(text) <= MAX_VARIABLE):
        raise OptionError(f"{name} must be a whole number from 0 to {MAX_VARIABLE:,}, not {text!r}")
    return int(text)


def choose(n: int, k: int) -> int:
    """The binomial coefficient, or just some number past the limits if it is."""
    value = int(0 <= k <= n)
    for i in range(min(k, n - k)):
        value = value * (n - i) // (i + 1)
        if value > MAX_LITERALS:
            break
    return value


def matrix(rows: int, columns: int, before: int = 0) -> list[range]:
    """Variables numbered row by row, after the first `before`."""
    return [range(before + i * columns + 1, before + (i + 1) * columns + 1) for i in range(rows)]


def edge_variable(u: int, v: int) -> int:
    """Numbers the edges of a complete graph on 0, 1, 2, ... from 1."""
    low, high = sorted((u, v))
    return high * (high - 1) // 2 + low + 1


def at_most(bound: int, variables: Iterable[int]) -> Clauses:
    return map(list, combinations([-v for v in variables], bound + 1))
