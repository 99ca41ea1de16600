"""The formula's exact group, from pynauty. It works on dense matrices, so only when small."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from symssc._kernel import Cnf, verified_group
from symssc._terms.errors import InternalError
from symssc._terms.formula import clauses_of
from symssc._terms.linear import Linear
from symssc._terms.permutations import packed
from symssc._terms.systems import linear_of

# Up to here one call takes milliseconds: PH(11,10) has 341 vertices.
QUICK_VERTICES = 400
# pynauty's order is a float, which is exact only while it is small.
_EXACT_FLOAT = 1e9


def small_graph(cnf: Cnf, most_vertices: int) -> NautyGraph | None:
    if len(cnf) > most_vertices**2 // 8:
        return None
    sets = (frozenset(clause) for clause in clauses_of(cnf))
    clauses = list(dict.fromkeys(c for c in sets if not any(-literal in c for literal in c)))
    linear = [c for c in dict.fromkeys(linear_of(cnf)) if c.slack >= 0]
    variables = sorted({abs(x) for part in (*clauses, *(c.literals for c in linear)) for x in part})
    others = sum(len(clause) != 2 for clause in clauses) + sum(len({*c.weights}) for c in linear)
    if 3 * len(variables) + others > most_vertices:
        return None
    return NautyGraph(cnf, variables, clauses, linear)


class NautyGraph:
    """A vertex for each literal, each variable, and each clause that is not just an edge.

    A linear constraint has one for each of its weights, and the others hang from the least's.
    """

    def __init__(
        self, cnf: Cnf, variables: list[int], clauses: list[frozenset[int]], linear: list[Linear]
    ) -> None:
        import pynauty

        self.cnf = cnf
        self.literals = [literal for v in variables for literal in (v, -v)]
        self.occurrences = Counter(literal for clause in clauses for literal in clause)
        self._vertex = vertex = {literal: i for i, literal in enumerate(self.literals)}
        edges: dict[int, list[int]] = {i: [] for i in vertex.values()}
        for v in variables:
            edges[len(edges)] = [vertex[v], vertex[-v]]
        links = set(range(len(vertex), len(edges)))
        for clause in clauses:
            members = sorted(vertex[literal] for literal in clause)
            if len(members) == 2:
                edges[members[0]].append(members[1])
            else:
                edges[len(edges)] = members
        self._other_colours = [links, set(range(len(vertex) + len(links), len(edges)))]
        by_colour: dict[tuple[int, int], set[int]] = {}
        for constraint in linear:
            self.occurrences.update(constraint.literals)
            whole = len(edges)
            for weight in sorted(set(constraint.weights)):
                part = len(edges)
                by_colour.setdefault((constraint.bound * (part == whole), weight), set()).add(part)
                edges[part] = [vertex[x] for w, x in constraint.terms if w == weight]
                edges[part] += [whole] * (part != whole)
        self._other_colours += by_colour.values()
        self.vertices = len(edges)
        self._graph = pynauty.Graph(len(edges), adjacency_dict=edges)

    def stabiliser(self, *cells: Sequence[int]) -> tuple[list[bytes], dict[int, int], float]:
        """The symmetries that keep each of these sets of literals.

        Returns verified generators, a name for each literal's orbit, and the rough order.
        """
        import pynauty

        if not self.literals:
            return [], {}, 1.0
        colours = [{self._vertex[literal] for literal in cell} for cell in cells]
        colours.append(set(self._vertex.values()).difference(*colours))
        self._graph.set_vertex_coloring([c for c in colours + self._other_colours if c])
        found, mantissa, exponent, orbits, _ = pynauty.autgrp(self._graph)
        literals = self.literals
        generators = [
            packed({literals[i]: literals[images[i]] for i in range(0, len(literals), 2)})
            for images in found
        ]
        if len(verified_group(self.cnf, generators)) != len(generators):
            raise InternalError("pynauty returned a map that is no symmetry")
        order = mantissa * 10.0 ** min(exponent, 100)
        return generators, dict(zip(literals, orbits, strict=False)), order

    def order(self) -> int:
        """Exact: the orbit sizes along a chain of stabilisers, until the rest is small."""
        fixed: list[list[int]] = []
        product = 1
        while True:
            _, orbit_of, rest = self.stabiliser(*fixed)
            if rest < _EXACT_FLOAT:
                return product * round(rest)
            orbit, size = Counter(orbit_of.values()).most_common(1)[0]
            product *= size
            fixed.append([self.literals[orbit]])
