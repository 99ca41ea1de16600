"""Remakes the tables and plots of clusters against resolution, in results/comparisons/."""

from __future__ import annotations

import subprocess

from harness import RESULTS, save
from timing import SYMSSC, hardware

FOLDER = RESULTS / "comparisons"
SIZES = {"ph": "3..10", "parity": "1..7", "tseitin": "6..42:6", "random": "10..45:5"}
SECONDS = "10"


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    parts = [
        "# Clusters against resolution\n",
        f"    python benchmarks/comparisons.py\n\nHardware: {hardware()}.",
        "[The manual](../../docs/command-line.md#compare) says what each column counts.\n",
    ]
    for family, sizes in SIZES.items():
        arguments = ["compare", family, sizes, "--timeout", SECONDS]
        files = ["--csv", f"{family}.csv", "--plot", f"{family}.png"]
        table = subprocess.check_output([SYMSSC, *arguments, *files], cwd=FOLDER, text=True)
        parts.append(f"## {family}\n\n```\n$ symssc {' '.join(arguments)}\n{table}```\n")
        parts.append(f"![Counts for {family}, on a log scale]({family}.png)\n")
    save(FOLDER / "README.md", "\n".join(parts))


if __name__ == "__main__":
    main()
