"""Stable sets where they are likely to be small, with each component apart."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._kernel import Cnf
from symssc._proofs.answer import Attempt
from symssc._proofs.reduction import refutation_only
from symssc._search.local_search import start_point
from symssc._stable_sets.clustering import FEW_NEIGHBOURS, BeyondReach, Refinement
from symssc._stable_sets.points import gen_ssp, orbits
from symssc._terms.turns import Pace, first_value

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
        return _orbits(whole, start, run)
    return first_value((_on_part(part, start, run), Pace()) for part in parts)


def _on_part(part: Cnf, start: bytes, run: Run) -> Attempt:
    clustering = Refinement(part, FEW_NEIGHBOURS)
    return (yield from refutation_only(_orbits(clustering, start, run)))


def _orbits(clustering: Refinement, start: bytes, run: Run) -> Attempt:
    if run.options.start == "zero":
        start = start_point(clustering.cnf, run)
    try:
        if run.options.canon == "sympy":
            return (yield from orbits(clustering.cnf, run, start))
        return (yield from gen_ssp(clustering, start, run, impatient=True))
    except BeyondReach:
        return None
