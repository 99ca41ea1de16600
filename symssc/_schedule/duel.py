"""Where splitting may not pay: one process takes the formula whole, and the others its cubes."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import IO

from symssc._backends.process import Channel, Child, readable, reply
from symssc._backends.run import Run
from symssc._engines.cdcl import cdcl
from symssc._engines.cubes_cdcl import cubes_cdcl
from symssc._files.output import scratch_file
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search
from symssc._proofs.steps import Writer
from symssc._terms.errors import SymsscError
from symssc._terms.work import finish

# An easy formula is done by then, before any worker has started.
_HEAD_START_SECONDS = 0.5


def cubes_beside_cdcl(cnf: Cnf, run: Run) -> Answer:
    """The first answer counts. If one side is lost, the other goes on."""
    waiting = [partial(cubes_cdcl, cnf, run, spare_jobs=1), partial(cdcl, cnf, run)]
    sides: dict[Channel, tuple[Child, IO[bytes]]] = {}
    deadline = time.monotonic() + _HEAD_START_SECONDS
    try:
        while sides or waiting:
            patience = deadline - time.monotonic() if waiting else None
            ready = (
                readable(sides, patience) if sides and (patience is None or patience > 0) else []
            )
            if not ready:
                proof = run.resources.enter_context(scratch_file())
                child = Child(partial(_serve, waiting.pop(), run, proof))
                sides[child.channel] = child, proof
                continue
            child, proof = sides[ready[0]]
            try:
                kind, value = child.channel.receive()
            except EOFError:
                del sides[child.channel]
                child.stop()
                continue
            if kind == "result":
                return Answer(*value)._replace(steps=[partial(Writer.copy, file=proof)])
            if kind == "error":
                raise value
            run.notify(kind, value)
    finally:
        for child, _ in sides.values():
            child.stop()
    raise SymsscError("all solving processes were lost, perhaps for lack of memory")


def _serve(search: Callable[[], Search], run: Run, proof: IO[bytes], channel: Channel) -> None:
    def solve() -> Answer:
        run.notify = lambda kind, value: channel.send((kind, value))
        answer = finish(search())
        writer = Writer(run.numbering, lambda text: proof.write(text.encode()))
        for step in answer.steps:
            step(writer)
        proof.flush()
        return answer._replace(steps=())

    reply(channel, solve)
