"""The formula that workers split into cubes, and that a checkpoint's cubes belong to.

A checkpoint holds only a digest of that formula, so every release must arrive at the same one.
The steps here are part of the format, like the numbers in `_terms/checkpoint_format.py`.
"""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._kernel import Witnesses
from symssc._proofs.answer import Answer, Search
from symssc._proofs.reduction import Reduction
from symssc._search.cube_and_conquer import cubes_cdcl
from symssc._search.estimate import tree_estimate
from symssc._search.local_search import descend
from symssc._symmetry.breaking.fixing import lex_leaders, simplified, symmetry_fixing, weak_fixing
from symssc._terms import checkpoint_format as stored
from symssc._terms.work import Task


def split(start: Reduction, run: Run) -> Search:
    chosen = yield from _to_split(start, run)
    if isinstance(chosen, Answer):
        return chosen
    return chosen.lift((yield from cubes_cdcl(chosen.cnf, run)))


def _to_split(start: Reduction, run: Run) -> Task[Answer | Reduction]:
    options = run.options
    if options.engine == "branch":
        return (yield from _broken(start, run))
    simple = simplified(start, gadgets=options.symmetry)
    if isinstance(simple, Answer):
        return simple
    walk = descend(simple.cnf, options.seed)
    yield walk.work
    if not walk.fewest_falsified:
        return simple.lift(Answer("local-search", walk.best()))
    point = walk.best()
    parts = simple.cnf.falsified_components(point, stored.COMPONENTS) if options.symmetry else []
    if not any(Witnesses(part).movable_share >= stored.MOVABLE_SHARE for part in parts):
        return simple if simple.engine else start
    (hard,) = simple.cnf.falsified_components(point, 1)
    rest = simple.cnf.overlay(point, simple.rest)
    return (yield from _broken(simple._replace(cnf=hard, rest=rest), run))


def _broken(reduction: Reduction, run: Run) -> Task[Answer | Reduction]:
    fixed = yield from symmetry_fixing(reduction, run)
    if isinstance(fixed, Answer):
        return fixed
    bits, plain_dsr = fixed[1].bits, run.options.plain_dsr
    if bits >= stored.BITS_FOR_LEX_LEADERS and not plain_dsr:
        return lex_leaders(*fixed)
    weak = yield from weak_fixing(*fixed, run)
    if isinstance(weak, Answer) or bits < stored.BITS_FOR_AN_ESTIMATE or plain_dsr:
        return weak
    ways = [weak, lex_leaders(*fixed)]
    return min(ways, key=lambda way: tree_estimate(way.cnf, run.options.seed))
