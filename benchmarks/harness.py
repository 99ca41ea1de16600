"""Runs solvers side by side over some files, holds their answers together, and writes a report."""

from __future__ import annotations

import csv
import re
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from timing import SYMSSC, hardware, timed

import symssc
from symssc._files.output import OutputFile
from symssc._files.source import read_bytes
from symssc._files.text import formula_text
from symssc._reports.figure import rendered

HERE = Path(__file__).resolve().parent
RESULTS = HERE.with_name("results")
_PEER = f"{sys.executable} {HERE / 'peers.py'}"
_THEN = "kissat -q {scratch}"
# Each is one command, or two in a row. All answer as in the competitions.
SOLVERS = {
    "symssc": f"{SYMSSC} {{file}} --timeout {{limit}}",
    "two jobs": f"{SYMSSC} {{file}} --timeout {{limit}} --jobs 2",
    "with a proof": f"{SYMSSC} {{file}} {{scratch}} --timeout {{limit}}",
    "count": f"{SYMSSC} count {{file}}",
    "orbits": f"{SYMSSC} count {{file}} --up-to-symmetry",
    "Kissat": "kissat -q {file}",
    # The flag keeps its models valid for the input.
    "satsuma fix": "satsuma fix {file} --add-reduced-as-unit --out-file {scratch};" + _THEN,
    "satsuma lex": "satsuma lex {file} --out-file {scratch};" + _THEN,
    "SMS": "smsg -v {vertices} --dimacs {file}",
    "SMS, all graphs": "smsg -v {vertices} --dimacs {file} --all-graphs --hide-graphs",
    "without CP-SAT": f"{_PEER} back-end-alone {{file}} {{limit}}",
    **{
        name: f"{_PEER} {name.lower().replace(' ', '-')} {{file}} {{limit}}"
        for name in ("CP-SAT", "Exact", "SCIP", "RC2", "Ganak", "back end", "CPMpy CP-SAT")
    },
}
# A solver that keeps its own time gets this long on top, to start and to print its best.
_GRACE_SECONDS, _IMPORT_SECONDS = 1.5, 20
_AT_MOST = "at most "


class Record(NamedTuple):
    answer: str | None  # SAT, UNSAT, an optimum or a count, if it came in time
    best: int | None
    seconds: float
    engine: str

    def __str__(self) -> str:
        if self.answer is None:
            return "-" if self.best is None else f"best {self.best}"
        return f"{self.seconds:.2f}"


Race = dict[Path, list[Record]]


def _last(pattern: str, text: str) -> str | None:
    found: list[str] = re.findall(f"(?m)^{pattern}", text)
    return found[-1] if found else None


def _is_model(text: str, file: Path) -> bool:
    words = (word for line in re.findall(r"(?m)^v(.*)", text) for word in line.split())
    formula = symssc.read_dimacs(file)
    true = {formula._spelling.literal(word) for word in words if word != "0"}
    names = formula._numbering.outer(range(1, formula._cnf.variables + 1))
    return formula._satisfied_by(bytes([0, *[name in true for name in names]]))


def _record(solver: str, file: Path, limit: float, vertices: str) -> Record:
    output, scratch = file.with_name("output"), file.with_name("scratch")
    scratch.unlink(missing_ok=True)
    line = SOLVERS[solver].format(file=file, scratch=scratch, limit=limit, vertices=vertices)
    is_model = file.suffix in (".pickle", ".xml")
    patience = limit + _GRACE_SECONDS + _IMPORT_SECONDS * is_model
    seconds, _, status = timed([part.split() for part in line.split(";")], patience, str(output))
    text = output.read_text()
    best = _last(r"o (-?\d+)", text)
    count = _last(r"c s exact arb int (\d+)", text)
    if graphs := _last(r"Number of graphs: (\d+)", text):
        count = _AT_MOST + graphs  # SMS cuts long tests off, and may then count a class twice
    seconds = float(_last(r"c solving seconds (\S+)", text) or seconds)
    status = status or int(_last(r"Result: (20)", text) or 0)  # SMS always exits with 0
    answer = count or {10: None if best else "SAT", 20: "UNSAT", 30: best}.get(status)
    if answer == "SAT" and not is_model and not _is_model(text, file):
        answer = "a wrong model"
    engine = _last(r"c (?:o )?engine: (.*)", text) or ""
    return Record(
        answer if seconds <= limit else None, int(best) if best else None, seconds, engine
    )


def _row(solvers: Sequence[str], limit: float, path: Path) -> list[Record]:
    """All read the same plain file, since some refuse compression or SATLIB's trailer."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, path.name.removesuffix(".xz"))
        file.write_bytes(b"".join(read_bytes(path, 1 << 32)))
        if file.suffix == ".cnf" and (formula := symssc.read_dimacs(file))._shown is None:
            file.write_text("".join(formula_text(formula)))
        vertices = _listed([path]).get(file.name, {}).get("vertices", "")
        records = [_record(solver, file, limit, vertices) for solver in solvers]
    print(f"{path.name[:44]:44}", *(f"{record!s:>12}" for record in records), flush=True)
    return records


def race(paths: Sequence[Path], solvers: Sequence[str], limit: float, at_once: int) -> Race:
    with ProcessPoolExecutor(at_once) as pool:
        return dict(zip(paths, pool.map(partial(_row, solvers, limit), paths), strict=True))


def _listed(paths: Sequence[Path]) -> dict[str, dict[str, str]]:
    """From inputs.tsv, and from the index.tsv of a folder that was generated."""
    tables = {HERE / "inputs.tsv", *(path.with_name("index.tsv") for path in paths)}
    lines = (table.read_text().splitlines() for table in tables if table.exists())
    rows = (row for text in lines for row in csv.DictReader(text, delimiter="\t"))
    return {Path(row["file"]).name: row for row in rows}


def known_answers(paths: Sequence[Path]) -> dict[str, str]:
    return {name: row["answer"] for name, row in _listed(paths).items() if row["answer"] != "?"}


def disagreements(results: Race) -> list[str]:
    known, wrong = known_answers(list(results)), []
    for path, records in results.items():
        claims = known.get(path.name.removesuffix(".xz")), *(r.answer for r in records)
        answers = set(filter(None, claims))
        if counts := [int(claim) for claim in answers if claim.isdigit()]:
            bounds = (claim for claim in answers if claim.startswith(_AT_MOST))
            answers -= {b for b in bounds if int(b.removeprefix(_AT_MOST)) >= max(counts)}
        costs = [record.best for record in records if record.best is not None]
        proved = {record.best for record in records if record.answer}
        # Nothing here knows the objective's sense, so an optimum must be one of the two ends.
        if len(answers) > 1 or (costs and not proved <= {min(costs), max(costs)}):
            wrong.append(path.name)
    return wrong


def markdown_table(rows: Sequence[Sequence[object]]) -> str:
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    cells = ((str(cell).replace("|", r"\|") for cell in line) for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def save(path: Path, content: str | bytes) -> None:
    with OutputFile(path) as output:
        output.write(content)
        output.commit()


def report(name: str, results: Race, solvers: Sequence[str], limit: float) -> str:
    patterns = (HERE / "held-out.txt").read_text().split()
    held_out = [path for path in results if any(map(path.match, patterns))]

    def score(paths: Sequence[Path], at: int) -> list[str]:
        records = [results[path][at] for path in paths]
        par2 = sum(r.seconds if r.answer else 2 * limit for r in records) / len(records)
        return [f"{sum(bool(r.answer) for r in records)} of {len(records)}", f"{par2:.2f}"]

    parts = [list(results), held_out][: 1 + bool(held_out)]
    titles = ["solved", "PAR-2 (s a file)", "held out: solved", "held out: PAR-2"][: 2 * len(parts)]
    summary = [
        [s, *(cell for part in parts for cell in score(part, at))] for at, s in enumerate(solvers)
    ]
    files = [
        [
            path.name + " (held out)" * (path in held_out),
            next((record.answer for record in records if record.answer), "?"),
            *records,
            records[0].engine,
        ]
        for path, records in results.items()
    ]
    return "\n".join(
        [
            f"# {name}\n",
            f"Hardware: {hardware()}. Limit: {limit:g} s a file. Times are seconds.\n",
            markdown_table([["solver", *titles], *summary]),
            markdown_table([["file", "answer", *solvers, "engine"], *files]),
        ]
    )


def cactus(title: str, results: Race, solvers: Sequence[str], limit: float) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = figure.add_subplot()
    for at, (solver, marker) in enumerate(zip(solvers, "os^vD", strict=False)):
        times = sorted(records[at].seconds for records in results.values() if records[at].answer)
        label = f"{solver}: {len(times)}"
        axes.plot(range(1, len(times) + 1), times, marker=marker, ms=3, label=label)
    axes.set(
        title=title, xlabel=f"files solved, of {len(results)}", ylabel="seconds a file (log scale)"
    )
    axes.set(yscale="log", xlim=(0, len(results) + 1), ylim=(None, limit))
    axes.locator_params(axis="x", integer=True)
    axes.grid(alpha=0.3)
    axes.legend(title="solved")
    return rendered(figure, "png")
