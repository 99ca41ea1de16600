"""Workers for Gen_SSP. They answer its next questions ahead of time, so its loop stays as it is."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from symssc._backends.run import Run
from symssc._proofs.stable_set import Cluster
from symssc._scheduling.pool import Pool
from symssc._stable_sets.clustering import Clustering, flipped

# Clusters that one worker expands at a time: enough to hide the cost of a message.
_BATCH = 128


class _Expansion(NamedTuple):
    transport: list[int] | None
    stabiliser: tuple[list[bytes], list[int]]
    keys: list[Hashable]  # of the neighbours


class Prefetching(Clustering):
    """A clustering whose points represent themselves, and what workers have found out for it."""

    def __init__(self, clustering: Clustering, run: Run, jobs: int) -> None:
        super().__init__(clustering.cnf)
        self._clustering = clustering
        self._pool = Pool(clustering, jobs, run.scheduler)
        self._may_widen = jobs > 0
        self._remote_work = 0
        self._expansions: dict[bytes, _Expansion] = {}
        self._keys: dict[bytes, Hashable] = {}
        self._witnesses: dict[tuple[bytes, bytes], bytes | None] = {}

    def close(self) -> None:
        self._pool.close()

    @property
    def work(self) -> int:
        return self._clustering.work + self._remote_work

    def look_ahead(
        self, boundary: Sequence[Cluster], total: Mapping[Hashable, Sequence[Cluster]]
    ) -> None:
        """Prepare for the next clusters, once the loop has used up what was prepared."""
        if not self._may_widen or not boundary or boundary[0].point in self._expansions:
            return
        count = _BATCH * self._pool.size if self._pool.is_parallel else 1
        points = [cluster.point for cluster in islice(boundary, count)]
        before = self._clustering.work
        expansions, work = self._pool.map(_expand, points)
        self._expansions = dict(zip(points, expansions, strict=True))
        self._keys = {
            flipped(point, variable): key
            for point, expansion in self._expansions.items()
            for variable, key in zip(expansion.stabiliser[1], expansion.keys, strict=True)
        }
        # A neighbour nearly always belongs to the first cluster of its key.
        first: dict[Hashable, bytes] = {}
        pairs = []
        for neighbour, key in self._keys.items():
            other = total[key][0].point if key in total else first.setdefault(key, neighbour)
            if other != neighbour:
                pairs.append((neighbour, other))
        witnesses, more_work = self._pool.map(_match, pairs)
        self._witnesses = dict(zip(pairs, witnesses, strict=True))
        self._remote_work += work + more_work - (self._clustering.work - before)

    def transport(self, point: bytes) -> list[int] | None:
        known = self._expansions.get(point)
        return known.transport if known else self._clustering.transport(point)

    def stabiliser(self, point: bytes, clause: Sequence[int]) -> tuple[list[bytes], list[int]]:
        known = self._expansions.get(point)
        return known.stabiliser if known else self._clustering.stabiliser(point, clause)

    def key(self, point: bytes) -> Hashable:
        return self._keys[point] if point in self._keys else self._clustering.key(point)

    def witness(self, point: bytes, other: bytes) -> bytes | None:
        if (point, other) in self._witnesses:
            return self._witnesses[point, other]
        return self._clustering.witness(point, other)


def _expand(clustering: Clustering, point: bytes) -> tuple[_Expansion, int]:
    before = clustering.work
    transport = clustering.transport(point)
    stabiliser = clustering.stabiliser(point, transport or [])
    keys = [clustering.key(flipped(point, variable)) for variable in stabiliser[1]]
    return _Expansion(transport, stabiliser, keys), clustering.work - before


def _match(clustering: Clustering, pair: tuple[bytes, bytes]) -> tuple[bytes | None, int]:
    before = clustering.work
    return clustering.witness(*pair), clustering.work - before
