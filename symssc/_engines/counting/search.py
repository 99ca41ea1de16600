"""The search for a contradictory sum, from cheap and exact to the LP solver with cuts."""

from __future__ import annotations

from array import array

from symssc._backends.run import Run
from symssc._engines.counting.facts import Fact, refutation, size_of, surplus
from symssc._engines.counting.lp import IMPORT_WORK, Lp, Ray
from symssc._engines.counting.residues import EPSILON, PRIMES, equalities, indivisible, rounded_sums
from symssc._engines.counting.rows import Rows, stated
from symssc._engines.counting.sums import confirmed, plain_sum
from symssc._kernel import Propagator
from symssc._proofs.answer import Answer, Attempt
from symssc._terms.linear import System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, limited

# Beyond these, an LP takes longer than anyone has waited for a count that was there.
_MAX_COLUMNS = 100_000
_MAX_ROWS = 60_000
# Probing gets this long, and this many passes over the formula.
_PROBING_WORK = 20 * MILLISECOND
_PROBING_PASSES = 100
# Elimination modulo one prime gets this long, and this many passes over the rows.
_RESIDUE_WORK = 20 * MILLISECOND
_RESIDUE_PASSES = 30 * PYTHON_STEP
# Counts that need rounding need it a few times; after that the cuts only grow denser.
_ROUNDINGS = 12
_CUT_PRIMES = PRIMES[:2]
_MAX_ROUNDS = 60


def counting(system: System, run: Run) -> Attempt:
    """Requires that a certificate holds the system's constraints and implies its clauses."""
    if run.options.plain_dsr:
        return None
    run.progress("counting")
    if any(constraint.slack < 0 for constraint in system.linear):
        return Answer("propagation")
    cnf, facts = yield from stated(system)
    if not Propagator(cnf).consistent:
        return Answer("propagation")
    rows = Rows(cnf, facts, _PROBING_WORK + _PROBING_PASSES * cnf.size)
    yield rows.relaxation.take_work()
    if rows.relaxation.columns > _MAX_COLUMNS:
        return None
    found = (yield from _without_lp(rows)) or (yield from _with_lp(rows))
    return found and Answer("counting", steps=refutation(found))


def _without_lp(rows: Rows) -> Task[Fact | None]:
    yield from rows.add_exactly_ones()
    yield from rows.add_tight(rows.centre)
    facts = rows.facts
    if len(facts) > _MAX_ROWS:
        return None
    surpluses = [surplus(fact.constraint, rows.centre) for fact in facts]
    yield 2 * PYTHON_STEP * size_of(facts)
    if min(surpluses, default=0) < -EPSILON and (found := (yield from plain_sum(facts, surpluses))):
        return found
    equations = equalities(facts)
    budget = _RESIDUE_WORK + _RESIDUE_PASSES * size_of(half for half, _ in equations)
    for prime in PRIMES if equations else ():
        if found := (yield from limited(indivisible(equations, prime), budget)):
            return found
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
        if lp is None:
            yield IMPORT_WORK  # beforehand, so that a race lets cheaper rivals go first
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
    for prime in _CUT_PRIMES:
        rows.add((yield from limited(rounded_sums(rows.facts, point, prime), budget)) or ())
        if len(rows.facts) > before:
            return True
    return False
