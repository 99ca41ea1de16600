"""The list of families."""

from __future__ import annotations

from symssc._terms.errors import OptionError, shown

from . import (
    _binary_pigeonhole,
    _clique_colouring,
    _colouring,
    _counting,
    _double_pigeonhole,
    _functional_pigeonhole,
    _latin,
    _mutilated_chessboard,
    _onto_pigeonhole,
    _ordering,
    _parity,
    _pigeonhole,
    _ramsey,
    _random_cnf,
    _relativised_pigeonhole,
    _steiner,
    _tseitin,
    _tseitin_grid,
)
from ._family import Family

FAMILIES = (
    _pigeonhole.FAMILY,
    _functional_pigeonhole.FAMILY,
    _onto_pigeonhole.FAMILY,
    _binary_pigeonhole.FAMILY,
    _relativised_pigeonhole.FAMILY,
    _double_pigeonhole.FAMILY,
    _parity.FAMILY,
    _counting.FAMILY,
    _tseitin.FAMILY,
    _tseitin_grid.FAMILY,
    _clique_colouring.FAMILY,
    _ramsey.FAMILY,
    _ordering.FAMILY,
    _mutilated_chessboard.FAMILY,
    _latin.FAMILY,
    _steiner.FAMILY,
    _random_cnf.FAMILY,
    _colouring.FAMILY,
)


def family(name: str) -> Family:
    for candidate in FAMILIES:
        if isinstance(name, str) and candidate.name == name:
            return candidate
    raise OptionError(
        f"there is no family {shown(name)}; there are {', '.join(f.name for f in FAMILIES)}"
    )
