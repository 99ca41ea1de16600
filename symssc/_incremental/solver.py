"""The interface of `pysat.solvers.Solver`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from operator import index
from time import perf_counter
from typing import Any, Literal, NoReturn, Self

from symssc._incremental import hard_calls
from symssc._incremental.session import Session
from symssc._terms.constraints import AtMost, Constraint, Xor, has_keys
from symssc._terms.errors import InputError, OptionError, SymsscError, shown
from symssc._terms.formula import Statements, refuse_objective, statements_of
from symssc._terms.limits import MAX_VARIABLE
from symssc._terms.options import Options, job_count, require_flag, require_positive, require_seed
from symssc._terms.results import Result

_LITERALS = f"a list of non-zero integers, up to {MAX_VARIABLE:,} in size"
_OWN_NAMES = ("symssc", "cd19", "cd195", "cdl19", "cdl195", "cadical195", "cd30", "cadical300")
# Of PySAT's options these are refused, unless they ask for nothing.
_REFUSED_OPTIONS = ("with_proof", "sync_with")
# These options and methods only tune particular solvers, and change no answer.
_HINTS = ("incr", "warm_start", "configure", "start_mode", "set_activities", "apply_jw")
_NOT_OFFERED = (
    *("connect_propagator", "disconnect_propagator", "enable_propagator", "disable_propagator"),
    *("propagator_active", "observe", "ignore", "reset_observed", "is_decision"),
    *("attach_vpool", "sync_vars", "sync_vpool", "get_activities"),
    *("flip_bits", "get_proof", "new"),
)


class NotOffered(OptionError, NotImplementedError):
    """PySAT raises the latter for what one of its solvers lacks."""


class _Deleted:
    def __getattr__(self, name: str) -> NoReturn:
        raise SymsscError("the solver has been deleted")


class Solver:
    """An incremental solver that drops into programs written for PySAT.

    CaDiCaL answers easy calls in this process, and the portfolio the others. `symmetry`, `check`,
    `memory_limit`, `jobs` and `seed` are as for `solve`.

    >>> with Solver(bootstrap_with=[[1, 2], [-1, 2]]) as solver:
    ...     solver.solve(assumptions=[-2, 3]), solver.get_core()
    (False, [-2])
    """

    result: Result | None = None
    """The portfolio's, if the last call went there."""

    def __init__(
        self,
        name: str = "symssc",
        bootstrap_with: Statements | None = None,
        use_timer: bool = False,
        *,
        native_card: bool = False,
        symmetry: bool = True,
        check: bool = True,
        memory_limit: float | None = None,
        jobs: int | Literal["auto"] = 1,
        seed: int = 0,
        **others: Any,
    ) -> None:
        _refuse(others)
        options = Options(
            symmetry=require_flag("symmetry", symmetry),
            check=require_flag("check", check),
            jobs=job_count(jobs),
            seed=require_seed(seed),
        )
        self._session = session = Session(options)
        memory_limit = require_positive("memory limit", memory_limit)
        self._hard_calls = hard_calls.HardCalls(session, options, memory_limit)
        self._supports_atmost = _has_atmost(name) or require_flag("native_card", native_card)
        self._is_timed = require_flag("use_timer", use_timer)
        self._seconds = self._total_seconds = 0.0
        self._budgets: dict[str, int] = {}
        self._count = 0
        self._status: bool | None = None
        self._assumed: list[int] = []  # in inner numbers
        # CaDiCaL has the last call's model or core until it is wanted, or would be lost.
        self._is_fetched = True
        self._core: list[int] = []
        self._top = 0  # of that model
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __getattr__(self, name: str) -> Any:
        if name in _HINTS[2:]:
            return lambda *_, **__: None
        if name not in _NOT_OFFERED:
            raise AttributeError(f"'Solver' object has no attribute {name!r}")

        def refuse(*_: object, **__: object) -> NoReturn:
            raise NotOffered(f"symssc.Solver does not offer PySAT's {name}")

        return refuse

    def delete(self) -> None:
        """Frees the memory. The timers can still be read."""
        vars(self).update(_session=_Deleted(), _hard_calls=None, _status=None, _is_fetched=True)

    def add_clause(self, clause: Iterable[int] | Constraint, no_return: bool = True) -> bool | None:
        """Also takes `AtLeast`, `AtMost`, `Exactly` and `Xor`. Only no literal gives False."""
        session, has_literal = self._session, True
        if not self._is_fetched:
            self._fetch()
        if isinstance(clause, Constraint):
            session.constrain(clause)
        else:
            try:
                has_literal = session.clauses.add(_listed(clause))
            except (TypeError, ValueError):
                raise InputError(f"a clause must be {_LITERALS}, not {shown(clause)}") from None
        self._count += 1
        return None if no_return else has_literal

    def add_atmost(
        self, lits: Iterable[int], k: int, weights: Sequence[int] = (), no_return: bool = True
    ) -> bool | None:
        return self.add_clause(AtMost(lits, k, weights if len(weights) else None), no_return)

    def add_xor_clause(self, lits: Iterable[int], value: bool = True) -> None:
        literals = Xor(lits).literals
        if value:
            self.add_clause(Xor(literals))
        elif literals:
            self.add_clause(Xor([-literals[0], *literals[1:]]))

    def append_formula(self, formula: Statements, no_return: bool = True) -> bool | None:
        """Takes all that `solve` does, and PySAT's pairs of literals and a bound among clauses."""
        refuse_objective(formula)
        holds = True
        for each in statements_of(formula):
            if isinstance(each, list | tuple) and each and isinstance(each[0], list | tuple):
                each = _at_most(each)
            if not self.add_clause(each, False):
                holds = False
        return None if no_return else holds

    def supports_atmost(self) -> bool:
        """As the named solver would say, so that a program goes the way that it was tuned for."""
        return self._supports_atmost

    def activate_atmost(self) -> None:
        self._supports_atmost = True

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        """It heeds no budget and no interrupt."""
        return bool(self._solve(assumptions, False))

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """None if a budget or an interrupt ends the call. One can come, expected or not."""
        return self._solve(assumptions, True)

    def _solve(self, assumptions: Iterable[int], is_limited: bool) -> bool | None:
        session, start = self._session, self._is_timed and perf_counter()
        self._assumed = inner = self._inner(assumptions)
        self._status = self.result = status = None
        self._is_fetched = True
        if session.waiting:
            session.encode()
        is_plain = not (is_limited and (self._budgets or session.cadical.is_stopped))
        if is_plain:
            status = session.propagated.solve(inner, hard_calls.SLICE, is_limited)
        if status is None:
            status = self._go_on(is_limited, int(is_plain))
        self._is_fetched = self.result is not None or status is None
        self._status = status
        if start:
            self._seconds = perf_counter() - start
            self._total_seconds += self._seconds
        return status

    def _go_on(self, is_limited: bool, slices: int) -> bool | None:
        budgets = self._budgets if is_limited else {}
        outcome = self._hard_calls.answer(self._assumed, self._count, budgets, is_limited, slices)
        if not isinstance(outcome, Result):
            return outcome
        self.result, self._core = outcome, outcome.failed_assumptions or []
        return outcome.satisfiable

    def _inner(self, literals: Iterable[int]) -> list[int]:
        try:
            return self._session.clauses.inner(_listed(literals))
        except (TypeError, ValueError):
            raise InputError(f"expected {_LITERALS}, not {shown(literals)}") from None

    def _fetch(self) -> None:
        session = self._session
        if not self._is_fetched and self._status:
            session.keep_model(self._assumed)
            self._top = session.clauses.top
        elif not self._is_fetched:
            self._core = session.clauses.outer(session.cadical.core(self._assumed))
        self._is_fetched = True

    def get_status(self) -> bool | None:
        return self._status

    def get_model(self) -> list[int] | None:
        """Of the last call, verified: a literal for each variable up to the highest so far."""
        self._fetch()
        if not self._status:
            return None
        if self.result is not None:
            return list(self.result.model or ())
        return self._session.clauses.model(self._top)

    def get_core(self) -> list[int] | None:
        """Assumptions of the last call that cannot all hold. None if it needed none."""
        self._fetch()
        return self._core[:] or None if self._status is False else None

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """As in PySAT, each model is then excluded by a clause that stays."""
        assumed, variables = (
            self._session.clauses.outer(self._inner(x)) for x in (assumptions, projection)
        )
        if min(variables, default=1) < 0 or len(set(variables)) < len(variables):
            raise InputError("a projection must be a list of different variables")
        while self.solve(assumed):
            model = self.get_model() or []
            model = [model[variable - 1] for variable in variables] if variables else model
            self.add_clause([-literal for literal in model])
            yield model

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation meets no conflict, and what it has set."""
        session = self._prepared()
        holds, implied = session.cadical.propagate(self._inner(assumptions))
        return holds, session.clauses.outer(implied)

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """For CaDiCaL, which always keeps to them. The portfolio has its own."""
        self._prepared().cadical.prefer(self._inner(literals))

    def _prepared(self) -> Session:
        self._fetch()
        if self._session.waiting:
            self._session.encode()
        return self._session

    def conf_budget(self, budget: int = -1) -> None:
        """For each later `solve_limited`. Like the next two, it is lifted by 0 or less."""
        self._limit("conflicts", budget)

    def prop_budget(self, budget: int = -1) -> None:
        self._limit("propagations", budget)

    def dec_budget(self, budget: int = -1) -> None:
        self._limit("decisions", budget)

    def _limit(self, name: str, budget: int) -> None:
        try:
            budgets = self._budgets | {name: index(budget)}
        except TypeError:
            raise OptionError(f"a budget must be an integer, not {shown(budget)}") from None
        self._budgets = {each: most for each, most in budgets.items() if most > 0}

    def interrupt(self) -> None:
        """From any thread. It ends each `solve_limited` until `clear_interrupt`."""
        if not isinstance(self._session, _Deleted):  # a timer may outlive the solver
            self._session.cadical.is_stopped = True

    def clear_interrupt(self) -> None:
        self._session.cadical.is_stopped = False

    def time(self) -> float:
        """With `use_timer`, the last call's seconds on the clock, since a child may do the work."""
        return self._seconds

    def time_accum(self) -> float:
        return self._total_seconds

    def nof_vars(self) -> int:
        return self._session.clauses.top

    def nof_clauses(self) -> int:
        """And constraints, as they were added."""
        return self._count

    def accum_stats(self) -> dict[str, int]:
        """CaDiCaL's restarts, conflicts, decisions and propagations."""
        return self._session.statistics()


def _listed(literals: Iterable[int]) -> Iterable[int]:
    if type(literals) not in (list, tuple) and has_keys(literals):
        raise TypeError
    return literals


def _at_most(parts: Sequence[Any]) -> AtMost:
    if len(parts) not in (2, 3):
        raise InputError(f"expected literals, a bound and perhaps weights, not {shown(parts)}")
    return AtMost(
        parts[0],
        parts[1],
        parts[2] if parts[2:] and parts[2] is not None and len(parts[2]) else None,
    )


def _refuse(options: dict[str, Any]) -> None:
    for option, value in options.items():
        if option not in (*_REFUSED_OPTIONS, *_HINTS[:2]):
            raise OptionError(f"symssc.Solver has no option {option}")
        if value and option in _REFUSED_OPTIONS:
            raise NotOffered(f"symssc.Solver does not offer PySAT's {option}")


def _has_atmost(name: object) -> bool:
    """Whether the solver of that name has. The name changes nothing else, and a warning says so."""
    if not isinstance(name, str):
        raise OptionError("the first argument is a solver's name; clauses go to bootstrap_with")
    if name.lower() in _OWN_NAMES:
        return name.lower() == "symssc"
    from pysat.solvers import SolverNames

    kinds = ((kind, names) for kind, names in vars(SolverNames).items() if isinstance(names, tuple))
    if (kind := next((kind for kind, names in kinds if name.lower() in names), None)) is None:
        raise OptionError(f"no solver is called {shown(name)}")
    warnings.warn(f"symssc.Solver runs CaDiCaL and its portfolio in place of {name}", stacklevel=3)
    return "card" in kind
