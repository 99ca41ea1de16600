"""The default schedule. A main line goes from cheap to dear, and side searches join as they apply.

A side search's budget grows more slowly than the main line's, so one that is getting nowhere costs
ever less. docs/engines.md gives the order in words.
"""

from __future__ import annotations

from symssc._engines.cube_tree import CubeTree
from symssc._engines.local_search import descend, local_search, start_point
from symssc._engines.race import Attempt, Race
from symssc._engines.reduction import Reduction, refutation_only
from symssc._engines.search import MILLISECOND, Answer, Run, Search, finish, limited
from symssc._kernel import Cnf, Propagator, Walk
from symssc._symmetry.clustering import Refinement

# Below this share of movable variables, symmetry is an accident of the encoding and not worth its cost.
_SYMMETRIC_SHARE = 0.1
# A stable set that will be small shows it within a few clusters, which cost this many passes.
_ORBIT_PASSES = 400
_ORBIT_WORK = 10 * MILLISECOND
# Each component is searched apart; the rest, if there are more, together.
_MAX_COMPONENTS = 4
# Most ordinary formulas are done by then, before symmetry can cost them anything.
_EARLY_CDCL = 60 * MILLISECOND
_STRUCTURE_WORK = 40 * MILLISECOND
_SURE_WORK = 1000 * MILLISECOND


def auto(cnf: Cnf, run: Run) -> Search:
    race = Race()
    race.enter(_main_line(cnf, run, race))
    return race.winner()


def _main_line(cnf: Cnf, run: Run, race: Race) -> Attempt:
    run.progress("local-search")
    whole = Reduction(cnf, [], bytes(cnf.variables + 1))
    tree = CubeTree()
    root = tree.simplify((), Propagator(cnf), [])
    if root is None:
        return Answer("propagation", tree.model, tree.steps)
    simplified = whole.then(root.cnf, tree.steps, root.assigned)
    walk = descend(root.cnf, run.options.seed)
    if not walk.fewest_falsified:
        return simplified.lift(Answer("local-search", walk.best()))
    race.enter(simplified.lifting(local_search(walk, run)), share=0.3, growth=1.3)

    from symssc._engines.fallback import fallback

    if run.options.symmetry:
        hard, parts = _without_satisfied_components(simplified, walk)
        clusterings = [
            c for c in map(Refinement, parts) if c.witnesses.movable_share >= _SYMMETRIC_SHARE
        ]
        if clusterings:
            return (yield from _symmetric_line(whole, hard, clusterings, walk.best(), run, race))
        if answer := (yield from _try_structure(hard, run, race)):
            return answer
    # The input as it came, on which Kissat takes the very path that it takes when run alone.
    return (yield from fallback(cnf, run, race, may_block=True))


def _without_satisfied_components(reduction: Reduction, walk: Walk) -> tuple[Reduction, list[Cnf]]:
    point = walk.best()
    parts = reduction.cnf.falsified_components(point, _MAX_COMPONENTS)
    together = parts[0] if len(parts) == 1 else reduction.cnf.falsified_components(point, 1)[0]
    return reduction._replace(
        cnf=together, rest=reduction.cnf.overlay(point, reduction.rest)
    ), parts


def _symmetric_line(
    whole: Reduction,
    hard: Reduction,
    clusterings: list[Refinement],
    start: bytes,
    run: Run,
    race: Race,
) -> Attempt:
    if answer := (yield from _try_orbits(hard, clusterings[0], start, run, race)):
        return answer
    for clustering in clusterings[1:]:
        _enter_outsider(race, _orbits(hard, clustering, start, run))

    from symssc._engines import cdcl
    from symssc._engines.branch import settle, spend_symmetry

    race.enter(cdcl.attempt(whole.cnf, run, _EARLY_CDCL))
    race.enter(_structure(hard, run), share=0.5, growth=1.3)
    settled = yield from settle(hard, run)
    if isinstance(settled, Answer):
        return settled
    reduction, symmetries = settled
    if reduction.cnf is not hard.cnf:  # what was hidden may show now
        if len(symmetries.group):
            start = descend(reduction.cnf, run.options.seed).best()
            if answer := (
                yield from _try_orbits(reduction, Refinement(reduction.cnf), start, run, race)
            ):
                return answer
        if answer := (yield from _try_structure(reduction, run, race)):
            return answer
    return (yield from spend_symmetry(reduction, symmetries, run, race))


def _enter_outsider(race: Race, attempt: Attempt) -> None:
    race.enter(attempt, share=0.2, growth=1.2)


def _try_first(attempt: Attempt, budget: int, race: Race) -> Attempt:
    """Give an attempt the main line's time at first, and a dwindling share after that."""
    try:
        while budget > 0:
            budget -= (work := next(attempt))
            yield work
    except StopIteration as end:
        return end.value if isinstance(end.value, Answer) else None
    _enter_outsider(race, attempt)
    return None


def _try_orbits(
    reduction: Reduction, clustering: Refinement, start: bytes, run: Run, race: Race
) -> Attempt:
    budget = _ORBIT_WORK + _ORBIT_PASSES * clustering.cnf.size
    return _try_first(_orbits(reduction, clustering, start, run), budget, race)


def _try_structure(reduction: Reduction, run: Run, race: Race) -> Attempt:
    return _try_first(_structure(reduction, run), _STRUCTURE_WORK, race)


def _orbits(reduction: Reduction, clustering: Refinement, start: bytes, run: Run) -> Attempt:
    from symssc._engines.points import gen_ssp, orbits

    if run.options.plain_dsr:
        return None
    if run.options.start == "zero":
        start = start_point(clustering.cnf, run)
    if run.options.canon == "sympy":
        search = orbits(clustering.cnf, run, start)
    else:
        search = gen_ssp(clustering, start, run)
    is_whole = clustering.cnf is reduction.cnf
    return (yield from reduction.lifting(search if is_whole else refutation_only(search)))


def _structure(reduction: Reduction, run: Run) -> Attempt:
    """Parts that are more symmetric than the whole."""
    from symssc._structure.parity import contradictory_equations, equations_as_formula
    from symssc._structure.pigeonhole import find_pigeonhole

    if run.options.plain_dsr:
        return None
    cnf = reduction.cnf
    if equations := contradictory_equations(cnf):
        part = equations_as_formula(equations, cnf.variables)
    elif pigeonhole := (yield from find_pigeonhole(cnf)):
        part, reduction = pigeonhole.cnf, reduction.then(cnf, [pigeonhole.definitions])
    else:
        return None
    start = descend(part, run.options.seed, effort=4).best()
    search = _orbits(reduction, Refinement(part), start, run)
    # Its end is in sight, so it does not wait for its turns.
    return finish(limited(search, _SURE_WORK + _ORBIT_PASSES * part.size))
