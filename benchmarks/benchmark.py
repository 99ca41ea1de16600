"""Runs symssc and the peers on PATH side by side over a folder of CNF or OPB files."""

from __future__ import annotations

import argparse
import csv
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmark_report import Record, write_report
from timing import SYMSSC, timed

import symssc
from symssc._files.text import dimacs_text

PB_PEER = str(Path(__file__).with_name("pb_peer.py"))
HELD_OUT = Path(__file__).with_name("held-out.txt")
# satsuma writes a formula for Kissat; the flag keeps its models valid for the input.
SOLVERS = {
    "symssc": [[SYMSSC, "solve", "{cnf}"]],
    "symssc-no-check": [[SYMSSC, "solve", "{cnf}", "--no-check"]],
    "kissat": [["kissat", "-q", "{cnf}"]],
    "satsuma-fix": [
        ["satsuma", "fix", "{cnf}", "--add-reduced-as-unit", "--out-file", "{scratch}"],
        ["kissat", "-q", "{scratch}"],
    ],
    "satsuma-lex": [
        ["satsuma", "lex", "{cnf}", "--out-file", "{scratch}"],
        ["kissat", "-q", "{scratch}"],
    ],
    "cp-sat": [["{python}", PB_PEER, "cp-sat", "{cnf}"]],
    "exact": [["{python}", PB_PEER, "exact", "{cnf}"]],
}
PEERS = {"cnf": ["kissat", "satsuma-fix", "satsuma-lex"], "opb": ["cp-sat", "exact"]}
# A solver's run with a proof, and the check of that proof.
PROOFS = {
    "symssc": (
        [SYMSSC, "solve", "{cnf}", "--proof", "{scratch}"],
        [SYMSSC, "check", "{cnf}", "{scratch}"],
    ),
    "kissat": (["kissat", "-q", "-f", "{cnf}", "{scratch}"], ["dsr-trim", "{cnf}", "{scratch}"]),
}
# With a certificate to write and check, a run gets this many times the limit.
PROOF_PATIENCE = 6


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="variables, clauses and signs")
    parser.add_argument("--format", choices=PEERS, default="cnf", help="which files to take")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, help="default: all for the format")
    parser.add_argument(
        "--proofs", nargs="+", choices=PROOFS, default=[], help="check their proofs"
    )
    parser.add_argument(
        "--at-once", type=int, default=1, metavar="N", help="files run side by side"
    )
    parser.add_argument("--runs", type=int, default=1, metavar="N", help="take the least time of N")
    parser.add_argument("--python", default=sys.executable, help="one that has ortools and exact")
    parser.add_argument("--answers", type=Path, help="a TSV file with the columns file and answer")
    parser.add_argument("--out", type=Path, help="write OUT.md, OUT.csv and OUT.png")
    return parser.parse_args()


def known_answers(path: Path | None) -> dict[str, str]:
    if path is None:
        return {}
    with path.open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {Path(r["file"]).name: r["answer"] for r in rows if r["answer"] in ("SAT", "UNSAT")}


def is_model(output: Path, cnf: Path) -> bool:
    lines = (line.split()[1:] for line in output.read_text().splitlines() if line.startswith("v"))
    true = {int(word.replace("x", "")) for words in lines for word in words} - {0}

    def holds(statement: list[int] | symssc.AtLeast) -> bool:
        if isinstance(statement, list):
            return not true.isdisjoint(statement)
        weights = statement.weights or [1] * len(statement.literals)
        terms = zip(weights, statement.literals, strict=True)
        return sum(weight for weight, literal in terms if literal in true) >= statement.bound

    consistent = not any(-literal in true for literal in true)
    return consistent and all(map(holds, symssc.read_dimacs(cnf)))


def run_solver(solver: str, name: str, folder: Path, args: argparse.Namespace) -> Record:
    cnf, output, scratch = (folder / part for part in ("input.cnf", "output", "scratch"))

    def run(
        commands: Sequence[list[str]], limit: float, runs: int = 1
    ) -> tuple[float, int, int | None]:
        places = {"cnf": cnf, "scratch": scratch, "python": args.python}
        filled = [[word.format(**places) for word in command] for command in commands]
        return min((timed(filled, limit, str(output)) for _ in range(runs)), key=lambda r: r[0])

    seconds, peak, status = run(SOLVERS[solver], args.timeout, args.runs)
    answer = {10: "SAT", 20: "UNSAT", None: "timeout"}.get(status, "failed")
    if answer == "SAT" and not is_model(output, cnf):
        answer = "wrong"
    engines = (line for line in output.read_text().splitlines() if line.startswith("c engine: "))
    engine = next(engines, "").rpartition(" ")[2]
    record = Record(name, solver, answer, seconds, peak / 2**20, engine)
    if solver not in args.proofs or answer != "UNSAT":
        return record
    limit = PROOF_PATIENCE * args.timeout
    scratch.unlink(missing_ok=True)
    writing, peak, status = run(PROOFS[solver][:1], limit, args.runs)
    record = record._replace(proof_seconds=writing, proof_peak_mib=peak / 2**20)
    if status is None:
        return record
    checking, _, status = run(PROOFS[solver][1:], limit)
    verified = None if status is None else "s VERIFIED" in output.read_text()
    return record._replace(check_seconds=checking, verified=verified)


def run_file(
    path: Path, solvers: list[str], expected: str | None, args: argparse.Namespace
) -> list[Record]:
    with tempfile.TemporaryDirectory() as folder:
        # All solvers read the same plain file, since some refuse compression or SATLIB's trailer.
        try:
            formula = symssc.read_dimacs(path)
        except symssc.SymsscError as error:
            print(f"skipped: {error}", file=sys.stderr)
            return []
        text = dimacs_text(formula, formula.variables, len(formula), args.shuffle)
        with open(Path(folder) / "input.cnf", "w") as file:
            file.writelines(text if args.format == "cnf" else path.read_text())
        records = [run_solver(solver, path.name, Path(folder), args) for solver in solvers]
    if any(record.answer == "SAT" for record in records):  # that model has been verified
        expected = "SAT"
    wrong = "UNSAT" if expected == "SAT" else None
    records = [r._replace(answer="wrong") if r.answer == wrong else r for r in records]
    print(
        f"{path.name[:40]:40}",
        *(f"{r.cell():>9}" for r in records),
        records[0].details(),
        flush=True,
    )
    return records


def is_installed(solver: str, python: str) -> bool:
    package = {"cp-sat": "ortools", "exact": "exact"}.get(solver)
    if package is None:
        return all(shutil.which(command[0]) for command in SOLVERS[solver])
    return not subprocess.run([python, "-c", f"import {package}"], capture_output=True).returncode


def main() -> int:
    args = arguments()
    wanted = args.solvers or ["symssc", *PEERS[args.format]]
    solvers = [solver for solver in wanted if is_installed(solver, args.python)]
    missing = [solver for solver in wanted if solver not in solvers]
    suffixes = {".cnf", ".dimacs"} if args.format == "cnf" else {".opb"}
    paths = sorted(path for path in args.folder.glob("*") if suffixes & {*path.suffixes})
    if not paths or not solvers:
        sys.exit(f"no such file in {args.folder}" if solvers else "none of the solvers is on PATH")
    answers = known_answers(args.answers)
    with ProcessPoolExecutor(args.at_once) as pool:
        runs = [
            pool.submit(run_file, path, solvers, answers.get(path.name), args) for path in paths
        ]
        records = [record for run in runs for record in run.result()]
    patterns = HELD_OUT.read_text().split()
    held_out = {path.name for path in paths if any(map(path.match, patterns))}
    command = shlex.join(["python", "results/benchmark.py", *sys.argv[1:]])
    print(write_report(records, held_out, missing, args.timeout, command, args.out))
    return int(any(record.answer == "wrong" or record.verified is False for record in records))


if __name__ == "__main__":
    sys.exit(main())
