"""Permutations in cycles, as `symssc symmetry` gives them: in a file, or as Python lists."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import dropwhile, takewhile
from typing import Any

from symssc._files.source import Source, name_of, read_chunks
from symssc._terms.constraints import has_keys, literals_of
from symssc._terms.errors import InputError, OptionError, shown
from symssc._terms.limits import MAX_FORMULA_BYTES
from symssc._terms.spelling import Spelling

_CYCLES = re.compile(r"(\s*\([^()]*\))+[\s,;]*")
# A name may hold a comma in brackets.
_WORD = re.compile(r"(?:[\[{][^\s\]}]*[\]}]|[^\s,])+")


def permutations_of(generators: Any) -> list[dict[int, int]]:
    """Each generator is a list of cycles of literals. Those of the complements may be left out."""
    try:
        if any(map(has_keys, [generators, *(generators := list(generators))])):
            raise TypeError
        listed = [list(map(literals_of, generator)) for generator in generators]
    except TypeError:
        raise OptionError(
            "each generator is a list of cycles, and each cycle a list of literals"
        ) from None
    permutations = []
    for number, cycles in enumerate(listed, 1):
        images: dict[int, int] = {}
        for cycle in cycles:
            for x, y in zip(cycle, [*cycle[1:], *cycle[:1]], strict=True):
                if images.setdefault(abs(x), image := y if x > 0 else -y) != image:
                    raise OptionError(f"generator {number} takes variable {abs(x)} to two places")
        if len(set(map(abs, images.values()))) < len(images):
            raise OptionError(f"generator {number} is no permutation")
        permutations.append(images)
    return permutations


def read_permutations(source: Source, spelling: Spelling) -> list[dict[int, int]]:
    """A generator a line, or all that `symssc symmetry` prints, with or without `--json`."""
    text = b"".join(read_chunks(source, MAX_FORMULA_BYTES)).decode(errors="replace")
    try:
        is_json = text.lstrip().startswith("{")
        return permutations_of(
            json.loads(text)["generators"] if is_json else list(_lines(text, spelling))
        )
    except OptionError as fault:
        raise InputError(f"{name_of(source)}: {fault}") from None
    except (ValueError, KeyError, RecursionError):
        raise InputError(f"{name_of(source)}: expected a JSON object with `generators`") from None


def _lines(text: str, spelling: Spelling) -> Iterator[list[list[int]]]:
    lines = list(enumerate(text.splitlines(), 1))
    if report := list(dropwhile(lambda line: not line[1].startswith("Generators:"), lines)):
        lines = list(takewhile(lambda line: not line[1].startswith("Variable orbits"), report[1:]))
    elif not text.strip():
        raise OptionError("the file is empty; `()` is the permutation that moves nothing")
    for number, line in lines:
        if not line.strip() or line.lstrip().startswith(("c ", "#", "*")):
            continue
        if not _CYCLES.fullmatch(line):
            raise OptionError(f"line {number}: expected cycles like (1 2)(3 -4), not {shown(line)}")
        try:
            yield [
                list(map(spelling.literal, _WORD.findall(c)))
                for c in re.findall(r"\((.*?)\)", line)
            ]
        except OptionError as fault:
            raise OptionError(f"line {number}: {fault}") from None
