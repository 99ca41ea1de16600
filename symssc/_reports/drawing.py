"""A stable set as a picture: clusters are nodes, and neighbourhoods are arrows."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Rectangle

from symssc._reports.figure import plain
from symssc._reports.pigeonhole import seat, transport_text
from symssc._reports.table import abridged, number
from symssc._stable_sets.notation import literal_text
from symssc._terms.picture import Picture, PictureRow

# A node and the distance between nodes, in inches.
_WIDTH, _HEIGHT = 1.6, 1.85
_COLUMN, _ROW = 2.1, 2.35
_MIN_COLUMNS, _MAX_COLUMNS, _MAX_ROWS = 4, 9, 2
# More clusters than this in a ring, and no arrow can be followed.
_MAX_RING = 9
_MAX_LITERALS = 12
_INK, _SEATED, _FALSIFIED, _EMPTY = "#333333", "#1f5fa8", "#d1495b", "#c9ced6"


def draw_stable_set(
    picture: Picture, count: int, title: str, grid: tuple[int, int] | None = None
) -> Figure:
    """`grid` gives the numbers of pigeons and holes, for a pigeonhole formula."""
    places = _chain(picture.rows) or _ring(min(len(picture.rows), _MAX_RING))
    used = 1 + max(column for column, _ in places.values())
    columns = max(_MIN_COLUMNS, used)
    rows = 1 + max(row for _, row in places.values())
    width, height = columns * _COLUMN, rows * _ROW + 1.1
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    left = (columns - used + 1) / 2
    centres = {n: ((c + left) * _COLUMN, (r + 0.5) * _ROW + 0.5) for n, (c, r) in places.items()}
    boxes = {}
    for cluster, centre in centres.items():
        row = picture.rows[cluster - 1]
        boxes[cluster] = _draw_node(axes, centre, cluster, row)
        if grid and grid[0] and grid[1]:
            _draw_grid(axes, centre, row, *grid)
        else:
            _draw_literals(axes, centre, row, picture)
    for cluster, centre in centres.items():
        for target in picture.rows[cluster - 1].neighbours:
            if target in centres and target != cluster:
                ends = {"patchA": boxes[cluster], "patchB": boxes[target]}
                axes.add_patch(_arrow(centre, centres[target], **ends))

    shown = "" if len(places) == count else f", abridged to {len(places)}"
    heading = f"{plain(title)}: a stable set of {count:,} cluster{'s' * (count != 1)}{shown}"
    axes.text(width / 2, 0.35, heading, ha="center", va="center", fontsize=14)
    legend = (
        "An arrow leads to each cluster that holds a neighbour across the transport clause (red)."
    )
    if grid:
        legend += "\nIn a grid, rows are pigeons, columns are holes, and blue is a seat taken."
    axes.text(width / 2, height - 0.35, legend, ha="center", va="center", fontsize=10, color=_INK)
    return figure


def _chain(rows: Sequence[PictureRow]) -> dict[int, tuple[float, float]]:
    """Columns by distance from the first cluster. Empty if an arrow would pass behind a node."""
    places: dict[int, tuple[float, float]] = {}
    layer = [1]
    for column in range(_MAX_COLUMNS):
        # Clusters that lead nowhere new go below, which keeps a chain in one row.
        layer.sort(key=lambda n: -max(rows[n - 1].neighbours, default=0))
        places |= {cluster: (column, row) for row, cluster in enumerate(layer)}
        reached = {n for cluster in places for n in rows[cluster - 1].neighbours if n <= len(rows)}
        layer = sorted(reached - places.keys() or set(range(1, len(rows) + 1)) - places.keys())
        if len(layer) > _MAX_ROWS:
            return {}
    arrows = ((a, b) for a in places for b in rows[a - 1].neighbours if b in places)
    return places if all(abs(places[a][0] - places[b][0]) < 2 for a, b in arrows) else {}


def _ring(count: int) -> dict[int, tuple[float, float]]:
    radius = 0.7 / math.sin(math.pi / count)
    angles = (2 * math.pi * i / count for i in range(count))
    spots = [(radius * math.sin(angle), -radius * math.cos(angle)) for angle in angles]
    left, top = map(min, zip(*spots, strict=True))
    return {n: (x - left, y - top) for n, (x, y) in enumerate(spots, 1)}


def _arrow(
    start: tuple[float, float], end: tuple[float, float], **ends: FancyBboxPatch
) -> FancyArrowPatch:
    return FancyArrowPatch(
        start,
        end,
        patchA=ends["patchA"],
        patchB=ends["patchB"],
        arrowstyle="-|>",
        connectionstyle="arc3,rad=0.07",
        mutation_scale=13,
        color=_INK,
        zorder=1,
    )


def _draw_node(
    axes: Axes, centre: tuple[float, float], cluster: int, row: PictureRow
) -> FancyBboxPatch:
    x, y = centre
    corner = (x - _WIDTH / 2, y - _HEIGHT / 2)
    box = FancyBboxPatch(corner, _WIDTH, _HEIGHT, boxstyle="round,pad=0,rounding_size=0.08")
    box.set(facecolor="#f7f8fa", edgecolor=_INK, zorder=2)
    axes.add_patch(box)
    loop = " ↺" if cluster in row.neighbours else ""
    axes.text(x, y - 0.78, f"cluster {cluster}{loop}", ha="center", va="center", weight="bold")
    if row.size is not None:
        points = f"{number(row.size)} point{'s' * (row.size != 1)}"
        axes.text(
            x, y - 0.6, points, ha="center", va="center", fontsize=8 if len(points) < 24 else 6
        )
    return box


def _draw_grid(
    axes: Axes, centre: tuple[float, float], row: PictureRow, pigeons: int, holes: int
) -> None:
    side = 1.05 / max(pigeons, holes)
    left, top = centre[0] - holes * side / 2, centre[1] + 0.05 - pigeons * side / 2
    rule = {"color": _EMPTY, "linewidth": min(0.8, 8 * side), "zorder": 3}
    axes.hlines([top + i * side for i in range(pigeons + 1)], left, left + holes * side, **rule)  # type: ignore[arg-type]
    axes.vlines([left + j * side for j in range(holes + 1)], top, top + pigeons * side, **rule)  # type: ignore[arg-type]

    def mark(literal: int, face: str, edge: str) -> None:
        pigeon, hole = seat(literal, holes)
        corner = (left + (hole - 1) * side, top + (pigeon - 1) * side)
        width = min(1.4, 12 * side)
        axes.add_patch(Rectangle(corner, side, side, fc=face, ec=edge, lw=width, zorder=4))

    for literal in row.literals:
        mark(literal, _SEATED if literal > 0 else _EMPTY, "none")
    for literal in row.transport:
        mark(literal, "none", _FALSIFIED)
    _draw_transport(axes, centre, transport_text(row.transport, holes))


def _draw_literals(
    axes: Axes, centre: tuple[float, float], row: PictureRow, picture: Picture
) -> None:
    def listed(literals: Iterable[int]) -> str:
        return abridged(list(map(literal_text, sorted(literals, key=abs))), _MAX_LITERALS)

    first = picture.rows[0]
    if picture.kind == "cubes":
        text = listed(row.literals) or "the whole space"
    elif row is first or len(row.literals) <= _MAX_LITERALS:
        text = f"true: {listed(row.literals) or 'none'}"
    else:  # abridged, all points would look alike
        text = f"as cluster 1, but flip {listed({*row.literals} ^ {*first.literals})}"
    axes.text(*centre, textwrap.fill(text, 20), ha="center", va="center", fontsize=8, color=_SEATED)
    clause = abridged(list(map(literal_text, row.transport)), 5, " ∨ ")
    _draw_transport(axes, centre, clause or "the empty clause")


def _draw_transport(axes: Axes, centre: tuple[float, float], text: str) -> None:
    x, y = centre
    wrapped = textwrap.fill(text, 26)
    axes.text(x, y + 0.75, wrapped, ha="center", va="center", fontsize=7, color=_FALSIFIED)
