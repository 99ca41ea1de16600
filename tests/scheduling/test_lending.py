"""How cores are lent."""

from collections import Counter

import pytest

from symssc._scheduling.turns import Pace, Turns
from symssc._terms.work import MILLISECOND, Claim, claiming

STEP = 10 * MILLISECOND


class Clock:
    """A turn takes one second, and asking for news no time."""

    now = 0

    def monotonic(self):
        return self.now

    perf_counter = monotonic

    def sleep(self, _):
        self.now += 1


def cores_by_task(monkeypatch, cores, *tasks):
    """Each task is a share, and the most cores that it claims, if any."""
    clock, used = Clock(), Counter()
    monkeypatch.setattr("symssc._scheduling.turns.time", clock)

    def task(number, most):
        claim, since = Claim(most or 1), 0
        while True:
            lent, clock.now = claim.cores, clock.now + claim.has_turn
            work = lent * (clock.now - since) + claim.has_turn
            used[number], since = used[number] + work, clock.now
            yield STEP * work if most is None else claiming(STEP * work, claim)
            since = since if lent else max(since, clock.now - 1)

    turns = Turns(cores)
    for number, (share, most) in enumerate(tasks):
        turns.enter("", task(number, most), Pace(share))
    running = turns.next_finisher()
    while clock.now < 3000:
        next(running)
    return [used[number] / clock.now for number in range(len(tasks))]


@pytest.mark.parametrize(
    ("cores", "tasks", "expected"),
    [
        (2, [(1, 1), (2, 1), (1, None)], [0.5, 1, 0.5]),
        (2, [(10, 1), (1, 1), (1, None)], [1, 0.5, 0.5]),
        (2, [(1, 1), (5, None), (5, None)], [1, 0.5, 0.5]),
        (8, [(1, 1), (1, 8)], [1, 7]),
    ],
)
def test_cores_follow_the_shares_as_far_as_tasks_can_use_them(cores, tasks, expected, monkeypatch):
    assert cores_by_task(monkeypatch, cores, *tasks) == pytest.approx(expected, abs=0.1)
