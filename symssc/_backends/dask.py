"""Workers behind a Dask scheduler."""

from __future__ import annotations

import json
import logging
import os
import pickle
import time
import warnings
from collections.abc import Callable
from typing import Any

import symssc
from symssc._terms.errors import InputError, SymsscError, cause, printable

_CONNECT_SECONDS = 3
# Tasks in flight for each worker thread: the second hides the round trip to the scheduler.
_TASKS_PER_THREAD = 2
_CENSUS_SECONDS, _POLL_SECONDS = 2, 0.001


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
            security = self.dask.Security()  # from Dask's own configuration
            self.client = self.dask.Client(
                _resolved(address, security.require_encryption),
                timeout=_CONNECT_SECONDS,
                set_as_default=False,
                security=security,
            )
        except SymsscError:
            raise
        except Exception as error:  # Dask raises many kinds for an address that leads nowhere
            reason = printable(str(error).partition("\n")[0])
            raise SymsscError(
                f"cannot reach a Dask scheduler at {self.address}: {reason}"
            ) from None
        self._vetted: set[str] = set()
        try:
            self.threads()
        except BaseException:
            self.close()
            raise

    def call(self, method: str, *arguments: Any, **options: Any) -> Any:
        try:
            return getattr(self.client, method)(*arguments, **options)
        except SymsscError:
            raise
        except Exception as error:
            if method != "nthreads":
                self.threads()  # a worker that has just joined may be the cause
            reason = printable(f"{type(error).__name__}: {error}".partition("\n")[0])
            raise SymsscError(f"the Dask scheduler at {self.address} failed: {reason}") from None

    def threads(self) -> int:
        """Of all workers. Refuses any that runs another version, whose tasks may mean otherwise."""
        threads = self.call("nthreads")
        if new := [worker for worker in threads if worker not in self._vetted]:
            self._vetted.update(new)
            # A lambda travels by value, so it also runs where symssc is old or missing.
            versions = self.call(
                "run", lambda: __import__("symssc").__version__, workers=new, on_error="return"
            )
            for worker, found in versions.items():
                if isinstance(found, str | ImportError) and found != symssc.__version__:
                    raise _mismatch(f"the worker at {worker}", found, symssc.__version__)
        return int(sum(threads.values()))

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
            self._shared = scheduler.call("submit", pickle.loads, pickle.dumps(shared), pure=False)
        self._tickets: dict[Any, int] = {}
        self._finished = scheduler.dask.as_completed(loop=scheduler.client.loop)
        self._threads, self._next_census = 1, 0.0

    @property
    def size(self) -> int:
        if time.monotonic() >= self._next_census:
            self._threads = max(1, self._scheduler.threads())
            self._next_census = time.monotonic() + _CENSUS_SECONDS
        return _TASKS_PER_THREAD * self._threads

    def submit(self, ticket: int, function: Callable[[Any, Any], Any], argument: Any) -> None:
        # Dask would look for futures inside the lists and tuples of a plain argument.
        task = pickle.dumps((function, argument))
        future = self._scheduler.call(
            "submit", _run, self._shared, task, symssc.__version__, pure=False
        )
        self._tickets[future] = ticket
        self._finished.add(future)

    def has_done(self, seconds: float) -> bool:
        end = time.monotonic() + seconds
        while not (is_done := self._finished.has_ready()) and time.monotonic() < end:
            time.sleep(_POLL_SECONDS)
        return bool(is_done)

    def next_done(self) -> tuple[int, Any]:
        future = next(self._finished)
        return self._tickets.pop(future), pickle.loads(self._scheduler.call("gather", future))

    def close(self) -> None:
        """Dask cancels the tasks that nobody holds."""
        for future in (*self._tickets, self._shared):
            future.release()
        self._tickets.clear()


def _run(shared: object, task: bytes, version: str) -> bytes:
    if version != symssc.__version__:  # it joined since the last census
        raise _mismatch("a worker", symssc.__version__, version)
    function, argument = pickle.loads(task)
    return pickle.dumps(function(shared, argument))


def _mismatch(worker: str, found: str | ImportError, ours: str) -> SymsscError:
    has = f"runs symssc {found}" if isinstance(found, str) else "cannot import symssc"
    return SymsscError(printable(f"{worker} {has}; every worker needs version {ours}"))


def _resolved(address: str, encrypted: bool) -> str:
    """`address` may be the file that `dask scheduler --scheduler-file` writes."""
    if "://" in address:
        return address
    if not os.path.exists(address) and "/" not in address and not address.endswith(".json"):
        return f"tls://{address}" if encrypted else address
    try:
        with open(address, "rb") as file:
            found = json.load(file)["address"]
    except OSError as error:
        raise InputError(f"{printable(address)}: {cause(error)}") from None
    except (ValueError, LookupError, TypeError, RecursionError):
        found = None
    if not isinstance(found, str):
        raise InputError(f"{printable(address)}: not a Dask scheduler file")
    return found
