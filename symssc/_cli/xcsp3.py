"""symssc FILE.xml: XCSP3 through CPMpy's loader, in that competition's output format."""

from __future__ import annotations

import io
import sys
import warnings
from contextlib import redirect_stdout
from functools import partial
from importlib.util import find_spec
from typing import Any

from symssc._cli.deciding import Arguments
from symssc._cli.progress import Watcher
from symssc._cli.terminal import Terminated, complain, emit, emit_lines, limit_time
from symssc._files.source import name_of, read_bytes
from symssc._reports.competition import exit_status, status_line
from symssc._scheduling.child import LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import InputError, OptionError, SymsscError, printable
from symssc._terms.limits import MAX_FORMULA_BYTES
from symssc._terms.results import Result

_TAKEN = {"timeout", "memory_limit", "jobs", "seed", "target", "engine"}
_TAKEN |= {"file", "quiet", "exit_zero", "no_cp_sat", "no_check", "no_symmetry"}


def _loaded(path: str, _: object) -> tuple[Any, list[tuple[str, int]]]:
    """The model, and each declared variable with a value. For a child: PyCSP3 prints and exits."""
    sys.argv[1:] = []
    import cpmpy as cp
    from cpmpy.tools.xcsp3 import globals as loaders
    from cpmpy.tools.xcsp3 import parser

    text = b"".join(read_bytes(path, MAX_FORMULA_BYTES))
    try:
        with redirect_stdout(io.StringIO()):
            parsed = parser._parse_xcsp3(io.BytesIO(text))
            model = parser._load_xcsp3(parsed)
    except (Exception, SystemExit) as fault:
        cause = printable(str(fault).partition("\n")[0]) or type(fault).__name__
        raise InputError(f"{name_of(path)}: CPMpy's XCSP3 loader fails: {cause}") from None
    constraints = []
    for constraint in model.constraints:
        # XCSP3's circuit may leave out any node, and the loader's may not leave out the first.
        if isinstance(constraint, loaders.SubCircuitWithStart):
            successors = constraint.args[:-1]
            moves = cp.any([successor != i for i, successor in enumerate(successors)])
            constraint = [loaders.SubCircuit(successors), moves]
        constraints.append(constraint)
    model.constraints = constraints
    entries = (getattr(entry, "variables", [entry]) for entry in parsed.vEntries)
    return model, [
        (v.id, v.dom.smallest_value()) for each in entries for v in each if v is not None
    ]


def solve_xcsp3(path: str, args: Arguments) -> int:
    for name, value in vars(args).items():
        if name not in _TAKEN and value and value != getattr(Arguments, name):
            raise OptionError(f"XCSP3 is solved without --{name.replace('_', '-')}; CPMpy has more")
    limit_time(args.timeout)
    if not all(map(find_spec, ("cpmpy", "pycsp3"))):
        raise SymsscError("XCSP3 needs CPMpy's loader: install symssc's extra `xcsp3`")
    from cpmpy.exceptions import NotSupportedError

    from symssc.cpmpy import CPM_symssc
    from symssc.cpmpy._evaluation import value_of

    supervisor, watcher = Supervisor(args.timeout, args.memory_limit), Watcher(quiet=True)
    solver, declared, reason = CPM_symssc(), list[tuple[str, int]](), None
    options = {name: getattr(args, name) for name in ("memory_limit", "jobs", "seed")}
    options |= {"engine": args.engine or "auto", "cp_sat": not args.no_cp_sat}
    options |= {"check": not args.no_check, "symmetry": not args.no_symmetry}
    try:
        model, declared = supervisor.run(partial(_loaded, path))
        solver = CPM_symssc(model)
        if model.has_objective():
            options["target"] = args.target
            options["display"] = lambda: emit(f"o {value_of(model.objective_)}\n")
        with warnings.catch_warnings(action="ignore"):
            solver.solve(max(supervisor.left(), 1e-6), **options)
    except LimitReached as limit:
        reason = str(limit)
    except Terminated as ending:
        reason = watcher.reason_for(ending)
    except NotSupportedError as fault:
        raise InputError(f"{name_of(path)}: {printable(fault)}") from None
    result = solver.result or Result()
    for warning in result.warnings:
        complain("warning", warning)
    statistics = {"stopped": reason or result.reason, "engine": result.engine}
    statistics["seconds"] = f"{supervisor.seconds():.2f}"
    emit_lines(f"c {name}: {text}" for name, text in statistics.items() if text and not args.quiet)
    emit(status_line(result))
    if result.status == "SAT":
        values = {variable.name: int(variable.value()) for variable in solver.user_vars}
        cost = "" if result.objective is None else f' cost="{result.objective}"'
        names = " ".join(name for name, _ in declared)
        numbers = " ".join(str(values.get(name, least)) for name, least in declared)
        head = f'<instantiation type="{"optimum" if result.optimal else "solution"}"{cost}>'
        emit(f"v {head} <list> {names} </list> <values> {numbers} </values> </instantiation>\n")
    if result.objective is None:
        watcher.pass_signal_on()
    return 0 if args.exit_zero else exit_status(result)
