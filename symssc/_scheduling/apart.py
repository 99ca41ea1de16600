"""A task in a fork, which runs only in its turns or on a core that it is lent.

Its reports come at the same points in every run, and are charged in order. So it changes no result
if the fork has run ahead of them.
"""

from __future__ import annotations

import os
import signal
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import Any, TypeVar

from symssc._scheduling.child import Channel, Child, LimitReached, failure, readable, reply, tell
from symssc._scheduling.floor import Floor, resume
from symssc._terms.errors import SymsscError
from symssc._terms.work import MILLISECOND, SECOND, Claim, Progress, Task, claiming

T = TypeVar("T")

# The least work for a report, since each pause costs the fork its cache.
_SLICE = 10 * MILLISECOND
# Reports can be seconds apart. A turn then ends without work, which changes no order of turns.
_WAIT_SECONDS = 0.05

_is_apart = False


def apart(
    task: Task[T], claim: Claim | None = None, floor: Floor | None = None, *, by_clock: bool = False
) -> Task[T]:
    """Its value is pickled. With `by_clock` it need not yield, and is charged for its seconds."""
    if _is_apart:
        return (yield from task)
    claim, child = claim or Claim(most=1), Child(partial(_serve, task, floor), is_leader=True)
    send = partial(_signal, child.pid)

    def is_heard() -> bool:
        if claim.cores or not readable([child.channel], 0):
            send(signal.SIGCONT)
        if (
            not (has_news := readable([child.channel], 0 if claim.cores else _WAIT_SECONDS))
            and not claim.cores
        ):
            resume(child.pid)
        return bool(has_news)

    try:
        if floor is not None:
            floor.holder = child.pid
            send(signal.SIGSTOP)
            yield 0
        while True:
            work: Any = int(by_clock * _WAIT_SECONDS * SECOND)
            while is_heard():
                kind, work = child.channel.receive()
                if kind == "result":
                    return work  # type: ignore[no-any-return]
                if kind == "error":
                    raise work
                if kind == "work":
                    break
                tell(kind, work)
                work = 0
            if claim.cores:
                yield claiming(work, claim)
                work = 0
            if not claim.cores:
                send(signal.SIGSTOP)
                yield claiming(work, claim)
    except EOFError:
        pass
    finally:
        ending = child.stop()
    raise failure(ending)


def _signal(leader: int, number: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(leader, number)


def _serve(task: Task[T], floor: Floor | None, channel: Channel) -> None:
    global _is_apart
    _is_apart = True

    def finished() -> T:
        unreported = 0
        while True:
            try:
                work = next(task)
            except StopIteration as end:
                if floor is not None and end.value is not None:
                    floor.mark_end()
                return end.value  # type: ignore[no-any-return]
            unreported += work
            if (is_progress := isinstance(work, Progress)) or unreported >= _SLICE:
                channel.send(("work", Progress(unreported) if is_progress else unreported))
                unreported = 0

    reply(channel, finished)


def movable(task: Task[T], wait: int, moved: Callable[[Task[T], Claim], Task[T]]) -> Task[T]:
    """After so much work it claims a core, and moves once it is lent one. It may have no child."""
    claim = Claim(most=1)
    with closing(task):
        while not claim.cores:
            try:
                work = next(task)
            except StopIteration as end:
                return end.value  # type: ignore[no-any-return]
            wait -= work
            yield work if wait > 0 else claiming(work, claim)
        try:
            return (yield from moved(task, claim))
        except (SymsscError, LimitReached):  # the fork is lost, but not the task as it was
            return (yield from task)
