"""Stable sets where they are likely to be small: on components, and on symmetric parts."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._engines.local_search import descend, start_point
from symssc._engines.points import gen_ssp, orbits
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Attempt
from symssc._structure.reduction import Reduction, refutation_only
from symssc._symmetry.clustering import BeyondReach, Refinement
from symssc._terms.work import MILLISECOND, finish, interleaved, limited

# A point of a stable set that will be small has few kinds of neighbour.
MAX_NEIGHBOURS = 12
# Each component is searched apart; the rest, if there are more, together.
_MAX_COMPONENTS = 4


def quick_orbits(whole: Refinement, start: bytes, run: Run) -> Attempt:
    """Only the components that the start falsifies can have a stable set."""
    parts = (
        [whole.cnf]
        if whole.cnf.has_linear
        else whole.cnf.falsified_components(start, _MAX_COMPONENTS)
    )
    if parts and parts[0].size == whole.cnf.size:
        return _orbits(whole, start, run, impatient=True)
    return interleaved([_on_part(part, start, run) for part in parts])


def _on_part(part: Cnf, start: bytes, run: Run) -> Attempt:
    clustering = Refinement(part, MAX_NEIGHBOURS)
    return (yield from refutation_only(_orbits(clustering, start, run, impatient=True)))


def _orbits(clustering: Refinement, start: bytes, run: Run, *, impatient: bool) -> Attempt:
    if run.options.start == "zero":
        start = start_point(clustering.cnf, run)
    try:
        if run.options.canon == "sympy":
            return (yield from orbits(clustering.cnf, run, start))
        return (yield from gen_ssp(clustering, start, run, impatient=impatient))
    except BeyondReach:
        return None


def symmetric_part(reduction: Reduction, run: Run) -> Attempt:
    """Refute a part that is more symmetric than the whole."""
    from symssc._structure.cardinality import find_overdemand
    from symssc._structure.pigeonhole import find_pigeonhole
    from symssc._structure.tseitin import find_tseitin

    # Once a part is found its end is in sight, so it does not wait for its turns.
    cnf = reduction.cnf
    if tseitin := find_tseitin(cnf):
        from symssc._engines.symmetric import forced_steps

        settled = finish(forced_steps(reduction.then(*tseitin), run))
        return settled if isinstance(settled, Answer) and settled.model is None else None
    if run.options.plain_dsr:
        return None
    pigeonhole = (yield from find_pigeonhole(cnf)) or (yield from find_overdemand(cnf))
    if pigeonhole is None:
        return None
    part, reduction = pigeonhole.cnf, reduction.then(cnf, pigeonhole.steps)
    start = descend(part, run.options.seed, effort=4).best()
    search = refutation_only(_orbits(Refinement(part), start, run, impatient=False))
    return finish(limited(reduction.lifting(search), 1000 * MILLISECOND + 400 * part.size))
