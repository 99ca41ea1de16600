"""Remakes the reports in results/, or races solvers on a folder of your own.

WORK holds the public files, as gather.py writes them. The other inputs are generated there.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from harness import HERE, RESULTS, SOLVERS, cactus, disagreements, race, report, save


class Report(NamedTuple):
    files: str  # a pattern in WORK
    solvers: tuple[str, ...]
    limit: float = 10
    at_once: int = 2


_CNF = "symssc", "Kissat", "satsuma fix", "satsuma lex"
_OPB = "symssc", "CP-SAT", "Exact"
_CPMPY = "back end", "without CP-SAT", "CPMpy CP-SAT"
REPORTS = {
    "competition": Report("competition/*", _CNF),
    "combinatorial": Report("combinatorial/*", _CNF),
    "symmetric": Report("symmetric/*", _CNF),
    "modelled": Report("modelled/*.cnf", _CNF),
    "modelled-opb": Report("modelled/*.opb", _OPB),
    "opb-decision": Report("opb-decision/*", _OPB),
    "optima-opb": Report("opb-optimisation/*", ("symssc", "SCIP", "CP-SAT")),
    "maxsat": Report("maxsat/*", ("symssc", "RC2")),
    "integers": Report("natural/*.pickle", _CPMPY),
    "xcsp3-ordinary": Report("xcsp3/ordinary/*", _CPMPY),
    "xcsp3-symmetric": Report("xcsp3/symmetric/*", _CPMPY),
    "graphs": Report("ladders/graph-*", ("symssc", "SMS"), 20),
    "classes": Report("ladders/classes-*", ("orbits", "SMS, all graphs"), 20),
    "designs": Report("ladders/design-*", ("symssc", "satsuma lex"), 20),
    "disturbed": Report("disturbed/*", ("symssc", "satsuma fix")),
    "industrial": Report("industrial/*", ("symssc", "with a proof", "Kissat"), at_once=1),
    "counting": Report("counting/models-*", ("count", "Ganak")),
    "speed-up": Report("competition/*", ("symssc", "two jobs"), at_once=1),
}
_PLOTTED = ("competition",)
# Folders that the script of the same name writes.
_GENERATED = "modelled", "natural", "counting", "ladders", "disturbed"
# Reports that are no race, with their script's arguments.
_SCRIPTS = {
    "incremental": "",
    "comparisons": "",
    "outside": "symmetric modelled competition --jobs 2",
}


def _script(name: str, *arguments: object, folder: Path) -> None:
    command = map(str, [sys.executable, HERE / f"{name}.py", *arguments])
    subprocess.run([*command], cwd=folder, check=True)


def _raced(name: str, paths: list[Path], plan: Report, folder: Path) -> list[str]:
    """Returns the files on which answers differ."""
    paths = sorted(path for path in paths if path.is_file() and path.suffix != ".tsv")
    if not paths:
        sys.exit(f"there are no files for {name}")
    results = race(paths, plan.solvers, plan.limit, plan.at_once)
    save(folder / f"{name}.md", report(name, results, plan.solvers, plan.limit))
    if name in _PLOTTED:
        title = f"{name}, at {plan.limit:g} s a file"
        save(folder / f"{name}.png", cactus(title, results, plan.solvers, plan.limit))
    return disagreements(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = [*REPORTS, *_SCRIPTS]
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="REPORT")
    parser.add_argument("--race", nargs="+", choices=SOLVERS, help="on the files in WORK itself")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="of that race")
    args = parser.parse_args()
    work, wrong = args.work.resolve(), []
    if args.race:
        wrong = _raced(work.name, [*work.iterdir()], Report("", args.race, args.timeout), Path())
    for name in () if args.race else args.only:
        if name in _SCRIPTS:
            _script(name, *_SCRIPTS[name].split(), "--out", RESULTS / f"{name}.md", folder=work)
            continue
        folder = REPORTS[name].files.partition("/")[0]
        if folder in _GENERATED and not (work / folder).exists():
            _script(folder, folder, folder=work)
        wrong += _raced(name, [*work.glob(REPORTS[name].files)], REPORTS[name], RESULTS)
        _script("summary", folder=work)
    if wrong:
        sys.exit(f"the answers differ on {', '.join(wrong)}")


if __name__ == "__main__":
    main()
