"""The model counter Ganak, if it is installed, in a process that runs only in its turn."""

from __future__ import annotations

import os
import signal
import sys
from functools import partial
from importlib.util import find_spec

from symssc._kernel import Cnf, Constraints
from symssc._model_counting.clauses import clauses_for
from symssc._model_counting.problem import Count
from symssc._scheduling.child import Channel, Child, readable
from symssc._terms.formula import clauses_of
from symssc._terms.work import MILLISECOND, Task

# Ganak reports no work, so its turns are measured by the clock.
_TURN_MILLISECONDS = 50


def is_installed() -> bool:
    return find_spec("pyganak") is not None


def _serve(cnf: Cnf, shown: list[int] | None, seed: int, channel: Channel) -> None:
    import pyganak

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.set_int_max_str_digits(0)  # the count comes to Python as text
    counter = pyganak.Counter(seed=seed % 2**31)
    counter.new_vars(cnf.variables)
    counter.add_clauses(clauses_of(cnf))
    if shown is not None:
        counter.set_sampling_set(shown)
    channel.send(counter.count())


def ganak(constraints: Constraints, seed: int) -> Task[Count | None]:
    """Gives up if Ganak is missing or dies, and where nothing is shown, which is CDCL's job."""
    shown = constraints.shown()
    if not shown or not is_installed():
        return None
    cnf = yield from clauses_for(constraints)
    child = Child(partial(_serve, cnf, shown if len(shown) < constraints.variables else None, seed))
    try:
        while not readable([child.channel], _TURN_MILLISECONDS / 1000):
            os.kill(child.pid, signal.SIGSTOP)
            yield _TURN_MILLISECONDS * MILLISECOND
            os.kill(child.pid, signal.SIGCONT)
        return Count(child.channel.receive(), "ganak")
    except EOFError:
        return None
    finally:
        child.stop()
