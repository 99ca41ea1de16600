"""A focused random walk (Balint and Schöning's probSAT), for models and for a start point."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._kernel import Cnf, Walk
from symssc._proofs.answer import Answer, Search
from symssc._terms.switches import is_on
from symssc._terms.work import MILLISECOND, Progress

_SLICE = 5 * MILLISECOND

# A walk to a start ends after this much work without a better point, plus a pass over the formula.
_DESCENT_PATIENCE = 2 * MILLISECOND


def descend(cnf: Cnf, seed: int, effort: int = 1) -> Walk:
    """A walk that has stopped improving."""
    from symssc._xor.elimination import parity_point

    start = parity_point(cnf)
    walk = Walk(cnf, start if start and is_on("start from XORs") else cnf.majority_point(), seed)
    patience = effort * (_DESCENT_PATIENCE + cnf.size // 4)
    walk.run(50 * patience, patience)
    return walk


def start_point(cnf: Cnf, run: Run) -> bytes:
    """The fewer clauses the start falsifies, the smaller the stable set."""
    if run.options.start == "zero":
        return bytes(cnf.variables + 1)
    if cnf.has_linear:
        return cnf.local_minimum(run.options.seed)
    return descend(cnf, run.options.seed, effort=4).best()


def local_search(walk: Walk, run: Run) -> Search:
    """Never ends on an unsatisfiable formula."""
    while walk.fewest_falsified:
        run.progress("local-search")
        before = walk.fewest_falsified
        walk.run(_SLICE, _SLICE)
        yield Progress(_SLICE) if 2 * walk.fewest_falsified <= before else _SLICE
    return Answer("local-search", walk.best())
