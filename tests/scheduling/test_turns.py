"""How a turns shares the work."""

from math import inf

import pytest

from symssc._scheduling.turns import Pace, Turns, first_value
from symssc._terms.work import Progress, finish, limited


def steps(count, value=None, work=10):
    for _ in range(count):
        yield work
    return value


def shares(*paces, total=100_000, kind=int):
    turns = Turns()
    for pace in paces:
        turns.enter("", steps(10**9, work=kind(10)), pace)
    finish(limited(turns.next_finisher(), total))
    return [entry.work for entry in turns.entries]


def test_work_follows_the_shares():
    assert shares(Pace(1, 0, inf), Pace(3, 0, inf)) == pytest.approx([25_000, 75_000], abs=20)


def test_a_head_start_comes_first_and_is_not_paid_back():
    assert shares(Pace(1, 0, inf), Pace(1, 500, inf), total=500) == [0, 500]
    assert shares(Pace(1, 0, inf), Pace(1, 500, inf), total=1500) == [500, 1000]


def test_a_share_dwindles_without_progress():
    paces = Pace(1, 0, inf), Pace(1, 0, 100)
    assert shares(*paces)[1] < 5_000
    assert shares(*paces, kind=Progress)[1] == 50_000


def test_a_late_entry_gets_nothing_for_the_time_before():
    turns = Turns()
    turns.enter("long", steps(10**9), Pace(1, 0, inf))
    turns.enter("short", steps(100, "done"), Pace(1, 0, inf))
    assert finish(turns.next_finisher()) == "done"
    turns.enter("late", steps(10**9), Pace(1, 0, inf))
    finish(limited(turns.next_finisher(), 1000))
    assert turns.entries[-1].work == pytest.approx(500, abs=20)


def test_the_first_value_ends_all_tasks():
    tasks = steps(9, "slow"), steps(1), steps(5, "quick")
    assert finish(first_value((task, Pace()) for task in tasks)) == "quick"
    assert next(tasks[0], None) is None
    assert finish(first_value([(steps(1), Pace()), (steps(2), Pace())])) is None
