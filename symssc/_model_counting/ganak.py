"""The model counter Ganak, if it is installed."""

from __future__ import annotations

import os
from importlib.util import find_spec

from symssc._kernel import Cnf, Constraints
from symssc._model_counting.clauses import clauses_for
from symssc._model_counting.problem import Count
from symssc._scheduling.apart import apart
from symssc._scheduling.child import LimitReached
from symssc._terms.errors import SymsscError
from symssc._terms.formula import clauses_of
from symssc._terms.work import Task


def is_installed() -> bool:
    return find_spec("pyganak") is not None


def _counted(cnf: Cnf, shown: list[int], seed: int, is_projected: bool) -> Task[int]:
    import pyganak

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    counter = pyganak.Counter(seed=seed % 2**31)
    counter.new_vars(cnf.variables)
    counter.add_clauses(clauses_of(cnf))
    if is_projected:
        counter.set_sampling_set(shown)
    yield 0
    return int(counter.count())


def ganak(constraints: Constraints, seed: int) -> Task[Count | None]:
    """Gives up if Ganak is missing or dies, and where nothing is shown, which is CDCL's job."""
    shown = constraints.shown()
    if not shown or not is_installed():
        return None
    cnf = yield from clauses_for(constraints)
    counting = _counted(cnf, shown, seed, len(shown) < constraints.variables)
    try:
        return Count((yield from apart(counting, by_clock=True)), "ganak")
    except (SymsscError, LimitReached, MemoryError, RuntimeError):
        return None
