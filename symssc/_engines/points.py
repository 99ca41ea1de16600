"""Gen_SSP (Fig. 1 of the paper), and Gen_SSP modulo symmetry (Section IV).

They are one loop, and differ only in when they count a point as covered.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Hashable, Sequence
from contextlib import closing
from typing import NamedTuple

from symssc._backends.pool import Pool
from symssc._backends.run import Run
from symssc._engines.local_search import start_point
from symssc._engines.notation import Notation, set_text
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search
from symssc._proofs.stable_set import Cluster, differences, write_points
from symssc._symmetry.clustering import BeyondReach, Clustering, Refinement
from symssc._terms.errors import SymsscError
from symssc._terms.picture import MAX_ROWS, Picture, PictureRow
from symssc._terms.work import MILLISECOND, PYTHON_STEP, limited

# By default the exact route gets this long before the quick one takes over.
_EXACT_BUDGET = 1200 * MILLISECOND
_CLUSTER_WORK = 150 * PYTHON_STEP
# The small stable sets of the benchmark families never have more clusters waiting.
_NARROW_BOUNDARY = 3
# Clusters that one worker expands at a time: enough to hide the cost of a message.
_BATCH = 128


def points(cnf: Cnf, run: Run) -> Search:
    return (yield from gen_ssp(Clustering(cnf), start_point(cnf, run), run))


def orbits(cnf: Cnf, run: Run, start: bytes | None = None) -> Search:
    from symssc._symmetry.exact import exact_route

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
    return (yield from gen_ssp(Refinement(cnf), start, run))


def gen_ssp(
    clustering: Clustering,
    start: bytes,
    run: Run,
    cube: Sequence[int] = (),
    *,
    impatient: bool = False,
) -> Search:
    """Find a model or a stable set. The formula is what remains of the input under `cube`.

    An impatient search charges the more for its work the wider Boundary grows.
    """
    engine = "points" if clustering.route is None else "orbits"
    trace = _Trace(run) if run.options.trace and run.options.engine == engine else None
    # Under `auto` a stable set is either small or no use, so it never gets the workers.
    parallel = run.options.engine == "orbits" and clustering.route == "refine"
    with closing(Pool(run, clustering, run.options.jobs if parallel else 0)) as pool:
        total = _Total(clustering, pool)
        body: list[Cluster] = []
        boundary = deque([total.add(start, clustering.key(start))])
        if trace:
            trace.initialise(boundary[0])
        while boundary:
            run.progress(engine, clusters=len(total.clusters))
            count = _BATCH * pool.size if pool.is_parallel else 1
            picked = [boundary.popleft() for _ in range(min(count, len(boundary)))]
            body += picked
            neighbourhoods, work = pool.map(_neighbourhood, [cluster.point for cluster in picked])
            neighbours = []
            for cluster, neighbourhood in zip(picked, neighbourhoods, strict=True):
                if neighbourhood is None:
                    return Answer(
                        engine, cluster.point, canon=clustering.route, group_order=clustering.order
                    )
                cluster.transport, cluster.stabiliser, reached = neighbourhood
                neighbours += [(cluster, neighbour) for neighbour in reached]
            new_clusters, more_work = total.cover(neighbours)
            boundary += new_clusters
            if trace:
                trace.step(picked, new_clusters, body, boundary)
            yield (work + more_work) * (1 + impatient * len(boundary) ** 2 // _NARROW_BOUNDARY**2)
    if trace:
        trace.notation.say("finish: Boundary = ∅, so Body is stable")
    sizes = [clustering.size(cluster.point) for cluster in body]
    return Answer(
        engine,
        steps=[lambda writer: write_points(writer, cube, body)],
        clusters=len(body),
        canon=clustering.route,
        group_order=clustering.order,
        points=None if None in sizes else sum(filter(None, sizes)),
        picture=lambda: _picture(body, sizes, run),
    )


class _Neighbour(NamedTuple):
    variable: int
    point: bytes
    key: Hashable


def _neighbourhood(
    clustering: Clustering, point: bytes
) -> tuple[tuple[list[int], list[bytes], list[_Neighbour]] | None, int]:
    """The transport clause, the point's stabiliser, and a neighbour from each of its orbits."""
    before = clustering.work
    transport = clustering.cnf.transport_clause(point)
    if transport is None:
        return None, 0
    stabiliser, variables = clustering.stabiliser(point, transport)
    neighbours = []
    for variable in variables:
        flipped = bytearray(point)
        flipped[variable] ^= 1
        neighbour = bytes(flipped)
        neighbours.append(_Neighbour(variable, neighbour, clustering.key(neighbour)))
    work = clustering.work - before + clustering.cnf.size // 4 + _CLUSTER_WORK
    return (transport, stabiliser, neighbours), work


def _match(
    clustering: Clustering, question: tuple[bytes, list[bytes]]
) -> tuple[tuple[int, bytes] | None, int]:
    """Which of the representatives the point is symmetric to, and the witness."""
    point, representatives = question
    before = clustering.work
    for index, representative in enumerate(representatives):
        witness = b"" if point == representative else clustering.witness(point, representative)
        if witness is not None:
            return (index, witness), clustering.work - before
    return None, clustering.work - before


class _Total:
    """Body ∪ Boundary."""

    def __init__(self, clustering: Clustering, pool: Pool[Clustering]) -> None:
        self.clustering = clustering
        self.pool = pool
        self.clusters: list[Cluster] = []
        self.by_key: dict[Hashable, list[Cluster]] = {}

    def add(self, point: bytes, key: Hashable) -> Cluster:
        cluster = Cluster(len(self.clusters) + 1, self.clustering.representative(point))
        self.clusters.append(cluster)
        self.by_key.setdefault(key, []).append(cluster)
        return cluster

    def cover(self, neighbours: list[tuple[Cluster, _Neighbour]]) -> tuple[list[Cluster], int]:
        """Link each neighbour to the cluster that holds it. Returns the clusters that are new."""
        known = len(self.clusters)
        work = 0
        # Each entry counts the clusters of its key that the neighbour was compared with.
        waiting = [(source, neighbour, 0) for source, neighbour in neighbours]
        while waiting:
            questions = []
            for _, neighbour, compared in waiting:
                if len(self.by_key.get(neighbour.key, ())) == compared:
                    self.add(neighbour.point, neighbour.key)
                candidates = self.by_key[neighbour.key][compared:]
                questions.append((neighbour.point, [cluster.point for cluster in candidates]))
            matches, more_work = self.pool.map(_match, questions)
            work += more_work
            unmatched = []
            for (source, neighbour, compared), asked, match in zip(
                waiting, questions, matches, strict=True
            ):
                if match is None:
                    unmatched.append((source, neighbour, compared + len(asked[1])))
                else:
                    target = self.by_key[neighbour.key][compared + match[0]]
                    source.neighbours.append((neighbour.variable, target.number, match[1]))
            waiting = unmatched
        return self.clusters[known:], work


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


class _Trace:
    def __init__(self, run: Run) -> None:
        self.notation = Notation(run)

    def initialise(self, first: Cluster) -> None:
        start = f"  p1 = {self.notation.point(first.point)}"
        self.notation.say("initialize:", start, "  Body = ∅, Boundary = {p1}")

    def step(
        self,
        picked: list[Cluster],
        new: list[Cluster],
        body: list[Cluster],
        boundary: deque[Cluster],
    ) -> None:
        notation = self.notation
        unseen = {cluster.number: cluster for cluster in new}
        for cluster in picked:
            name = f"p{cluster.number}"
            notation.say(
                f"compute Nbhd({name}, {notation.clause_name(cluster.transport)}):",
                f"  g({name}) = {notation.clause(cluster.transport)}",
            )
            for variable, target, witness in cluster.neighbours:
                relation = "is symmetric to" if witness else "="
                line = f"  Nbhd({name}, {notation.variable(variable)}) {relation} p{target}"
                fresh = unseen.pop(target, None)
                notation.say(line + (f" = {notation.point(fresh.point)}" if fresh else " ∈ Total"))
            if skipped := len(cluster.transport) - len(cluster.neighbours):
                notation.say(f"  symmetries that fix {name} take {skipped} more to these")
        names = [set_text([f"p{cluster.number}" for cluster in part]) for part in (body, boundary)]
        notation.say(f"  Body = {names[0]}, Boundary = {names[1]}")
