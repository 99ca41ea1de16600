"""Static symmetry breaking: keep only points that no generator makes lexicographically greater.

The greatest model is such a point, so satisfiability is kept (Crawford, Ginsberg, Luks and Roy).
Plain DSR cannot say this for several generators at once; the certificate has a rule for it.
"""

from __future__ import annotations

from collections.abc import Sequence

from symssc._kernel import Cnf, Group
from symssc._proofs.steps import Step, Writer
from symssc._symmetry.permutations import unpacked
from symssc._terms.formula import pack

# Later positions matter only when all earlier ones tie, which is ever rarer.
_MAX_POSITIONS = 50
# The many products of generators cost more than they prune beyond this.
_OTHERS_POSITIONS = 10


def with_lex_leaders(
    cnf: Cnf, group: Group, order: list[int], others: Sequence[bytes] = ()
) -> tuple[Cnf, Step]:
    """Other elements of the group, if given, are compared on a few literals only."""
    elements = [(generator, _MAX_POSITIONS) for generator in group.generators()]
    elements += [(element, _OTHERS_POSITIONS) for element in others]
    rank = {abs(literal): i for i, literal in enumerate(order)}
    clauses: list[list[int]] = []
    lines = []
    top = cnf.variables
    for generator, positions in elements:
        images = unpacked(generator)
        # The second half of a swap ties whenever the first does.
        compared = [
            order[rank[v]]
            for v in sorted(images, key=rank.__getitem__)
            if rank[abs(images[v])] >= rank[v]
            or images[abs(images[v])] != (v if images[v] > 0 else -v)
        ][:positions]
        ties = list(range(top + 1, top + len(compared)))
        top += len(ties)
        for i, literal in enumerate(compared):
            image = images[literal] if literal > 0 else -images[-literal]
            unless = [-ties[i - 1]] if i else []
            clauses.append([*unless, literal, -image])
            if i < len(ties):
                clauses += ([*unless, literal, ties[i]], [*unless, -image, ties[i]])
        lines.append((generator, compared, ties))

    def write(writer: Writer) -> None:
        writer.line("l", order)
        for generator, compared, ties in lines:
            writer.permutation(generator)
            writer.line("x", compared, ties)
        writer.line("e", [])

    return cnf.extended(top, pack(clauses), []), write
