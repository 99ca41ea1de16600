"""The parts of a formula that hang from the rest by one variable: Tarjan's articulation points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence


def pendants(
    clauses: Sequence[list[int]], owners: Mapping[int, int], most: int
) -> dict[int, list[list[int]]]:
    """The clauses by the variable that they hang from, and the others under 0.

    They must be connected without the variables of integers, which have an owner. A pendant touches
    at most so many integers.
    """
    # A clause is a negative vertex, and a helper variable a positive one.
    edges: dict[int, list[int]] = {}
    for number, clause in enumerate(clauses):
        edges[~number] = [abs(x) for x in clause if abs(x) not in owners]
        for variable in edges[~number]:
            edges.setdefault(variable, []).append(~number)

    def search(root: int) -> tuple[list[int], dict[int, int]]:
        """The vertices whose subtrees touch too many integers, deepest first; and the pendants."""
        order, rank, low = [root], {root: 0}, {root: 0}
        path: list[tuple[int, list[int], set[int]]] = [(root, edges[root][:], set())]
        wide: list[int] = []
        hanging: dict[int, int] = {}
        while path:
            vertex, waiting, touched = path[-1]
            if waiting:
                if (other := waiting.pop()) in rank:
                    low[vertex] = min(low[vertex], rank[other])
                    continue
                rank[other] = low[other] = len(order)
                order.append(other)
                literals = clauses[~other] if other < 0 else ()
                path.append(
                    (other, edges[other][:], {owners[abs(x)] for x in literals if abs(x) in owners})
                )
                continue
            path.pop()
            wide += [vertex] * (len(touched) > most)
            if path:
                parent, _, above = path[-1]
                low[parent] = min(low[parent], low[vertex])
                if parent > 0 and low[vertex] >= rank[parent] and len(touched) <= most:
                    hanging |= dict.fromkeys(order[rank[vertex] :], parent)
                if len(above) <= most:
                    above |= touched
        return wide, hanging

    # The first root may lie inside a pendant, which that search then misses.
    hanging = search([*search(-1)[0], -1][0])[1]
    parts: dict[int, list[list[int]]] = {0: []}
    for number, clause in enumerate(clauses):
        parts.setdefault(hanging.get(~number, 0), []).append(clause)
    return parts
