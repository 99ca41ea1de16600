"""What a bound on the objective implies, beyond what unit propagation finds."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate

from symssc._kernel import Cnf, Propagator
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import derived
from symssc._terms.formula import clauses_of, pack, variables_of
from symssc._terms.linear import Linear, System
from symssc._terms.objective import Cost
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# Failed literals are sought for so many passes: among the objective's, and among all.
_FEW_PASSES, _MANY_PASSES = 30, 500
_MOST_VALUES = 300


def with_failed_literals(
    reduction: Reduction, literals: Iterable[int], passes: int = _FEW_PASSES
) -> Task[Reduction]:
    """With the objective's, these cut off the top of an integer in order encoding."""
    cnf, linear = system = reduction.system
    state, units = Propagator(joined(system)), []
    budget = state.work + passes * system.size + MILLISECOND
    for literal in literals:
        if not state.consistent or state.work > budget:
            break
        root = state.level
        has_failed = not state.assign([literal])
        state.undo(root)
        if has_failed:
            state.assign([-literal])
            units += [[-literal]] * (state.level > root)
    yield state.work + PYTHON_STEP * system.size
    if not units:
        return reduction
    return reduction.then(
        cnf.extended(cnf.variables, pack(units), []), [derived(*units)], linear=linear
    )


def ladder(cnf: Cnf, cost: Cost) -> list[tuple[int, int]]:
    """Each literal with the level that it forces, if the cost seems to be one integer's thresholds.

    The bound on their sum propagates nothing, though it rules out all from one on.
    """
    state = Propagator(cnf)
    terms = sorted(zip(cost.weights, cost.literals, strict=True), key=lambda term: abs(term[1]))
    root = state.level
    for order in (terms, terms[::-1]) if len(terms) > 2 and state.consistent else ():
        weights, literals = zip(*order, strict=True)
        for place in (len(order) - 1, len(order) // 2 + 1):
            fits = state.assign([literals[place]]) and set(literals[:place]) <= set(state.trail())
            state.undo(root)
            if fits:
                return list(zip(accumulate(weights), literals, strict=True))
    return []


def without_objective(
    reduction: Reduction, bound: Linear, values: Collection[int]
) -> Task[Reduction | None]:
    """Consequences that do not mention the objective, if that is one integer and little is lost.

    The colours of a graph are not symmetric in "no colour is above m" while m has any choice. Once
    the bound has struck the high colours out, they are symmetric in the rest. If the `values`
    of the integers are known, the Booleans beside the objective go too, such as "this colour is m".
    """
    cnf, linear = reduction.system
    own = set(map(abs, bound.literals))
    others = [c for c in linear if own.isdisjoint(map(abs, c.literals))]
    ties = [c for c in set(linear).difference(others) if c != bound]
    if not 1 < len(own) <= _MOST_VALUES or not all(c.is_at_most_one for c in ties):
        return None
    state = Propagator(joined(System(cnf, ties)))
    yield PYTHON_STEP * (cnf.size // 8 + len(own) ** 2)
    if not any(_is_one_integer(state, {sign * x for x in bound.literals}) for sign in (1, -1)):
        return None
    literals = (sign * v for v in [*own, *range(1, cnf.variables + 1)] for sign in (1, -1))
    probed = yield from with_failed_literals(reduction, literals, _MANY_PASSES)
    state = Propagator(joined(probed.system))
    if not state.consistent:
        return probed
    helpers: set[int] = set()
    if values:
        beside = (clause for clause in clauses_of(cnf) if not own.isdisjoint(map(abs, clause)))
        helpers = {abs(x) for clause in beside for x in clause}.difference(map(abs, values))
        helpers.difference_update(variables_of(others, ()))
    if not _has_easy_value(state, bound.literals, helpers):
        return None
    own |= helpers
    kept = [clause for clause in clauses_of(cnf) if own.isdisjoint(map(abs, clause))]
    kept += [[unit] for unit in state.trail() if abs(unit) not in own]
    rest = System(Cnf(cnf.variables, pack(kept)), others)
    yield 3 * PYTHON_STEP * cnf.size
    return probed.then(rest.cnf, [lambda writer: writer.linear.restate(rest)], linear=others)


def _is_one_integer(state: Propagator, literals: set[int]) -> bool:
    """Whether they exclude each other, or each implies one more than the last."""
    root = state.level
    free = literals.difference(state.trail()).difference([-x for x in state.trail()])
    implied, excluded = set(), set()
    for literal in sorted(free):
        if state.assign([literal]):
            trail = state.trail()[root:]
            implied.add(len(free.intersection(trail)))
            excluded.add(len(free.intersection([-x for x in trail])))
        state.undo(root)
    return len(implied) == len(free) or excluded == {len(free) - 1}


def _has_easy_value(state: Propagator, literals: Sequence[int], helpers: set[int]) -> bool:
    """One that forces nothing on other variables. One value's literal may be outside the sum."""
    root, own = state.level, set(map(abs, literals))
    free = own.difference(map(abs, state.trail()))
    signed = [[sign * x for x in literals if abs(x) in free] for sign in (1, -1)]
    for cube in [*signed, *[[x] for each in signed for x in each]]:
        is_consistent = state.assign(cube)
        forced = set(map(abs, state.trail()[root:]))
        state.undo(root)
        if is_consistent and free <= forced and len(forced - own - helpers) <= 1:
            return True
    return False


def with_definitions(reduction: Reduction, relaxed: Iterable[list[int]]) -> Reduction:
    """The last literal of each of these clauses is true only if it must be.

    Then the soft clauses settle every input of the bound's encoding, as a network of adders needs.
    """
    clauses = [[-clause[-1], -x] for clause in relaxed if clause[-1] > 0 for x in clause[:-1]]
    if not clauses:
        return reduction
    cnf = reduction.cnf.extended(reduction.cnf.variables, pack(clauses), [])
    return reduction.then(cnf, [derived(*clauses)], linear=reduction.linear)
