"""Jobs that share a resource, and boxes that share a plane."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from symssc.cpmpy._formula import Builder
from symssc.cpmpy._functions import product
from symssc.cpmpy._terms import (
    ONE,
    ZERO,
    All,
    Condition,
    Nonnegative,
    Some,
    Sum,
    at_least,
    between,
    differs,
    equal,
    table_of,
)

# A horizon that would take more is tested only where jobs start.
_MOST_GATES = 100_000


class Job(NamedTuple):
    start: Sum
    duration: Sum
    stated_end: Sum | None
    demand: Sum
    is_present: Sum

    @property
    def end(self) -> Sum:
        return self.stated_end or Sum.total([(1, self.start), (1, self.duration)])

    @property
    def span(self) -> range:
        """The times at which it may run."""
        return range(self.start.bounds[0], self.start.bounds[1] + self.duration.bounds[1])

    def is_proper(self, may_supply: bool) -> Condition:
        proper = [at_least(self.duration, ZERO), *[at_least(self.demand, ZERO)] * (not may_supply)]
        if self.stated_end is not None:
            proper.append(equal(self.stated_end.minus(self.start), self.duration))
        return Some([differs(self.is_present, ONE), All(proper)])

    def runs_at(self, time: Sum) -> Condition:
        has_begun = at_least(time, self.start)
        return All([equal(self.is_present, ONE), has_begun, at_least(self.end, time, 1)])


def cumulative(
    formula: Builder, stated: Sequence[Any], capacity: Sum, may_supply: bool
) -> Condition:
    """The load rises only where a job starts, or where one with a negative demand ends."""
    jobs = [Job(*job) for job in stated]
    suppliers = [job for job in jobs if may_supply and job.demand.bounds[0] < 0]
    if suppliers or (fits := _by_times(formula, jobs, capacity)) is None:
        formula.expect_pairs([job.start for job in jobs], times=2)
        fits = []
        for time in [*[job.start for job in jobs], *[job.end for job in suppliers]]:
            least, most = time.bounds
            near = (job for job in jobs if least < job.span.stop and job.span.start <= most)
            loads = (product(formula, j.demand, formula.indicator(j.runs_at(time))) for j in near)
            fits.append(at_least(capacity, Sum.total((1, load) for load in loads)))
    return All([*fits, at_least(capacity, ZERO), *[job.is_proper(may_supply) for job in jobs]])


def no_overlap(formula: Builder, stated: Sequence[Any], instants_overlap: bool) -> Condition:
    """A job of no length loads no time, so it takes a disjunction to keep it out of another."""
    jobs = [Job(*job) for job in stated]
    is_ordered = any(job.start.is_ordered for job in jobs)
    if (fits := None if is_ordered else _by_times(formula, jobs, ONE)) is None:
        formula.expect_pairs([job.start for job in jobs])
    apart: list[Condition] = []
    for a, b in combinations(jobs, 2) if fits is None or instants_overlap else ():
        instants = [job for job in (a, b) if job.duration.bounds[0] <= 0]
        if fits is None or instants:
            ways = [differs(job.is_present, ONE) for job in (a, b)]
            ways += [equal(job.duration, ZERO) for job in instants if not instants_overlap]
            apart.append(Some([*ways, at_least(b.start, a.end), at_least(a.start, b.end)]))
    return All([*(fits or ()), *apart, *[job.is_proper(False) for job in jobs]])


def _by_times(formula: Builder, jobs: Sequence[Job], capacity: Sum) -> list[Condition] | None:
    """One sum for each time at which a job can start. None if a job's load has no table."""
    if any(job.start.is_ordered for job in jobs):
        return _by_thresholds(formula, jobs, capacity)
    tables = [[t.table for t in (j.start, j.duration, j.demand, j.is_present)] for j in jobs]
    if not all(table_of(max, *each) for each in tables):
        return None
    times = sorted({time for start, *_ in tables if start for time in start.image})
    formula.expect(sum(job.start.width * min(job.duration.bounds[0], len(times)) for job in jobs))
    spans = list(zip([job.span for job in jobs], tables, strict=True))
    conditions: list[Condition] = []
    for time in times:
        loads = [table_of(partial(_load, time), *each) for span, each in spans if time in span]
        total = Sum([(1, load) for load in loads if load and load.image != [0]])
        conditions.append(Nonnegative(capacity.minus(total)))
    return conditions


def _by_thresholds(formula: Builder, jobs: Sequence[Job], capacity: Sum) -> list[Condition] | None:
    """Whether a job runs at a time is then one gate."""
    jobs = [job for job in jobs if job.demand.bounds != (0, 0)]
    if sum((job.span.stop - job.span.start) * _gates(job) for job in jobs) > _MOST_GATES:
        return None
    loads: dict[int, list[tuple[int, Sum]]] = {}
    for job in jobs:
        is_present = formula.literal(equal(job.is_present, ONE))
        end = job._replace(stated_end=job.stated_end if job.duration.parts else None).end
        for time in job.span:
            runs = All(
                [is_present, at_least(Sum((), time), job.start), at_least(end, ZERO, time + 1)]
            )
            load = product(formula, job.demand, Sum.of(formula.literal(runs)))
            loads.setdefault(time, []).append((1, load))
    return [Nonnegative(capacity.minus(Sum.total(each))) for each in loads.values()]


def _gates(job: Job) -> int:
    """About how many it takes at one time."""
    least, most = job.demand.bounds
    return 1 + 2 * (most - least).bit_length() + (0 if job.stated_end else job.duration.width)


def _load(time: int, start: int, duration: int, demand: int, is_present: int) -> int:
    return demand if is_present and start <= time < start + duration else 0


def boxes_apart(formula: Builder, *axes: Sequence[Sequence[Sum]]) -> Condition:
    """On each axis, a box has a start, a length and an end."""

    def sides(i: int, j: int) -> Iterator[Condition]:
        for axis in axes:
            yield from (at_least(axis[i][0], axis[j][2]), at_least(axis[j][0], axis[i][2]))

    formula.expect_pairs([start for start, _, _ in axes[0]], times=2)
    proper = [equal(end.minus(start), length) for axis in axes for start, length, end in axis]
    return All([*proper, *[Some([*sides(i, j)]) for i, j in combinations(range(len(axes[0])), 2)]])


def reservoir(
    formula: Builder,
    starts: Sequence[Sum],
    present: Sequence[Sum],
    demands: Sequence[int],
    low: int,
    high: int,
) -> Condition:
    """The level is tested at each event, or at each time if those are fewer."""
    first, last = min(t.bounds[0] for t in starts), max(t.bounds[1] for t in starts)
    times = starts if last - first > len(starts) else [Sum((), t) for t in range(first, last + 1)]
    formula.expect(len(times) * sum(start.width for start in starts))

    def level(time: Sum) -> Sum:
        come = (
            All([equal(p, ONE), at_least(time, s)]) for s, p in zip(starts, present, strict=True)
        )
        return Sum.total(zip(demands, map(formula.indicator, come), strict=True))

    return All([between(level(time), low, high) for time in times])
