"""Tseitin's formula on a grid of r rows and c columns. Unsatisfiable unless the grid is empty.

A corner takes 2 clauses, another vertex of the border 4, and an inner vertex 8. Resolution needs
steps exponential in the shorter side.
"""

from ._family import Clauses, Family, Instance
from ._tseitin import tseitin_clauses


def tseitin_grid(rows: int, columns: int) -> Instance:
    vertices = rows * columns

    def clauses() -> Clauses:
        across = [(v, v + 1) for v in range(vertices) if (v + 1) % columns]
        down = [(v, v + columns) for v in range(vertices - columns)]
        return tseitin_clauses(vertices, across + down)

    def patterns(length: int) -> int:
        """2 to the power of each vertex's degree along one side, summed."""
        return length if length < 2 else 4 * length - 4

    edges = 2 * vertices - rows - columns if vertices else 0
    return Instance(edges, (patterns(rows) * patterns(columns) + 1) // 2, clauses)


FAMILY = Family(
    "tseitin-grid",
    "R C",
    "Tseitin's parity formula on an R by C grid",
    tseitin_grid,
    lambda n: (n, n),
    "R = C = n",
)
