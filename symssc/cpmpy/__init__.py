"""symssc as a solver for CPMpy, the modelling library. It needs the extra `cpmpy`.

>>> import cpmpy as cp
>>> register()
>>> cp.Model(cp.AllDifferent(cp.intvar(1, 19, shape=20))).solve(solver="symssc")
False
"""

from __future__ import annotations

try:
    from cpmpy import SolverLookup
except ModuleNotFoundError as _fault:
    raise ImportError("symssc.cpmpy needs CPMpy: install symssc's extra `cpmpy`") from _fault

from symssc.cpmpy._groups import relabel
from symssc.cpmpy._solver import CPM_symssc

__all__ = ["CPM_symssc", "register", "relabel"]


def register() -> None:
    """Let CPMpy know the name "symssc". Its default solver stays as it is."""
    known = SolverLookup.base_solvers
    if "symssc" not in dict(known()):  # CPMpy has no entry point for outside solvers
        SolverLookup.base_solvers = classmethod(lambda _: [*known(), ("symssc", CPM_symssc)])
