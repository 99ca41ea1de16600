"""Has checkers that are not ours confirm symssc's refutations.

    python benchmarks/outside.py                      each engine, on generated formulas
    python benchmarks/outside.py FOLDER... -o REPORT  every file there that symssc refutes

It exits 1 if a checker is missing from PATH or rejects a proof, or if VeriPB accepts one for a
satisfiable formula. dsr-trim does that with some short proofs, which then count as skipped.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import symssc
from symssc._files.source import read_bytes
from symssc._terms.limits import MAX_FORMULA_BYTES
from symssc.generators import generate

SYMSSC = [sys.executable, "-m", "symssc"]
UNSATISFIABLE = 20
ACCEPTED, TOO_SLOW, REJECTED, NOT_REFUTED = "accepted", "too slow", "rejected", "not refuted"
INCONCLUSIVE = "inconclusive"
SUFFIXES = {".cnf", ".opb"}

SMALL = [("ph", 3, 2), ("ph", 4, 3), ("parity", 5)]
MEDIUM = [("ph", 7, 6), ("parity", 7), ("ramsey", 3, 3, 6), ("tseitin-grid", 3, 4)]
# The engines without symmetry or learning list nearly every point, so theirs are the small ones.
FORMULAS = {
    "points": SMALL[:2],
    "cubes": SMALL,
    "cubes-cdcl": SMALL + MEDIUM,
    "orbits": SMALL + MEDIUM[:2],
    "branch": SMALL + MEDIUM,
    "cdcl": SMALL + MEDIUM,
    "auto": [*SMALL, *MEDIUM, ("ph", 13, 12)],
}
WITH_DSR = ("cubes-cdcl", "branch", "cdcl", "auto")
WITH_OPB = ("orbits", "branch", "cdcl", "auto")


class Outcome(NamedTuple):
    name: str
    verdict: str
    engine: str = ""
    proof_bytes: int = 0
    remark: str = ""


def run(command: list[object], limit: float) -> subprocess.CompletedProcess[str] | None:
    """None if the limit is reached."""
    # The Python VeriPB would otherwise refuse a weight of over 4,300 digits.
    environment = os.environ | {"PYTHONINTMAXSTRDIGITS": "0"}
    try:
        return subprocess.run(
            list(map(str, command)), capture_output=True, text=True, timeout=limit, env=environment
        )
    except subprocess.TimeoutExpired:
        return None


def judge(formula: Path, proof: Path, proof_format: str, limit: float) -> tuple[str, str]:
    """The outside checker's verdict, and its last words on a rejection."""
    if proof_format == "dsr":
        done, success = run(["dsr-trim", formula, proof], limit), "s VERIFIED UNSAT"
    else:
        dimacs = ["--cnf"] if formula.suffix == ".cnf" else []
        done = run(["veripb", "--requireUnsat", *dimacs, formula, proof], limit)
        success = "Verification succeeded."
    if done is None:
        return TOO_SLOW, ""
    if done.returncode == 0 and success in done.stdout:
        return ACCEPTED, ""
    return REJECTED, last_words(done.stdout + done.stderr)


def refute(formula: Path, proof: Path, options: list[object], limit: float) -> tuple[bool, str]:
    """Whether there is a proof, and then the engine that answered, or else any complaint."""
    done = run([*SYMSSC, "solve", formula, "--proof", proof, *options], limit)
    if done is None or done.returncode != UNSATISFIABLE:
        return False, last_words(done.stderr if done else "")
    lines = done.stdout.splitlines()
    return True, next((line.split()[-1] for line in lines if line.startswith("c engine:")), "")


def last_words(text: str) -> str:
    return " ".join(text.split())[-200:]


def cnf_text(clauses: list[list[int]], variables: int) -> str:
    lines = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {variables} {len(clauses)}\n{lines}"


def generated(family: tuple[Any, ...]) -> tuple[str, str]:
    """A formula, and a satisfiable one that has the same numbers for its clauses."""
    instance = generate(*family)
    clauses = [list(clause) for clause in instance]
    weaker = [clause[:] for clause in clauses]
    spare = instance.variables + 1
    for clause in Random(0).sample(weaker, len(weaker)):
        clause.append(spare)
        if symssc.solve(weaker).status == "SAT":
            break
    return cnf_text(clauses, instance.variables), cnf_text(weaker, spare)


def bins(items: int, count: int, weight: int, capacity: int) -> str:
    """In OPB: each item lies in a bin, and no bin is too full."""
    rows = [[f"1 x{i * count + j + 1}" for j in range(count)] + [">= 1"] for i in range(items)]
    for j in range(count):
        rows.append([f"-{weight} x{i * count + j + 1}" for i in range(items)] + [f">= -{capacity}"])
    header = f"* #variable= {items * count} #constraint= {len(rows)}\n"
    return header + "".join(f"{' '.join(row)} ;\n" for row in rows)


class Trial(NamedTuple):
    name: str
    engine: str
    proof_format: str
    suffix: str
    formula: str
    satisfiable: str


def trials() -> list[Trial]:
    texts = {family: generated(family) for family in set().union(*FORMULAS.values())}
    found = [
        Trial(" ".join(map(str, family)), engine, proof_format, ".cnf", *texts[family])
        for engine, families in FORMULAS.items()
        for family in families
        for proof_format in ["veripb1", *["dsr"] * (engine in WITH_DSR)]
    ]
    packing = bins(7, 3, 2, 5), bins(7, 3, 2, 6)
    return found + [Trial("bins", engine, "veripb1", ".opb", *packing) for engine in WITH_OPB]


def try_engine(limit: float, trial: Trial) -> Outcome:
    name = f"{trial.name}{trial.suffix}, {trial.engine}, {trial.proof_format}"
    with tempfile.TemporaryDirectory() as folder:
        formula, proof = Path(folder, f"formula{trial.suffix}"), Path(folder, "proof")
        formula.write_text(trial.formula)
        options: list[object] = ["--engine", trial.engine, "--proof-format", trial.proof_format]
        is_refuted, engine = refute(formula, proof, options, limit)
        if not is_refuted:
            return Outcome(name, NOT_REFUTED, remark=engine)
        verdict, remark = judge(formula, proof, trial.proof_format, limit)
        formula.write_text(trial.satisfiable)
        if verdict == ACCEPTED and judge(formula, proof, trial.proof_format, limit)[0] != REJECTED:
            verdict = INCONCLUSIVE if trial.proof_format == "dsr" else REJECTED
            remark = "the checker does not reject it for a satisfiable variant"
        return Outcome(name, verdict, engine, proof.stat().st_size, remark)


def try_file(args: argparse.Namespace, path: Path) -> Outcome:
    name = f"{path.parent.name}/{path.name}"
    with tempfile.TemporaryDirectory() as folder:
        (suffix,) = SUFFIXES.intersection(path.suffixes[-2:])
        formula, stored, proof = (Path(folder, f) for f in (f"formula{suffix}", "ssc", "proof"))
        with formula.open("wb") as plain:  # VeriPB reads no compressed file
            plain.writelines(read_bytes(path, MAX_FORMULA_BYTES))
        is_refuted, engine = refute(formula, stored, [], args.solve_limit)
        if not is_refuted:
            return Outcome(name, NOT_REFUTED, remark=engine)
        options = ["--proof-format", "veripb1", "--no-check", "--output", proof]
        if (done := run([*SYMSSC, "convert", formula, stored, *options], args.limit)) is None:
            return Outcome(name, TOO_SLOW, engine, remark="in the conversion")
        if "a subproof has no export" in done.stderr:
            is_refuted, engine = refute(formula, proof, options[:2], args.solve_limit)
            if not is_refuted:
                return Outcome(name, NOT_REFUTED, remark=engine)
        elif done.returncode:
            return Outcome(name, REJECTED, engine, remark=last_words(done.stderr))
        verdict, remark = judge(formula, proof, "veripb1", args.limit)
        return Outcome(name, verdict, engine, proof.stat().st_size, remark)


def report(outcomes: list[Outcome], args: argparse.Namespace) -> str:
    verdicts = (ACCEPTED, TOO_SLOW, REJECTED, NOT_REFUTED)
    lines = [
        "# Refutations under the Python VeriPB",
        "",
        f"symssc had {args.solve_limit:g} s for each file, "
        f"and VeriPB {args.limit:g} s for its proof in format 1.2.",
        "A refutation by induction has no export, so its file is solved again in that format.",
        "Files that are not refuted include the satisfiable ones.",
        "",
        f"| folder | {' | '.join(verdicts)} |",
        "| --- " * (1 + len(verdicts)) + "|",
    ]
    for folder in dict.fromkeys(outcome.name.split("/")[0] for outcome in outcomes):
        its = [outcome.verdict for outcome in outcomes if outcome.name.startswith(f"{folder}/")]
        lines.append(f"| {folder} | {' | '.join(str(its.count(v)) for v in verdicts)} |")
    for verdict in (REJECTED, TOO_SLOW):
        if listed := [outcome for outcome in outcomes if outcome.verdict == verdict]:
            lines += ["", f"## {verdict.capitalize()}", ""]
            lines += ["| file | engine | proof, MB | remark |", "| --- | --- | --- | --- |"]
            lines += [
                f"| {o.name} | {o.engine} | {o.proof_bytes / 1e6:.1f} | {o.remark} |"
                for o in listed
            ]
    return "\n".join([*lines, ""])


def files_in(path: Path) -> list[Path]:
    paths = sorted(path.iterdir()) if path.is_dir() else [path]
    return [path for path in paths if len(SUFFIXES.intersection(path.suffixes[-2:])) == 1]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER", help="or single files")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each check")
    parser.add_argument("--solve-limit", type=float, default=10, help="seconds for each file")
    parser.add_argument("--jobs", type=int, default=1, help="files at a time")
    parser.add_argument("--output", "-o", type=Path, help="the report; default: standard output")
    args = parser.parse_args()
    needed = ["veripb"] if args.folders else ["veripb", "dsr-trim"]
    if missing := [checker for checker in needed if shutil.which(checker) is None]:
        raise SystemExit(f"not on PATH: {', '.join(missing)}")
    if absent := [str(folder) for folder in args.folders if not folder.exists()]:
        raise SystemExit(f"no such folder: {', '.join(absent)}")

    outcomes = []
    with ThreadPoolExecutor(args.jobs) as pool:
        if args.folders:
            paths = [path for folder in args.folders for path in files_in(folder.absolute())]
            results = pool.map(partial(try_file, args), paths)
        else:
            results = pool.map(partial(try_engine, args.limit), trials())
        for outcome in results:
            outcomes.append(outcome)
            name, verdict, engine, size, remark = outcome
            print(f"{verdict:13}{name}  {engine} {size:,} bytes {remark}", file=sys.stderr)
    verdicts = [outcome.verdict for outcome in outcomes]
    if not args.folders:
        accepted, skipped = verdicts.count(ACCEPTED), verdicts.count(INCONCLUSIVE)
        failed = len(verdicts) - accepted - skipped
        print(f"{accepted} passed, {failed} failed, {skipped} skipped")
        return int(failed > 0)
    if args.output:
        args.output.write_text(report(outcomes, args))
    else:
        print(report(outcomes, args), end="")
    return int(REJECTED in verdicts)


if __name__ == "__main__":
    sys.exit(main())
