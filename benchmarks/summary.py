"""Copies each report's figures into the two READMEs, between their markers."""

from __future__ import annotations

import re
from pathlib import Path

RESULTS = Path(__file__).resolve().parents[1] / "results"
# Each report's files, and whether the first page shows it.
REPORTS = {
    "competition": ("from competitions, of families that are usually symmetric", True),
    "combinatorial": ("from people who do mathematics with SAT", True),
    "graphs": ("graphs that do not exist, at 20 s", True),
    "classes": ("all graphs of a kind up to isomorphism, at 20 s", True),
    "designs": ("designs that do not exist, at 20 s", False),
    "disturbed": ("symmetric but for a few side clauses", True),
    "symmetric": ("classic symmetric families", True),
    "modelled": ("problems that PySAT encoded", True),
    "modelled-opb": ("the same problems as OPB", False),
    "opb-decision": ("decisions in OPB", True),
    "optima-opb": ("OPB with an objective", True),
    "maxsat": ("MaxSAT", True),
    "integers": ("CPMpy models that we wrote to be symmetric", True),
    "xcsp3-symmetric": ("XCSP3 models with interchangeable parts", True),
    "xcsp3-ordinary": ("other XCSP3 models", True),
    "industrial": ("circuits and plans", True),
}
_OURS = "symssc", "back end", "count", "orbits", "two jobs", "with a proof", "without CP-SAT"


def _row(name: str, files: str, folder: str) -> str:
    text = (RESULTS / f"{name}.md").read_text()
    own, *others = re.findall(r"(?m)^\| ([^|]+) \| (\d+) of (\d+) \| ([\d.]+) \|", text)
    peer = min((row for row in others if row[0] not in _OURS), key=lambda row: float(row[3]))
    cells = [f"[{files}]({folder}{name}.md)", own[2], own[1], own[3], peer[0], peer[1], peer[3]]
    return f"| {' | '.join(cells)} |\n"


def pages() -> dict[Path, str]:
    """As they should be."""
    head = "| problems | files | symssc solves | PAR-2 | best peer | it solves | PAR-2 |\n"
    head += "| --- | ---: | ---: | ---: | --- | ---: | ---: |\n"
    texts = {}
    for page, folder in (RESULTS / "README.md", ""), (RESULTS.with_name("README.md"), "results/"):
        rows = (
            _row(n, files, folder) for n, (files, first) in REPORTS.items() if first or not folder
        )
        table = f"<!-- figures -->\n{head}{''.join(rows)}<!-- end -->"
        texts[page] = re.sub(r"(?s)<!-- figures -->.*?<!-- end -->", table, page.read_text())
    return texts


if __name__ == "__main__":
    for path, content in pages().items():
        path.write_text(content)
