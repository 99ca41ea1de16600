"""A group in words, and models as the objects that they stand for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations

from symssc._reports.table import abridged
from symssc._terms.digits import decimal
from symssc._terms.errors import SymsscError
from symssc._terms.naming import GroupStructure
from symssc._terms.spelling import Spelling

_MOST_WORDS, _MOST_FACTORS = 8, 4


def group_line(group: GroupStructure, spelling: Spelling) -> str:
    parts = [group.name]
    for factor in group.factors[:_MOST_FACTORS]:
        first = abridged(spelling.words(factor.elements[0]), _MOST_WORDS)
        parts.append(f"{factor.name} permutes sets of variables such as {{{first}}}")
    return "; ".join(parts + ["..."] * (len(group.factors) > _MOST_FACTORS))


def group_comments(group: GroupStructure | None, spelling: Spelling, is_whole: bool) -> list[str]:
    if group is None:
        return []
    lines = [f"group: {group_line(group, spelling)}"]
    if is_whole and group.factors and group.rest > 1:
        larger = f"the group is {decimal(group.rest)} times as large as its factors"
        lines.append(f"{larger}; --group factors uses {group.factors_name} alone")
    return lines


def group_json(group: GroupStructure | None) -> dict[str, object] | None:
    if group is None:
        return None
    factors = [{"name": factor.name, "elements": factor.elements} for factor in group.factors]
    return {"name": group.name, "order": decimal(group.order), "factors": factors}


def elements_writer(group: GroupStructure | None) -> Callable[[Sequence[int]], str]:
    """Letters tell kinds of variable apart, if there are several."""
    if group is None or not group.meanings:
        raise SymsscError("the group has no factor, so the models have no elements")
    has_kinds = any(meaning.kind for meaning in group.meanings.values())
    involved = set(map(abs, group.meanings))

    def written(model: Sequence[int]) -> str:
        words = [
            f"{_letter(kind) * has_kinds}({','.join([str(p) for _, p in elements])})"
            for kind, elements in group.elements_of(model)
        ]
        return " ".join([*words, *[str(x) for x in model if x > 0 and x not in involved]])

    return written


def _letter(kind: int) -> str:
    return chr(ord("a") + kind % 26) + str(kind // 26 or "")


def graph6_writer(group: GroupStructure | None, shown: int) -> Callable[[Sequence[int]], str]:
    """McKay's format: the upper triangle column by column, six bits a character."""
    size = len(group.factors[0].elements) if group and len(group.factors) == 1 else 0
    meanings = sorted(group.meanings.items(), key=lambda item: abs(item[0])) if group else []
    edges = {literal: frozenset(p for _, p in meaning.elements) for literal, meaning in meanings}
    if size in (3, 4) and not frozenset.intersection(*list(edges.values())[: size - 1]):
        # An edge and the rest of so few vertices look alike. The variables go row by row.
        edges = {literal: frozenset(range(size)) - ends for literal, ends in edges.items()}
    pairs = sorted(combinations(range(size), 2), key=lambda pair: pair[::-1])
    padded = -(-len(pairs) // 6) * 6
    bit_of = {frozenset(pair): 1 << padded - i for i, pair in enumerate(pairs, 1)}
    if not size or set(edges.values()) != bit_of.keys() or not len(edges) == len(pairs) == shown:
        raise SymsscError("there is no graph: the shown variables are not the pairs of one factor")
    bits = {literal: bit_of[ends] for literal, ends in edges.items()}
    head = [size] if size < 63 else [63, 0, size >> 6, size & 63]

    def written(model: Sequence[int]) -> str:
        number = sum([bits.get(literal, 0) for literal in model])
        digits = [number >> shift & 63 for shift in range(padded - 6, -1, -6)]
        return bytes([63 + digit for digit in (*head, *digits)]).decode()

    return written
