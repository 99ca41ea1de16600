"""`symssc solve FILE` with strategies or special cases left out: leave_out.py NAME[,NAME] FILE.

With the name `nothing`, a line `c used: NAME` tells of each part that has found something.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Generator
from functools import cache, partial, wraps
from inspect import isgeneratorfunction
from pkgutil import resolve_name
from typing import Any

from symssc._cli.main import run
from symssc._portfolio import auto
from symssc._portfolio.table import AUTO, Strategy
from symssc._recovery.search import Hint, Search

Function = Callable[..., Any]


def _first(argument: object, *_: object) -> object:
    return argument


# For each special case, its function, and what stands in for it: a value, or another function.
SPECIAL_CASES: dict[str, tuple[str, object]] = {
    "gadgets by shared clauses": ("_symmetry.breaking.cube_tree:twin_blocks", []),
    "gadgets by symmetry": ("_symmetry.breaking.cube_tree:symmetric_blocks", []),
    "XOR flips": ("_symmetry.breaking.cube_tree:sign_symmetries", ([], [])),
    "clique first": ("_symmetry.breaking.fixing:rival_clique", []),
    "start from XORs": ("_xor.elimination:parity_point", None),
    "single choices": ("_symmetry.breaking.fixing:_with_single_choices", _first),
    "products of generators": ("_kernel:Group.products", []),
    "order by distance": ("_symmetry.breaking.ordering:_outwards", _first),
    "conjugate generators": ("_kernel:Group.with_conjugates", _first),
    "implied equalities": ("_cutting_planes.implied_equalities:implied_equalities", {}),
    "rejoined clauses": ("_cutting_planes.search:rejoined", None),
    "subset constraints": ("_cutting_planes.relaxation:subset_constraints", ([], [], 0)),
    "plain sum": ("_cutting_planes.search:plain_sum", None),
    "extension variables": ("_cutting_planes.search:with_extension_variables", None),
    "LP": ("_cutting_planes.search:_with_lp", None),
    "cuts from one row": ("_cutting_planes.search:rounded_rows", None),
    "mod-k cuts": ("_cutting_planes.search:rounded_sums", None),
    "Tseitin copy": ("_xor.search:find_tseitin", None),
    "information-set decoding": ("_xor.search:_with_bound", None),
    "integers in binary": ("_recovery.recover:binary_domains", []),
    "satellites": ("_kernel:Split.satellites", []),
    "enclosed variables": ("_kernel:Split.enclosed", []),
    "proof by adders": ("_recovery.claims:by_adders", None),
    "proof by CDCL": ("_recovery.claims:by_refutation", None),
}
# These return nothing and hand their cuts to a callback, so they count as used once they have run.
_SILENT = "cuts from one row", "mod-k cuts"
_HINTS = {hint: f"hint: {hint.name.lower().replace('_', ' ')}" for hint in Hint}


def _name(row: Strategy) -> str:
    is_repeated = sum(other.name == row.name for other in AUTO) > 1
    return f"{row.name} if {row.when.__name__.replace('_', ' ')}" if is_repeated else row.name


STRATEGIES = list(map(_name, AUTO))


def _replace(target: str, make: Callable[[Function], Function]) -> None:
    owner, _, name = target.replace(":", ":.").rpartition(".")
    holder = resolve_name(f"symssc.{owner.replace(':.', ':')}")
    setattr(holder, name, make(getattr(holder, name)))


@cache
def _tell(name: str) -> None:
    os.write(1, f"c used: {name}\n".encode())


def _watched(name: str, function: Function) -> Function:
    def seen(value: Any) -> Any:
        if name in _SILENT or (value[0] if type(value) is tuple else value):
            _tell(name)
        return value

    def awaited(task: Generator[int, None, object]) -> Generator[int, None, object]:
        return seen((yield from task))

    @wraps(function)
    def watched(*arguments: object, **options: object) -> object:
        value = function(*arguments, **options)
        return awaited(value) if isinstance(value, Generator) else seen(value)

    return watched


def _at_once(value: object) -> Generator[int, None, object]:
    yield from ()
    return value


def _without(substitute: object, function: Function) -> Function:
    def replaced(*arguments: object, **_: object) -> object:
        value = substitute(*arguments) if callable(substitute) else substitute
        return _at_once(value) if isgeneratorfunction(function) else value

    return replaced


def _hints_without(left_out: set[str], follow: Function) -> Function:
    def followed(search: Search, hint: Hint) -> Generator[int, None, None]:
        name, before = _HINTS[hint], search._found
        for work in () if name in left_out else follow(search, hint):
            if search._found > before:
                _tell(name)
            yield work
        if search._found > before:
            _tell(name)

    return followed


def leave_out(left_out: set[str]) -> None:
    rows = [row._replace(search=_watched(_name(row), row.search)) for row in AUTO]
    vars(auto)["AUTO"] = [
        row for row, name in zip(rows, STRATEGIES, strict=True) if name not in left_out
    ]
    for name, (target, substitute) in SPECIAL_CASES.items():
        make = partial(_without, substitute) if name in left_out else partial(_watched, name)
        _replace(target, make)
    _replace("_recovery.search:Search._follow", partial(_hints_without, left_out))


NAMES = [*STRATEGIES, *SPECIAL_CASES, *_HINTS.values()]

if __name__ == "__main__":
    chosen = set(sys.argv.pop(1).split(",")) if len(sys.argv) > 2 else {""}
    if not chosen <= {*NAMES, "nothing"}:
        sys.exit(f"{__doc__}\nNames: {', '.join(NAMES)}")
    leave_out(chosen)
    run()
