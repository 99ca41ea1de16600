"""A stable set as reports and drawings need it, in the user's numbering."""

from __future__ import annotations

from typing import NamedTuple


class PictureRow(NamedTuple):
    literals: list[int]  # a point's true variables, or a cube's literals
    transport: list[int]
    size: int | None
    neighbours: list[int]  # cluster numbers, counted from 1


class Picture(NamedTuple):
    kind: str  # "points" or "cubes"
    rows: list[PictureRow]  # the first clusters, if there are more than MAX_ROWS


# No report or drawing shows more, and a set of points can have millions.
MAX_ROWS = 2000
