"""Literals and constraints in VeriPB's spelling, such as `~x7` and `1 x1 1 ~x7 >= 1`."""

from __future__ import annotations

from collections.abc import Iterable

from symssc._terms.digits import decimal

# The goals of a `dom`, as its subproof names them. Each follows from the negation of what it adds.
NO_WORSE, BETTER = ("#1", 0), ("#2", 0)


def name(literal: int, letter: str = "x") -> str:
    return f"~{letter}{-literal}" if literal < 0 else f"{letter}{literal}"


def making_true(*literals: str) -> dict[str, str]:
    return {literal.lstrip("~"): "0" if literal[0] == "~" else "1" for literal in literals}


def at_least(terms: Iterable[tuple[int, str]], bound: int) -> str:
    spelled = "".join([f"{decimal(weight)} {literal} " for weight, literal in terms])
    return f"{spelled}>= {decimal(bound)}"


def clause(*literals: str) -> str:
    return "".join([f"1 {literal} " for literal in dict.fromkeys(literals)]) + ">= 1"
