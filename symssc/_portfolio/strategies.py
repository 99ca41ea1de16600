"""What each strategy does. It ends with an answer, a simpler formula, or nothing.

Techniques are imported where they are used, since most runs end before they need them all.
"""

from __future__ import annotations

from contextlib import closing
from functools import partial
from itertools import chain
from math import inf
from typing import TYPE_CHECKING

from symssc._portfolio import tuning
from symssc._portfolio.facts import Facts, Stage
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.reduction import Reduction
from symssc._terms.systems import joined
from symssc._terms.work import Task, discounted, finish, for_a_while, limited

if TYPE_CHECKING:
    from symssc._symmetry.breaking.leaders import Leaders

Outcome = Answer | Facts | None


def as_clauses(reduction: Reduction, facts: Facts) -> Task[Reduction]:
    if not reduction.linear:
        return reduction
    from symssc._encodings import clauses

    return (yield from clauses.as_clauses(reduction, facts.table.encodings))


def _cdcl(reduction: Reduction, facts: Facts, *options: str) -> Attempt:
    from symssc._search.cdcl import cdcl

    clauses = yield from as_clauses(reduction, facts)
    return clauses.lift((yield from cdcl(clauses.cnf, facts.run, options)))


def kissat(facts: Facts) -> Attempt:
    return _cdcl(facts.here, facts)


def second_kissat(facts: Facts) -> Attempt:
    """It never leaves its focused mode, and starts from the opposite values."""
    return _cdcl(facts.here, facts, "--stable=0", "--phase=0")


def simplify(facts: Facts) -> Task[Outcome]:
    from symssc._symmetry.breaking.fixing import simplified

    facts.run.progress("propagation")
    reduction = simplified(facts.here, gadgets=facts.run.options.symmetry)
    if isinstance(reduction, Answer):
        return reduction
    yield tuning.SIMPLIFYING_PASSES * facts.system.size
    simple = facts.derived(Stage.SIMPLIFIED, reduction)
    is_idle_part = facts.is_partial and not simple.is_symmetric  # the whole has the same strategies
    if facts.has_thresholds or not simple.is_combinatorial or is_idle_part:
        simple.weight = tuning.CIRCUIT_WEIGHT
    return simple


def random_walk(facts: Facts) -> Attempt:
    from symssc._search.local_search import local_search

    if facts.walk.fewest_falsified:
        yield facts.walk.work
    return (yield from local_search(facts.walk, facts.run))


def clause_weighting(facts: Facts) -> Attempt:
    from symssc._search.clause_weighting import clause_weighting

    return (yield from clause_weighting(facts.system, facts.run))


def lazy_clauses(facts: Facts) -> Attempt:
    from symssc._search.lazy_clauses import lazy_clauses

    return (yield from lazy_clauses(facts.system, facts.run))


def symmetric_models(facts: Facts) -> Attempt:
    from symssc._symmetry.symmetric_models import symmetric_models

    return (yield from symmetric_models(facts.system, (yield from facts.detection()), facts.run))


def orbits(facts: Facts) -> Attempt:
    from symssc._stable_sets.points import quick_orbits

    cnf, seed = facts.refinement.cnf, facts.run.options.seed
    start = cnf.local_minimum(seed) if cnf.has_linear else facts.walk.best()
    return (yield from quick_orbits(facts.refinement, start, facts.run))


def cutting_planes(facts: Facts) -> Attempt:
    from symssc._cutting_planes.search import cutting_planes

    return (yield from cutting_planes(facts.system, facts.run))


def branch_and_bound(facts: Facts) -> Attempt:
    from symssc._cutting_planes.lp import IMPORT_WORK

    yield IMPORT_WORK  # beforehand, so that cheaper strategies go first
    from symssc._cutting_planes.branch_and_bound import lp_search

    return (yield from lp_search(facts.system, facts.run))


def xor_reasoning(facts: Facts) -> Attempt:
    from symssc._xor.search import xor_reasoning

    found = yield from xor_reasoning(facts.here, facts.run)
    if not isinstance(found, Reduction):
        return found
    from symssc._symmetry.breaking.fixing import symmetry_fixing

    fixed = finish(symmetry_fixing(found, facts.run))  # the end is near, so it takes no turns
    return fixed if isinstance(fixed, Answer) and fixed.model is None else None


def find_encodings(facts: Facts) -> Task[Outcome]:
    """Hands the search on to `recover` once it looks promising."""
    shares = [0.0]
    search = facts.recovering(shares.append)
    for event in search:
        if shares[-1] >= tuning.ENCODED_SHARE or not isinstance(event, int):
            encoded = facts.derived(Stage.ENCODED, facts.here)
            encoded.recoveries = chain([event], search)
            return encoded
        yield event
    return None


def recover_integers(facts: Facts) -> Task[Outcome]:
    facts.recoveries = facts.recovering(lambda share: None)
    return (yield from recover(facts))


def recover(facts: Facts) -> Task[Outcome]:
    for event in facts.recoveries:
        if not isinstance(event, int):
            from symssc._recovery.extension import lifted_from

            recovered = facts.derived(Stage.RECOVERED, event.reduction)
            recovered.extend = partial(lifted_from, event, run=facts.run)
            recovered.sequel = recover(facts)
            return recovered
        yield event
    return None


def symmetric_part(facts: Facts) -> Task[Outcome]:
    from symssc._portfolio import parting

    return (yield from parting.symmetric_part(facts))


def symmetry_fixing(facts: Facts) -> Task[Outcome]:
    from symssc._symmetry.breaking import fixing

    fixed = yield from fixing.symmetry_fixing(facts.here, facts.run, detection=facts.detection)
    if isinstance(fixed, Answer):
        return fixed
    derived = facts.derived(Stage.FIXED, fixed[0])
    derived.symmetries = fixed[1]
    return derived


def lex_leaders(facts: Facts) -> Attempt:
    broken = facts.here if facts.run.options.plain_dsr else (yield from facts.leaders()).reduction
    if broken is facts.here and facts.stage is not Stage.INPUT and not facts.is_reshaped:
        return None  # Kissat has this formula already
    return (yield from _cdcl(broken, facts))


def induction(facts: Facts) -> Task[Outcome]:
    from symssc._portfolio.inducting import bounded

    return (yield from bounded(facts))


def canonicity(facts: Facts) -> Attempt:
    """Where the variables form rows. Several jobs split what lasts into cubes."""
    if not (leaders := (yield from _of_rows(facts))) or not leaders.tester:
        return None
    search = _canonical(leaders, facts)
    if facts.run.options.jobs == 1 and not facts.must_split:
        return (yield from search)
    answer = yield from limited(search, tuning.BEFORE_CUBES)
    return answer or (None if facts.must_split else (yield from parallel_cubes(facts)))


def opposite_order(facts: Facts) -> Attempt:
    """In case the less promising order is the better one."""
    from symssc._symmetry.breaking.leaders import structured_leaders

    first = yield from _of_rows(facts)
    if not first or not first.structure or not (opposite := first.structure.opposite()):
        return None
    second = yield from structured_leaders(facts.here, facts.run, opposite, first.longs)
    with closing(search := _canonical(second, facts)):
        answer = yield from for_a_while(search, inf if facts.must_split else tuning.BEFORE_DOUBT)
        return answer or (yield from discounted(search, tuning.DOUBTED_ORDER))


def any_canonicity(facts: Facts) -> Attempt:
    """Where the variables form no rows."""
    from symssc._symmetry.breaking.leaders import structured_leaders
    from symssc._symmetry.structure import Structure, by_chain

    if (structure := (yield from facts.structure())) is None:
        order, group = yield from by_chain(joined(facts.system), facts.run.options.seed)
        structure = Structure(order, [], [], group.generators())
    if structure.has_rows or not (structure.stars or structure.others):
        return None
    leaders = yield from structured_leaders(facts.here, facts.run, structure)
    return (yield from _canonical(leaders, facts))


def _of_rows(facts: Facts) -> Task[Leaders | None]:
    structure = yield from facts.structure()
    return (yield from facts.leaders()) if structure and structure.has_rows else None


def _canonical(leaders: Leaders, facts: Facts) -> Attempt:
    from symssc._search.canonicity import canonical_search

    broken, _, _, tester, longs = leaders
    return tester and (yield from canonical_search(broken, tester, longs, facts.run))


def backtracking(facts: Facts) -> Attempt:
    from symssc._search.backtracking import backtracking

    broken, order, *_ = (yield from facts.leaders()) if facts.is_symmetric else (facts.here, [])
    return (yield from broken.lifting(backtracking(broken.system, order, facts.run)))


def greedy_descent(facts: Facts) -> Attempt:
    """Loose constraints often yield to the first few tries, long before they are encoded."""
    from symssc._search.backtracking import backtracking

    budget = tuning.DESCENT_WORK + tuning.DESCENT_PASSES * facts.system.size
    return (yield from limited(backtracking(facts.system, [], facts.run), budget))


def orbital_branching(facts: Facts) -> Attempt:
    from symssc._symmetry.breaking.orbital_branching import orbital_branching

    assert facts.symmetries is not None
    return (yield from orbital_branching(facts.system, facts.symmetries, facts.run))


def cube_and_conquer(facts: Facts) -> Attempt:
    """Only where random descents suggest that lookahead alone could finish, or cores are idle."""
    from symssc._search.cube_and_conquer import cubes_cdcl
    from symssc._search.estimate import PROBING_BUDGET, tree_estimate

    if not facts.has_idle_cores:
        yield PROBING_BUDGET
        if tree_estimate(facts.cnf, facts.run.options.seed) == inf:
            return None
    return (yield from cubes_cdcl(facts.here, facts.run))


def parallel_cubes(facts: Facts) -> Attempt:
    from symssc._portfolio.splitting import split

    return (yield from split(facts))


def spare_cubes(facts: Facts) -> Attempt:
    """Unless `canonicity` has them."""
    has_rows = facts.is_symmetric and (yield from _of_rows(facts))
    return None if has_rows else (yield from parallel_cubes(facts))
