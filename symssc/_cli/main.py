"""Picks the command, and turns every fault into one line and an exit status."""

from __future__ import annotations

import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from symssc import __version__
from symssc._cli.terminal import (
    Terminated,
    complain,
    emit,
    input_is_redirected,
    on_endings,
    terminate,
)
from symssc._scheduling import supervisor
from symssc._scheduling.child import LimitReached
from symssc._terms.errors import OptionError, SymsscError

# Each is a module here, imported only when it runs.
_COMMANDS = (
    "ph",
    "solve",
    "check",
    "convert",
    "count",
    "models",
    "symmetry",
    "simplify",
    "gen",
    "compare",
)
_HELP = """\
usage: symssc COMMAND ...

A SAT solver for symmetric formulas, by stable sets of clusters.

  symssc ph N M               decide PH(N,M) and show its clusters
  symssc solve FILE [PROOF]   decide a formula; also `symssc FILE [PROOF]` and `symssc < FILE`
  symssc check FILE PROOF     verify a certificate against the formula
  symssc convert FILE PROOF   write a certificate as a VeriPB proof
  symssc count FILE           count the models, or their orbits
  symssc models FILE          list them
  symssc symmetry FILE        the group: order, generators, variable orbits
  symssc simplify FILE        break the symmetry, for any other solver
  symssc gen FAMILY ARGS      write a formula as DIMACS
  symssc compare FAMILY A..B  clusters against resolution
  symssc --version

`symssc COMMAND --help` lists a command's options.
"""
_BAD_INPUT, _BAD_USAGE, _SIGNALLED = 1, 2, 128


def _dispatch(arguments: list[str]) -> int:
    if not arguments and not input_is_redirected():
        sys.stderr.write(_HELP)
        return _BAD_USAGE
    first = arguments[0] if arguments else "solve"
    if first in ("-h", "--help", "--version"):
        emit(f"symssc {__version__}\n" if first == "--version" else _HELP)
        return 0
    command, rest = (first, arguments[1:]) if first in _COMMANDS else ("solve", arguments)
    return int(import_module(f"symssc._cli.{command}").main(rest))


def main(arguments: list[str]) -> int:
    try:
        return _dispatch(arguments)
    except SystemExit as leaving:  # after --help
        return int(leaving.code or 0)
    except SymsscError as error:
        complain("error", error)
        return _BAD_USAGE if isinstance(error, OptionError) else _BAD_INPUT
    except LimitReached as limit:
        complain("error", f"stopped: {limit}")
        return _BAD_INPUT
    except MemoryError:
        complain("error", "out of memory")
        return _BAD_INPUT
    except BrokenPipeError:
        return _SIGNALLED + signal.SIGPIPE
    except Terminated as ending:
        return _SIGNALLED + ending.signal


def run() -> NoReturn:
    sys.set_int_max_str_digits(0)  # group orders have more digits than Python likes to print
    supervisor.is_command = True
    on_endings(terminate)
    status = main(sys.argv[1:])
    with suppress(OSError, AttributeError, LimitReached):
        sys.stderr.flush()
    os._exit(status)  # everything is written, and tearing the interpreter down takes time
