"""Writes the two kinds of stable set."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from symssc._kernel import Cadical, Cnf, LemmaRewriter
from symssc._proofs.steps import Writer, negated
from symssc._terms.linear import Linear


class Cluster:
    """A point that stands for its orbit, and how its neighbourhood is covered."""

    __slots__ = ("neighbours", "number", "point", "stabiliser", "transport")

    def __init__(self, number: int, point: bytes) -> None:
        self.number = number
        self.point = point
        self.transport: list[int] = []
        self.stabiliser: list[bytes] = []
        # A variable to flip, the number of the cluster reached, and the witness. One variable
        # serves for all that the stabiliser takes it to.
        self.neighbours: list[tuple[int, int, bytes]] = []


def differences(first: bytes, second: bytes) -> list[int]:
    """The variables in which two points differ."""
    flips = (int.from_bytes(first, "big") ^ int.from_bytes(second, "big")).to_bytes(
        len(first), "big"
    )
    found = []
    at = 0
    while (at := flips.find(1, at + 1)) > 0:
        found.append(at)
    return found


def write_points(writer: Writer, body: Sequence[Cluster], linear: Sequence[Linear]) -> None:
    sources = _sources({tuple(cluster.transport) for cluster in body}, linear)
    origin = body[0].point
    writer.line("s", [])
    writer.line("o", differences(origin, bytes(len(origin))))
    numbers: dict[bytes, int] = {}
    for cluster in body:
        for permutation in (*cluster.stabiliser, *(n[2] for n in cluster.neighbours)):
            if permutation and permutation not in numbers:
                numbers[permutation] = len(numbers) + 1
                writer.permutation(permutation)
        writer.line("r", differences(origin, cluster.point), cluster.transport)
        if source := sources.get(tuple(cluster.transport)):
            writer.write(f"u {writer.linear.number(source)} 0\n")
        if cluster.stabiliser:
            writer.write(f"f {' '.join(str(numbers[p]) for p in cluster.stabiliser)} 0\n")
        for variable, target, witness in cluster.neighbours:
            if witness:
                writer.write(
                    f"n {writer.numbering.text([variable])}{numbers[witness]} {target} 0\n"
                )
    writer.line("e", [])


def _sources(
    clauses: Iterable[tuple[int, ...]], linear: Sequence[Linear]
) -> dict[tuple[int, ...], Linear]:
    """For each clause that one constraint implies by itself, that constraint."""
    holders: dict[int, list[tuple[Linear, dict[int, int], int]]] = {}
    for constraint in linear:
        weights = dict(zip(constraint.literals, constraint.weights, strict=True))
        entry = constraint, weights, constraint.slack
        for literal in weights:
            holders.setdefault(literal, []).append(entry)
    return {
        clause: constraint
        for clause in filter(None, clauses)
        for constraint, weights, slack in holders.get(clause[0], ())
        if sum(weights.get(literal, 0) for literal in clause) > slack
    }


def write_cubes(writer: Writer, body: Sequence[tuple[frozenset[int], Sequence[int]]]) -> None:
    """Each cube with its transport clause, and lemmas that make the coverage easy to check."""
    writer.line("s", [])
    for cube, transport in body:
        writer.line("q", sorted(cube, key=abs), transport)
    neighbours = (cube - {-literal} | {literal} for cube, clause in body for literal in clause)
    _write_coverage(writer, [cube for cube, _ in body], neighbours)
    writer.line("e", [])


def _write_coverage(
    writer: Writer, cubes: list[frozenset[int]], neighbours: Iterable[frozenset[int]]
) -> None:
    outside = Cadical(Cnf(0, b""), proof=True, many_calls=True)
    for cube in cubes:
        outside.add(negated(cube))
    rewriter = LemmaRewriter(writer.numbering, [])
    for neighbour in neighbours:
        uncovered = outside.solve(sorted(neighbour))
        assert not uncovered, "the set of cubes is not stable"
        for line in rewriter.feed(outside.new_proof()).splitlines():
            if not line.startswith("d"):
                writer.write(f"h {line}\n")
