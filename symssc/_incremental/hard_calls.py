"""A call that CaDiCaL has not answered at once: its budgets, and its way to the portfolio."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from symssc._api.calls import deciding
from symssc._incremental.session import Session
from symssc._scheduling.child import LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import SymsscError
from symssc._terms.options import Options
from symssc._terms.results import Result

# So many conflicts take about as long as the portfolio needs to start.
SLICE = 1000
# It keeps a call for one more slice for each so many clauses, which the portfolio would load anew.
_CLAUSES_A_SLICE = 50_000
# Each call that goes there multiplies the slices of the next. Where Kissat has answered, nothing
# was gained for the loss of what CaDiCaL has learnt, so they grow faster and without end.
_GROWTH, _MOST_SLICES, _GROWTH_AFTER_KISSAT = 2, 16, 4
# With this part of a budget spent, the rest would not pay for the portfolio's start.
_NEARLY_SPENT = 0.1


class HardCalls:
    def __init__(self, session: Session, options: Options, memory_limit: float | None) -> None:
        self._session, self._options, self._memory_limit = session, options, memory_limit
        self._patience = 1

    def answer(
        self,
        inner: list[int],
        clauses: int,
        budgets: Mapping[str, int],
        is_limited: bool,
        slices: int,
    ) -> bool | Result | None:
        """CaDiCaL's verdict, or the portfolio's result. So many slices are spent already."""
        session, start = self._session, time.perf_counter()
        before, spent = session.statistics(), 0.0

        def is_interrupted() -> bool:
            return is_limited and session.cadical.is_stopped

        counts = dict.fromkeys(before, 0)
        while slices < self._patience * (1 + clauses // _CLAUSES_A_SLICE) or spent > _NEARLY_SPENT:
            slices += 1
            if is_interrupted():
                return None
            left = budgets["conflicts"] - counts["conflicts"] if "conflicts" in budgets else SLICE
            if (
                verdict := session.propagated.solve(inner, min(left, SLICE), is_limited)
            ) is not None:
                return verdict
            counts = {name: count - before[name] for name, count in session.statistics().items()}
            if (spent := max([0.0, *[counts[name] / most for name, most in budgets.items()]])) >= 1:
                return None
        # The portfolio counts none of these, so it gets the time that the rest would take CaDiCaL.
        seconds = (time.perf_counter() - start) * (1 - spent) / spent if spent else None
        result = self._portfolio(self._session.clauses.outer(inner), seconds, is_interrupted)
        if result.status == "UNKNOWN" and result.reason not in ("time limit", "interrupted"):
            raise SymsscError(f"the solver has stopped: {result.reason}")
        return result

    def _portfolio(
        self, assumptions: list[int], seconds: float | None, is_interrupted: Callable[[], bool]
    ) -> Result:
        def listen(kind: str, value: Any) -> None:
            if kind == "warning":
                warnings.warn(value, RuntimeWarning, stacklevel=1)
            if is_interrupted():
                raise LimitReached("interrupted")

        session, result = self._session, Result()
        supervisor = Supervisor(seconds, self._memory_limit)
        decide = deciding(list(dict.fromkeys(assumptions)) or None, False)
        decide(session.formula(), self._options, result, None, supervisor, listen)
        if result.status == "UNSAT":
            # This follows from the formula alone, whatever symmetry the refutation has used.
            session.cadical.add(
                session.clauses.inner([-x for x in result.failed_assumptions or ()])
            )
        if result.status != "UNKNOWN" and result.engine == "cdcl":
            self._patience *= _GROWTH_AFTER_KISSAT
        elif result.status != "UNKNOWN":
            self._patience = min(_GROWTH * self._patience, _MOST_SLICES)
        return result
