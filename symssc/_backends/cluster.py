"""Workers behind a Dask scheduler."""

from __future__ import annotations

import logging
import pickle
import time
import warnings
from collections.abc import Callable
from typing import Any

from symssc._terms.errors import SymsscError, printable

_CONNECT_SECONDS = 3
# Tasks in flight for each worker thread: the second hides the round trip to the scheduler.
_TASKS_PER_THREAD = 2
_CENSUS_SECONDS = 2


class Scheduler:
    def __init__(self, address: str) -> None:
        self.address = printable(address)
        try:
            import distributed
        except ImportError:
            raise SymsscError("a scheduler needs Dask: install symssc's extra `cluster`") from None
        self.dask: Any = distributed
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            self.client = self.dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # Dask raises many kinds for an address that leads nowhere
            reason = printable(str(error).partition("\n")[0])
            raise SymsscError(
                f"cannot reach a Dask scheduler at {self.address}: {reason}"
            ) from None

    def workers(self, shared: object) -> DaskWorkers:
        return DaskWorkers(self, shared)

    def close(self) -> None:
        self.client.close(timeout=_CONNECT_SECONDS)


class DaskWorkers:
    def __init__(self, scheduler: Scheduler, shared: object) -> None:
        self._scheduler = scheduler
        # As a task's result the formula reaches each worker once. Unlike scattered data, it is
        # made again if all workers that held it are lost.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the size of the graph
            self._shared = self._call("submit", pickle.loads, pickle.dumps(shared), pure=False)
        self._tickets: dict[Any, int] = {}
        self._finished = scheduler.dask.as_completed(loop=scheduler.client.loop)
        self._threads, self._next_census = 1, 0.0

    def _call(self, method: str, *arguments: Any, **options: Any) -> Any:
        try:
            return getattr(self._scheduler.client, method)(*arguments, **options)
        except SymsscError:
            raise
        except Exception as error:
            reason = printable(f"{type(error).__name__}: {error}".partition("\n")[0])
            raise SymsscError(
                f"the cluster at {self._scheduler.address} failed: {reason}"
            ) from None

    @property
    def size(self) -> int:
        if time.monotonic() >= self._next_census:
            self._threads = max(1, sum(self._call("nthreads").values()))
            self._next_census = time.monotonic() + _CENSUS_SECONDS
        return _TASKS_PER_THREAD * self._threads

    def submit(self, ticket: int, function: Callable[[Any, Any], Any], argument: Any) -> None:
        # Dask would look for futures inside the lists and tuples of a plain argument.
        task = pickle.dumps((function, argument))
        future = self._call("submit", _run, self._shared, task, pure=False)
        self._tickets[future] = ticket
        self._finished.add(future)

    def next_done(self) -> tuple[int, Any]:
        future = next(self._finished)
        return self._tickets.pop(future), pickle.loads(self._call("gather", future))

    def close(self) -> None:
        """Dask cancels the tasks that nobody holds."""
        for future in (*self._tickets, self._shared):
            future.release()
        self._tickets.clear()


def _run(shared: object, task: bytes) -> bytes:
    function, argument = pickle.loads(task)
    return pickle.dumps(function(shared, argument))
