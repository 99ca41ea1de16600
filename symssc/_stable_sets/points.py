"""Gen_SSP (Fig. 1 of the paper), and Gen_SSP modulo symmetry (Section IV).

They are one loop, and differ only in when they count a point as covered.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Hashable, Iterator
from contextlib import closing

from symssc._backends.run import Run
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Attempt, Search
from symssc._proofs.stable_set import Cluster, differences, write_points
from symssc._search.local_search import start_point
from symssc._stable_sets.clustering import BeyondReach, Clustering, Refinement, flipped
from symssc._stable_sets.notation import PointTrace
from symssc._stable_sets.point_workers import Prefetching
from symssc._terms.errors import SymsscError
from symssc._terms.picture import MAX_ROWS, Picture, PictureRow
from symssc._terms.systems import linear_of
from symssc._terms.work import MILLISECOND, PYTHON_STEP, limited

# By default the exact route gets this long before the quick one takes over.
_EXACT_BUDGET = 1200 * MILLISECOND
_CLUSTER_WORK = 150 * PYTHON_STEP
# The small stable sets of the benchmark families never have more clusters waiting.
_NARROW_BOUNDARY = 3
# A cluster takes a pass for each literal of its transport clause, and cannot pause.
_LONGEST_TRANSPORT = 1000


class StableSet:
    """Body and Boundary. Each point in them stands for its cluster."""

    def __init__(self, clustering: Clustering, start: bytes) -> None:
        self.clustering = clustering
        self.body: list[Cluster] = []
        self.boundary: deque[Cluster] = deque()
        self.total: dict[Hashable, list[Cluster]] = {}  # Body ∪ Boundary, by key
        self.model: bytes | None = None
        self.cover(start)

    def grow(self, longest: float = math.inf) -> Iterator[Cluster]:
        """Fig. 1, pausing after each turn. It ends with a model, or with a Body that is stable."""
        clustering, body, boundary = self.clustering, self.body, self.boundary
        while boundary:
            cluster = boundary.popleft()
            point = cluster.point
            transport = clustering.transport(point)
            if transport is None:
                self.model = point
                return
            if len(transport) > longest:
                raise BeyondReach("a transport clause is too long")
            body.append(cluster)
            cluster.transport = transport
            # Of the neighbours that a symmetry of the point joins, one is enough.
            cluster.stabiliser, neighbourhood = clustering.stabiliser(point, transport)
            for variable in neighbourhood:
                target, witness = self.cover(flipped(point, variable))
                cluster.neighbours.append((variable, target.number, witness))
            yield cluster

    def cover(self, point: bytes) -> tuple[Cluster, bytes]:
        """The point's cluster, which joins Boundary if it is new, and the witness."""
        clustering = self.clustering
        alike = self.total.setdefault(clustering.key(point), [])
        for cluster in alike:
            if (witness := self._witness(point, cluster)) is not None:
                return cluster, witness
        cluster = Cluster(len(self.body) + len(self.boundary) + 1, clustering.representative(point))
        alike.append(cluster)
        self.boundary.append(cluster)
        return cluster, self._witness(point, cluster) or b""

    def _witness(self, point: bytes, cluster: Cluster) -> bytes | None:
        return b"" if point == cluster.point else self.clustering.witness(point, cluster.point)


def points(cnf: Cnf, run: Run) -> Search:
    return (yield from gen_ssp(Clustering(cnf), start_point(cnf, run), run))


def orbits(cnf: Cnf, run: Run, start: bytes | None = None) -> Search:
    from symssc._stable_sets.exact import exact_route
    from symssc._stable_sets.labelled import Labelled

    start = start_point(cnf, run) if start is None else start
    forced = run.options.canon == "sympy"
    try:
        if run.options.canon != "refine" and (exact := exact_route(cnf, forced)):
            budget = math.inf if forced else _EXACT_BUDGET
            if answer := (yield from limited(gen_ssp(exact, start, run), budget)):
                return answer
    except BeyondReach as reason:
        if forced:
            message = f"the sympy route cannot reach this formula: {reason}; use --canon refine"
            raise SymsscError(message) from None
    return (yield from gen_ssp(Labelled(cnf), start, run))


def quick_orbits(clustering: Refinement, start: bytes, run: Run) -> Attempt:
    """For the portfolio, where a stable set is of use only if it is small."""
    if run.options.start == "zero":
        start = start_point(clustering.cnf, run)
    try:
        if run.options.canon == "sympy":
            return (yield from orbits(clustering.cnf, run, start))
        return (yield from gen_ssp(clustering, start, run, impatient=True))
    except BeyondReach:
        return None


def gen_ssp(clustering: Clustering, start: bytes, run: Run, *, impatient: bool = False) -> Search:
    """Find a model or a stable set.

    An impatient search charges the more for its work the wider Boundary grows, and may give up
    with BeyondReach.
    """
    engine = "points" if clustering.route is None else "orbits"
    trace = PointTrace(run) if run.options.trace and run.options.engine == engine else None
    # Under `auto` a stable set is either small or no use, so it never gets the workers.
    parallel = run.options.engine == "orbits" and clustering.route == "refine"
    with closing(Prefetching(clustering, run, run.options.jobs if parallel else 0)) as workers:
        found = StableSet(workers if parallel else clustering, start)
        body, boundary, charged = found.body, found.boundary, workers.work
        run.progress(engine, clusters=1)
        if trace:
            trace.initialise(boundary[0])
        for cluster in found.grow(_LONGEST_TRANSPORT if impatient else math.inf):
            if trace:
                trace.turn(cluster, body, boundary)
            run.progress(engine, clusters=len(body) + len(boundary))
            workers.look_ahead(boundary, found.total)
            work = workers.work - charged + clustering.cnf.size // 4 + _CLUSTER_WORK
            charged = workers.work
            yield work * (1 + impatient * len(boundary) ** 2 // _NARROW_BOUNDARY**2)
    answer = Answer(engine, found.model, canon=clustering.route, group_order=clustering.order)
    if found.model is not None:
        return answer
    if trace:
        trace.say("finish: Boundary = ∅, so Body is stable")
    sizes = clustering.sizes(body)
    return answer._replace(
        steps=[lambda writer: write_points(writer, body, linear_of(clustering.cnf))],
        clusters=len(body),
        points=None if None in sizes else sum(filter(None, sizes)),
        picture=lambda: _picture(body, sizes, run),
    )


def _picture(body: list[Cluster], sizes: list[int | None], run: Run) -> Picture:
    outer, zero = run.numbering.outer, bytes(len(body[0].point))
    rows = [
        PictureRow(
            outer(differences(cluster.point, zero)),
            outer(cluster.transport),
            size,
            sorted({target for _, target, _ in cluster.neighbours}),
        )
        for cluster, size in zip(body[:MAX_ROWS], sizes, strict=False)
    ]
    return Picture("points", rows)
