"""A SAT solver for symmetric formulas, by stable sets of clusters.

>>> import symssc
>>> symssc.solve([[1, 2], [-1]]).model
[-1, 2]
"""

import os as _os
import sys as _sys

# In a checkout these sources shadow the installed package, which alone has the compiled modules.
if _os.path.isdir(_os.path.join(__path__[0], "kernel")):
    __path__ += [_os.path.join(_folder, "symssc") for _folder in _sys.path if _folder]

TYPE_CHECKING = False  # spares importing typing
if TYPE_CHECKING:
    from symssc._api.calls import check, minimize, solve, symmetry
    from symssc._api.models import CountResult, Model, count, models
    from symssc._files.formats import read_dimacs
    from symssc._incremental.solver import Solver
    from symssc._terms.constraints import AtLeast, AtMost, Exactly, Xor
    from symssc._terms.errors import InputError, OptionError, SymsscError
    from symssc._terms.formula import Formula
    from symssc._terms.results import CheckResult, Result, SymmetryGroup
else:

    def __getattr__(name: str) -> object:
        if name == "cpmpy":
            return __import__("symssc.cpmpy", fromlist=["register"])
        for home, names in _HOMES.items():
            if name in names:
                return getattr(__import__(f"symssc.{home}", fromlist=names), name)
        raise AttributeError(f"module 'symssc' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__version__ = "1.3.0"

__all__ = [
    "AtLeast",
    "AtMost",
    "CheckResult",
    "CountResult",
    "Exactly",
    "Formula",
    "InputError",
    "Model",
    "OptionError",
    "Result",
    "Solver",
    "SymmetryGroup",
    "SymsscError",
    "Xor",
    "check",
    "count",
    "minimize",
    "models",
    "read_dimacs",
    "solve",
    "symmetry",
]

# Each is imported when first used, so that a command loads only its own part.
_HOMES = {
    "_api.calls": ("check", "minimize", "solve", "symmetry"),
    "_api.models": ("CountResult", "Model", "count", "models"),
    "_files.formats": ("read_dimacs",),
    "_incremental.solver": ("Solver",),
    "_terms.constraints": ("AtLeast", "AtMost", "Exactly", "Xor"),
    "_terms.errors": ("InputError", "OptionError", "SymsscError"),
    "_terms.formula": ("Formula",),
    "_terms.results": ("CheckResult", "Result", "SymmetryGroup"),
}
