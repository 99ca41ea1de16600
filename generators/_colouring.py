"""A graph in DIMACS format has a colouring with k colours.

Variable (v - 1)k + c gives vertex v colour c. Each vertex has a colour, and the ends of an edge
share none: n + k|E| clauses. A vertex may have several colours, of which any will do.
"""

from symssc._files.source import name_of, read_chunks
from symssc._terms.errors import InputError, printable
from symssc._terms.limits import MAX_FORMULA_BYTES, MAX_TOKEN_BYTES

from ._family import Clauses, Family, Instance, matrix


def _read_graph(path: str) -> tuple[int, list[tuple[int, int]]]:
    name = name_of(path)
    vertices, declared, found = -1, 0, 0
    edges: set[tuple[int, int]] = set()
    for number, line in enumerate(b"".join(read_chunks(path, MAX_FORMULA_BYTES)).splitlines(), 1):
        kind, *words = line.lower().split() or [b"c"]
        if kind.startswith(b"c") or kind == b"n":  # `n` lines give weights, which colours ignore
            continue
        is_header = kind == b"p" and vertices < 0 and words[:1] in ([b"edge"], [b"edges"], [b"col"])
        words = words[is_header:]
        numeric = len(words) == 2 and all(w.isdigit() and len(w) < MAX_TOKEN_BYTES for w in words)
        if not numeric or not (is_header or (kind == b"e" and vertices >= 0)):
            expected = "`p edge VERTICES EDGES`" if vertices < 0 else "`e VERTEX VERTEX`"
            text = printable(line[:MAX_TOKEN_BYTES].decode(errors="replace"))
            raise InputError(f"{name}: line {number}: expected {expected}, found `{text}`")
        first, second = map(int, words)
        if is_header:
            vertices, declared = first, second
        elif min(first, second) < 1 or max(first, second) > vertices:
            raise InputError(f"{name}: line {number}: vertices go from 1 to {vertices}")
        else:
            found += 1
            edges.add((min(first, second), max(first, second)))
    if vertices < 0:
        raise InputError(f"{name}: the file is empty: it has no `p edge` header")
    # Some published graphs count each edge in both directions but list it once.
    if found < declared != 2 * found:
        counts = f"the header declares {declared} edges but the file has {found}"
        raise InputError(f"{name}: {counts}, so it may be cut short")
    return vertices, sorted(edges)


def colouring(path: str, colours: int) -> Instance:
    vertices, edges = _read_graph(path)

    def clauses() -> Clauses:
        has = matrix(vertices, colours)
        yield from map(list, has)
        for u, v in edges:
            yield from ([-a, -b] for a, b in zip(has[u - 1], has[v - 1], strict=True))

    return Instance(vertices * colours, vertices + colours * len(edges), clauses)


FAMILY = Family("color", "FILE K", "the DIMACS graph in FILE has a K-colouring", colouring)
