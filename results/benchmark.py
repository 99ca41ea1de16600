"""Runs symssc and the peers on PATH side by side over a folder of CNF files."""

from __future__ import annotations

import argparse
import csv
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from benchmark_report import Record, write_report
from timing import SYMSSC, timed

import symssc
from symssc._reports.dimacs import dimacs_text

# satsuma writes a formula for Kissat; the flag keeps its models valid for the input.
SOLVERS = {
    "symssc": [[SYMSSC, "solve", "{cnf}"]],
    "kissat": [["kissat", "-q", "{cnf}"]],
    "satsuma-fix": [
        ["satsuma", "fix", "{cnf}", "--add-reduced-as-unit", "--out-file", "{scratch}"],
        ["kissat", "-q", "{scratch}"],
    ],
    "satsuma-lex": [
        ["satsuma", "lex", "{cnf}", "--out-file", "{scratch}"],
        ["kissat", "-q", "{scratch}"],
    ],
}
# With a certificate to write and check, a run gets this many times the limit.
PROOF_PATIENCE = 12


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="variables, clauses and signs")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--proofs", action="store_true", help="also write and check certificates")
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
    true = {int(word) for words in lines for word in words} - {0}
    consistent = not any(-literal in true for literal in true)
    return consistent and not any(map(true.isdisjoint, symssc.read_dimacs(cnf)))


def run_solver(solver: str, name: str, folder: Path, args: argparse.Namespace) -> Record:
    cnf, output, scratch = (folder / part for part in ("input.cnf", "output", "scratch"))
    commands = [[word.format(cnf=cnf, scratch=scratch) for word in c] for c in SOLVERS[solver]]
    seconds, peak, status = timed(commands, args.timeout, str(output))
    answer = {10: "SAT", 20: "UNSAT", None: "timeout"}.get(status, "failed")
    if answer == "SAT" and not is_model(output, cnf):
        answer = "wrong"
    engines = (line for line in output.read_text().splitlines() if line.startswith("c engine: "))
    record = Record(
        name, solver, answer, seconds, peak / 2**20, next(engines, "").rpartition(" ")[2]
    )
    if solver != "symssc" or answer != "UNSAT" or not args.proofs:
        return record
    limit = PROOF_PATIENCE * args.timeout
    scratch.unlink(missing_ok=True)
    writing, _, status = timed([[*commands[0], "--proof", str(scratch)]], limit, str(output))
    if status is None:
        return record._replace(proof_seconds=writing)
    checking, _, status = timed([[SYMSSC, "check", str(cnf), str(scratch)]], limit, str(output))
    verified = None if status is None else status == 0
    return record._replace(proof_seconds=writing, check_seconds=checking, verified=verified)


def run_file(
    path: Path, solvers: list[str], expected: str | None, args: argparse.Namespace
) -> list[Record]:
    with tempfile.TemporaryDirectory() as folder:
        # All solvers read the same plain file, since some refuse compression or SATLIB's trailer.
        formula = symssc.read_dimacs(path)
        with open(Path(folder) / "input.cnf", "w") as file:
            file.writelines(dimacs_text(formula, formula.variables, len(formula), args.shuffle))
        records = [run_solver(solver, path.name, Path(folder), args) for solver in solvers]
    if any(record.answer == "SAT" for record in records):  # that model has been verified
        expected = "SAT"
    wrong = "UNSAT" if expected == "SAT" else None
    return [r._replace(answer="wrong") if r.answer == wrong else r for r in records]


def main() -> int:
    args = arguments()
    missing = [s for s in args.solvers if not all(shutil.which(c[0]) for c in SOLVERS[s])]
    solvers = [solver for solver in args.solvers if solver not in missing]
    paths = sorted(path for path in args.folder.glob("*") if {".cnf", ".dimacs"} & {*path.suffixes})
    if not paths or not solvers:
        sys.exit(f"no CNF file in {args.folder}" if solvers else "none of the solvers is on PATH")
    answers = known_answers(args.answers)
    records = []
    for path in paths:
        try:
            found = run_file(path, solvers, answers.get(path.name), args)
        except symssc.SymsscError as error:
            print(f"skipped: {error}", file=sys.stderr)
            continue
        records += found
        print(
            f"{path.name[:40]:40}",
            *(f"{r.cell():>9}" for r in found),
            found[0].details(),
            flush=True,
        )
    command = shlex.join(["python", "results/benchmark.py", *sys.argv[1:]])
    print(write_report(records, missing, args.timeout, command, args.out))
    return int(any(record.answer == "wrong" or record.verified is False for record in records))


if __name__ == "__main__":
    sys.exit(main())
