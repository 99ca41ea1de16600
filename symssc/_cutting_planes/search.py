"""The search for a contradictory sum, from cheap and exact to the LP solver with cuts."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from functools import partial
from math import inf

from symssc._backends.run import Run
from symssc._cutting_planes.extension_variables import with_extension_variables
from symssc._cutting_planes.facts import EPSILON, Fact, refutation, size_of, surplus
from symssc._cutting_planes.farkas import confirmed, plain_sum
from symssc._cutting_planes.lp import IMPORT_WORK, Lp, Ray
from symssc._cutting_planes.relaxation import Rows, stated
from symssc._cutting_planes.rounding import rounded_rows, rounded_sums
from symssc._kernel import Cnf, Propagator, rejoined
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.steps import Step, Writer
from symssc._terms.formula import clauses_of
from symssc._terms.linear import System
from symssc._terms.switches import is_on
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, limited

# On clauses alone a contradiction shows within this work and this many passes, or hardly ever.
_CLAUSES_WORK = 1000 * MILLISECOND
_CLAUSES_PASSES = 300
# Beyond these, an LP takes longer than anyone has waited for a sum that was there.
_MAX_COLUMNS = 100_000
_MAX_ROWS = 60_000
# Where more of the long clauses define gates, a sum mostly needs its constraints recovered first.
# So the search waits, as if it had done this much work.
_CIRCUIT_SHARE = 0.3
_CIRCUIT_WAIT, _CIRCUIT_PASSES = 100 * MILLISECOND, 200
# Probing gets this long, and this many passes over the formula.
_PROBING_WORK = 20 * MILLISECOND
_PROBING_PASSES = 100
# Elimination modulo one prime gets this long, and this many passes over the rows.
_RESIDUE_WORK = 20 * MILLISECOND
_RESIDUE_PASSES = 30 * PYTHON_STEP
# Sums that need rounding need it a few times; after that the cuts only grow denser.
_ROUNDINGS = 12
_PRIMES = 2, 3
_MAX_ROUNDS = 30


def cutting_planes(system: System, run: Run) -> Attempt:
    """Requires that a certificate holds the system's constraints and implies its clauses."""
    if run.options.plain_dsr:
        return None
    run.progress("counting")
    budget = inf if system.linear else _CLAUSES_WORK + _CLAUSES_PASSES * system.size
    return (yield from limited(_search(system), budget))


def _search(system: System) -> Attempt:
    if any(constraint.slack < 0 for constraint in system.linear):
        return Answer("propagation")
    whole = rejoined(system.cnf, [x for constraint in system.linear for x in constraint.literals])
    whole = whole if whole and is_on("rejoined clauses") else None
    cnf, facts = yield from stated(System(whole or system.cnf, system.linear))
    steps: list[Step] = [partial(_write_joined, whole, system.cnf)] if whole else []
    if not Propagator(cnf).consistent:
        return Answer("propagation", steps=steps)
    rows = yield from rows_of(cnf, facts)
    if has_gates := rows.relaxation.gate_share > _CIRCUIT_SHARE and not system.linear:
        yield _CIRCUIT_WAIT + _CIRCUIT_PASSES * cnf.size
    found = yield from _contradiction(rows, promising=bool(facts))
    may_extend = not found and not has_gates and is_on("extension variables")
    if may_extend and (extended := (yield from with_extension_variables(cnf))):
        steps.append(extended[1])
        if not Propagator(extended[0]).consistent:
            return Answer("propagation", steps=steps)
        found = yield from _contradiction((yield from rows_of(extended[0], [])), promising=True)
    return Answer("counting", steps=[*steps, *refutation(found)]) if found else None


def _write_joined(whole: Cnf, pieces: Cnf, writer: Writer) -> None:
    known = set(map(frozenset, clauses_of(pieces)))
    for clause in clauses_of(whole):
        if frozenset(clause) not in known:
            writer.add(list(dict.fromkeys(clause)))


def rows_of(cnf: Cnf, facts: list[Fact], wanted: Iterable[int] = ()) -> Task[Rows]:
    rows = Rows(cnf, facts, _PROBING_WORK + _PROBING_PASSES * cnf.size, wanted)
    yield rows.relaxation.take_work()
    return rows


def _contradiction(rows: Rows, *, promising: bool) -> Task[Fact | None]:
    """Unless it is promising, a formula must show crowded clauses to be given to the LP solver."""
    if rows.relaxation.columns > _MAX_COLUMNS:
        return None
    yield from rows.add_exactly_ones()
    yield from rows.add_tight(rows.centre)
    if len(rows.facts) > _MAX_ROWS:
        return None
    facts = rows.facts
    surpluses = [surplus(fact.constraint, rows.centre) for fact in facts]
    yield 2 * PYTHON_STEP * size_of(facts)
    is_short = min(surpluses, default=0) < -EPSILON
    if is_short and is_on("plain sum") and (found := (yield from plain_sum(facts, surpluses))):
        return found
    if (promising or (yield from rows.are_crowded())) and is_on("LP"):
        return (yield from _with_lp(rows))
    return None


def _with_lp(rows: Rows) -> Task[Fact | None]:
    facts, point = rows.facts, rows.centre
    lp = None
    roundings = 0
    for _ in range(_MAX_ROUNDS):
        if len(facts) > _MAX_ROWS:
            break
        fresh = facts[lp.rows :] if lp else facts
        yield 2 * PYTHON_STEP * size_of(fresh)
        if all(surplus(fact.constraint, point) > -EPSILON for fact in fresh):
            roundings += 1
            if roundings > _ROUNDINGS or not (yield from _add_cuts(rows, point)):
                break
        if cut := next((fact for fact in facts if fact.is_contradiction), None):
            return cut
        if lp is None:
            yield IMPORT_WORK  # beforehand, so that cheaper strategies go first
            lp = Lp(rows.centre)
        yield from lp.add([fact.constraint for fact in facts[lp.rows :]])
        outcome = yield from lp.solve()
        if outcome is None:
            break
        if isinstance(outcome, Ray):
            return (yield from confirmed(facts, outcome.multipliers))
        point = outcome
        yield from rows.add_tight(point)
    return None


def _add_cuts(rows: Rows, point: array[float]) -> Task[bool]:
    before = len(rows.facts)
    budget = _RESIDUE_WORK + _RESIDUE_PASSES * size_of(rows.facts)
    if is_on("cuts from one row"):
        yield from rounded_rows(rows.given, point, rows.add)
    if len(rows.facts) == before:
        from symssc._cutting_planes.packings import packing_cuts  # which needs numpy

        yield from packing_cuts(rows.given, point, rows.add)
    for prime in _PRIMES:
        if len(rows.facts) == before and is_on("mod-k cuts"):
            yield from limited(rounded_sums(rows.facts, point, prime, rows.add), budget)
    return len(rows.facts) > before
