"""Remakes every report in results/, or those that are named. All take about three hours.

WORK holds `benchmarks`, as gather.py writes it, and `cpmpy`, a clone of CPMpy's repository.
The other inputs are generated there.
"""

from __future__ import annotations

import argparse
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmark_report import save
from timing import SYMSSC

import symssc
from symssc._files.text import dimacs_text

RESULTS = Path(__file__).resolve().parent
PROGRAMS = "kissat", "satsuma", "dejavu", "dsr-trim", "veripb", "cnfgen"
PACKAGES = (
    "ortools",
    "pyscipopt",
    "exact",
    "pyganak",
    "pypblib",
    "cpmpy",
    "distributed",
    "ipykernel",
    "requests",  # which some of CPMpy's examples import
)

_SHARED = "competition", "combinatorial", "opb-decision", "symmetric", "general", "industrial"
_FOLDERS = " ".join(f"benchmarks/{name}" for name in _SHARED)
_PROVED = "--proofs symssc --at-once 2"
_BESIDE_KISSAT = "--solvers symssc kissat --proofs symssc kissat"
_SATSUMA = "--solvers symssc satsuma-fix satsuma-lex"
_UNCHECKED = "--solvers symssc symssc-no-check"
_LARGE = "tph20 chnl-045x050 Q3inK10 mulsol.i.2.col.31 clqcl_50_6_5 brent_69_0 le450_15b tph16"
_DETECTED = " ".join(f"benchmarks/*/{name}.*" for name in [*_LARGE.split(), "gt-ordering-*-035"])
_GENERATED = "modelled modelled/twins modelled/capacity shuffled cnfgen generated"
_ANSWERS = {"benchmarks": "results/inputs.tsv", "modelled": "modelled/index.tsv"}
# Each report's command, less its output. The speed-up reads the first six.
REPORTS = {
    "competition": f"benchmark.py benchmarks/competition {_PROVED}",
    "combinatorial": f"benchmark.py benchmarks/combinatorial {_PROVED}",
    "opb-decision": f"benchmark.py benchmarks/opb-decision --format opb {_PROVED}",
    "symmetric": f"benchmark.py benchmarks/symmetric {_PROVED}",
    "general": f"benchmark.py benchmarks/general {_BESIDE_KISSAT}",
    "industrial": f"benchmark.py benchmarks/industrial {_BESIDE_KISSAT} --runs 3",
    "speed-up": f"speedup.py {_FOLDERS} --split split/*",
    "competition-60": f"benchmark.py benchmarks/competition --timeout 60 {_SATSUMA} --at-once 2",
    "modelled": f"benchmark.py modelled {_PROVED}",
    "modelled-opb": f"benchmark.py modelled --format opb {_PROVED}",
    "twins": "benchmark.py modelled/twins --solvers symssc kissat --at-once 2",
    "checking": f"benchmark.py modelled {_UNCHECKED} --at-once 2",
    "pigeonhole": f"benchmark.py pigeonhole --timeout 30 {_SATSUMA} symssc-no-check",
    "capacity": f"benchmark.py modelled/capacity --timeout 30 {_UNCHECKED} --proofs symssc",
    "integers": "integers.py exports",
    "csplib": "csplib.py cpmpy/examples/csplib --at-once 2",
    "optima-opb": "optima.py benchmarks/opb-optimisation --at-once 2",
    "maxsat": "optima.py benchmarks/maxsat --at-once 2",
    "incremental": "incremental.py",
    "counting": "counting.py --order-8 --limit 30 --ganak-limit 10",
    "detection": f"detection.py {_DETECTED} --timeout 5",
    "comparisons": "comparisons.py",
    "outside": "outside.py benchmarks/symmetric modelled benchmarks/competition --jobs 2",
    "ablation": f"ablation.py {_FOLDERS} {_GENERATED} --at-once 2",
}


def _generated(lines: list[str], folder: Path) -> None:
    for arguments in map(str.split, lines):
        path = folder / f"{'-'.join(arguments)}.cnf"
        subprocess.run([SYMSSC, "gen", *arguments, "--shuffle", "1", "-o", path], check=True)


def _lines(name: str) -> list[str]:
    return (RESULTS / name).read_text().splitlines()


def _modelled(folder: Path) -> None:
    subprocess.run([sys.executable, RESULTS / "modelled.py", folder], check=True)


def _shuffled(folder: Path) -> None:
    for path in folder.with_name("modelled").glob("*.cnf"):
        formula = symssc.read_dimacs(path)
        save(folder / path.name, "".join(dimacs_text(formula, formula.variables, len(formula), 1)))


def _cnfgen(folder: Path) -> None:
    for name, *arguments in map(str.split, _lines("cnfgen-formulas.txt")):
        text = subprocess.check_output(["cnfgen", "-q", "-S", "1", *arguments, "-T", "shuffle"])
        save(folder / f"{name}.cnf", text)


INPUTS: dict[str, Callable[[Path], None]] = {
    "modelled": _modelled,
    "shuffled": _shuffled,
    "cnfgen": _cnfgen,
    "generated": partial(_generated, _lines("generated-formulas.txt")),
    "pigeonhole": partial(_generated, ["ph 100 99", "ph 150 149", "ph 215 214"]),
    "split": partial(_generated, ["random 3 310 1360", "random 4 116 1220"]),
}


def prepare(work: Path) -> None:
    missing = [program for program in PROGRAMS if not shutil.which(program)]
    missing += (package for package in PACKAGES if not find_spec(package))
    missing += (str(work / name) for name in ("benchmarks", "cpmpy") if not (work / name).is_dir())
    if missing:
        sys.exit(f"missing: {', '.join(missing)}")
    # So that a report's command names no path of one machine.
    (work / "results").unlink(missing_ok=True)
    (work / "results").symlink_to(RESULTS)
    for name, write in INPUTS.items():
        if not (work / name).exists():
            (part := work / f"{name}.part").mkdir(exist_ok=True)
            write(part)
            part.rename(work / name)


def command_for(name: str, work: Path) -> list[str]:
    script, *words = REPORTS[name].split()
    command = [sys.executable, f"results/{script}"]
    for word in words:
        command += sorted(str(path.relative_to(work)) for path in work.glob(word)) or [word]
    if script != "benchmark.py":
        return command if name == "comparisons" else [*command, "--out", f"results/{name}.md"]
    answers = _ANSWERS.get(Path(words[0]).parts[0])
    known = ["--answers", answers] if answers else []
    return [*command, *known, "--out", f"results/{name}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, metavar="WORK")
    parser.add_argument("--only", nargs="+", choices=REPORTS, default=REPORTS, metavar="REPORT")
    args = parser.parse_args()
    prepare(args.work)
    failed = []
    for name in args.only:
        print(f"== {name}", flush=True)
        if subprocess.run(command_for(name, args.work), cwd=args.work).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
