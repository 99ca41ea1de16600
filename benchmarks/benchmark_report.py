"""The benchmark's tables and cactus plot."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from timing import hardware

from symssc._files.output import OutputFile
from symssc._reports.figure import rendered


class Record(NamedTuple):
    file: str
    solver: str
    answer: str  # SAT, UNSAT, timeout, failed or wrong
    seconds: float
    peak_mib: float
    engine: str
    proof_seconds: float | None = None
    proof_peak_mib: float | None = None
    check_seconds: float | None = None
    verified: bool | None = None  # None if no check ended, as after a time-out

    @property
    def solved(self) -> bool:
        return self.answer in ("SAT", "UNSAT")

    def cell(self) -> str:
        return f"{self.seconds:.2f}" if self.solved else self.answer

    def proof_cell(self) -> str:
        if self.check_seconds is None:
            return "" if self.proof_seconds is None else "timeout"
        verdict = {True: f"{self.check_seconds:.2f}", False: "REJECTED", None: "timeout"}
        return f"{self.proof_seconds:.2f} / {verdict[self.verified]}"

    def details(self) -> str:
        return f"{self.answer} {self.engine} {self.proof_cell()}"


def markdown_table(rows: Sequence[Sequence[object]]) -> str:
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    cells = ((str(cell).replace("|", r"\|") for cell in line) for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def save(path: Path, content: str | bytes) -> None:
    with OutputFile(path) as output:
        output.write(content)
        output.commit()


def _summary(
    by_solver: dict[str, list[Record]], held_out: set[str], missing: list[str], limit: float
) -> str:
    def score(records: list[Record]) -> list[str]:
        par2 = sum(r.seconds if r.solved else 2 * limit for r in records) / len(records)
        return [f"{sum(r.solved for r in records)} of {len(records)}", f"{par2:.2f}"]

    apart = ["held out: solved", "held out: PAR-2"] if held_out else []
    rows: list[list[object]] = [
        ["solver", "solved", "PAR-2 (s a file)", *apart, "wrong", "peak MiB"]
    ]
    for solver, records in by_solver.items():
        scores = score(records) + (
            score([r for r in records if r.file in held_out]) if apart else []
        )
        wrong = sum(r.answer == "wrong" for r in records)
        rows.append([solver, *scores, wrong, f"{max(r.peak_mib for r in records):.0f}"])
    rows += ([solver, "missing", *[""] * (len(rows[0]) - 2)] for solver in missing)
    return markdown_table(rows)


def _files(by_solver: dict[str, list[Record]], held_out: set[str]) -> str:
    proving = [s for s, records in by_solver.items() if any(r.proof_seconds for r in records)]
    titles = [f"{solver} with proof / check" for solver in proving]
    rows: list[list[object]] = [["file", "answer", *by_solver, "engine", *titles]]
    for records in zip(*by_solver.values(), strict=True):
        first = records[0]
        name = first.file + " (held out)" * (first.file in held_out)
        answer = next((r.answer for r in records if r.solved), "?")
        proofs = (r.proof_cell() for r in records if r.solver in proving)
        rows.append([name, answer, *(r.cell() for r in records), first.engine, *proofs])
    return markdown_table(rows)


def _cactus(by_solver: dict[str, list[Record]], title: str, limit: float) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = figure.add_subplot()
    for (solver, records), marker in zip(by_solver.items(), "os^v", strict=False):
        times = sorted(record.seconds for record in records if record.solved)
        axes.plot(
            range(1, len(times) + 1), times, marker=marker, ms=3, label=f"{solver}: {len(times)}"
        )
    count = len(next(iter(by_solver.values())))
    axes.set(title=title, xlabel=f"files solved, of {count}", ylabel="seconds a file (log scale)")
    axes.set(yscale="log", xlim=(0, count + 1), ylim=(None, limit))
    axes.locator_params(axis="x", integer=True)
    axes.grid(alpha=0.3)
    axes.legend(title="solved")
    return rendered(figure, "png")


def write_report(
    records: list[Record],
    held_out: set[str],
    missing: list[str],
    limit: float,
    command: str,
    out: Path | None,
) -> str:
    """Returns the summary."""
    by_solver: dict[str, list[Record]] = {}
    for record in records:
        by_solver.setdefault(record.solver, []).append(record)
    summary = _summary(by_solver, held_out, missing, limit)
    if out is None or not records:
        return summary
    text = io.StringIO()
    rounded = ([round(v, 3) if isinstance(v, float) else v for v in record] for record in records)
    csv.writer(text, lineterminator="\n").writerows([Record._fields, *rounded])
    save(Path(f"{out}.csv"), text.getvalue())
    method = (
        f"    {command}\n\nHardware: {hardware()}. Limit: {limit:g} s a file. Times are seconds.\n"
    )
    plot = f"![Cactus plot]({out.name}.png)\n"
    save(
        Path(f"{out}.md"),
        "\n".join([f"# {out.name}\n", method, summary, plot, _files(by_solver, held_out)]),
    )
    save(Path(f"{out}.png"), _cactus(by_solver, f"{out.name}, at {limit:g} s a file", limit))
    return summary
