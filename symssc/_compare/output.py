"""A comparison as a terminal table, CSV, JSON or plot."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from symssc._compare.measure import COLUMNS, TIMEOUT, Cell, Row
from symssc._reports.figure import plain
from symssc._reports.table import number, row_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Column, the two lines of its heading, and its width.
_TABLE = (
    ("size", "", "size", 4),
    ("status", "", "answer", 7),
    ("clusters", "", "clusters", 8),
    ("searched_clusters", "searched", "start", 8),
    ("points", "points they", "stand for", 15),
    ("points_engine", "points", "engine", 7),
    ("cubes_engine", "cubes", "engine", 7),
    ("conflicts", "CDCL", "conflicts", 9),
    ("resolution_steps", "resolution", "steps", 10),
    ("certificate_bytes", "clusters", "bytes", 9),
    ("resolution_bytes", "CDCL", "bytes", 10),
    ("seconds", "clusters", "seconds", 8),
    ("resolution_seconds", "CDCL", "seconds", 7),
)
# Curves often coincide, so those that can have marks of different sizes, the largest drawn first.
_CURVES = (
    ("points", "points that the clusters stand for", "#8d99ae", "o:", 11),
    ("resolution_steps", "resolution steps (CaDiCaL)", "#d1495b", "s-", 6),
    ("conflicts", "conflicts (CaDiCaL)", "#edae49", "^-", 6),
    ("points_engine", "points engine (points)", "#6a4c93", "x--", 11),
    ("cubes_engine", "cubes engine (cubes)", "#66a182", "v--", 6),
    ("clusters", "clusters, zero start", "#1f5fa8", "o-", 8),
    ("searched_clusters", "clusters, searched start", "#3fd0ff", "D--", 3.5),
)


class TerminalTable:
    """Its widths are fixed beforehand, so that each row can be shown as soon as it is measured."""

    def __init__(self, sizes: Sequence[int | str]) -> None:
        self._widths = [width for *_, width in _TABLE]
        self._widths[0] = max(self._widths[0], *(len(str(size)) for size in sizes))

    def _line(self, cells: Sequence[str]) -> str:
        return row_text(cells, self._widths, range(len(cells))) + "\n"

    def heading(self) -> str:
        return "".join(self._line([str(column[line]) for column in _TABLE]) for line in (1, 2))

    def row(self, row: Row) -> str:
        note = (
            "  (the clusters are those of the recovered constraints)\n" if row["recovered"] else ""
        )
        return self._line([_cell_text(row[column]) for column, *_ in _TABLE]) + note


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.2f}"
    if isinstance(cell, int):
        return (
            number(cell)
            if cell < 10**12
            else f"{str(cell)[0]}.{str(cell)[1:3]}e{len(str(cell)) - 1}"
        )
    return "-" if cell is None else cell


def csv_text(rows: Sequence[Row]) -> str:
    def safe(cell: Cell) -> Cell:
        """A spreadsheet would run a name that starts like a formula."""
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip()[:1] in tuple("=+-@") else cell

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows([safe(row[column]) for column in COLUMNS] for row in rows)
    return text.getvalue()


def json_text(title: str, limit: float, rows: Sequence[Row]) -> str:
    def exact(row: Row) -> Row:
        """Counts of points outgrow a double, so they are decimal strings, as in `solve --json`."""
        return row | {c: str(row[c]) for c in ("points", "searched_points") if row[c] is not None}

    return json.dumps({"title": title, "timeout": limit, "rows": list(map(exact, rows))}) + "\n"


def plot(title: str, axis: str, limit: float, rows: Sequence[Row]) -> Figure:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 5.4), layout="constrained")
    axes = figure.add_subplot()
    sizes = [row["size"] for row in rows]
    places = [size if isinstance(size, int) else i for i, size in enumerate(sizes)]
    for column, label, colour, style, mark in _CURVES:
        cells = [row[column] for row in rows]
        counts = [
            float(c) if isinstance(c, int) and 0 < c < 10**300 else float("nan") for c in cells
        ]
        if late := [size for size, cell in zip(sizes, cells, strict=True) if cell == TIMEOUT]:
            label += f"\n({len(late)} of {len(sizes)} runs timed out at {limit:g} s)"
        # Files have no order, so no line joins them.
        axes.plot(
            places,
            counts,
            style if isinstance(sizes[0], int) else style[0],
            color=colour,
            markersize=mark,
            label=label,
        )
    axes.set_ylim(1, max(10.0, 2 * axes.dataLim.ymax))
    axes.set_yscale("log")
    axes.set_ylim(0.7, None)
    axes.set(title=plain(title), xlabel=axis, ylabel="count (log scale)")
    if not isinstance(sizes[0], int):
        axes.set_xticks(places, [plain(str(size)[-32:]) for size in sizes], rotation=25, ha="right")
    elif len(sizes) <= 20:
        axes.set_xticks(places)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", fontsize=9, labelspacing=1)
    return figure
