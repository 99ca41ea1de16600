"""Gadgets: a few variables that act on the rest of the formula only through one function.

Their shared clauses or their local symmetries give them away. Many of their assignments leave the
very same clauses, so all but a sub-cube that holds one of each kind can go. That undoes the
substitution of a variable by an XOR, OR or majority of others, and the symmetry underneath is back.
"""

from __future__ import annotations

from functools import lru_cache, partial
from itertools import combinations

from symssc._kernel import Cnf, Group
from symssc._proofs.steps import Step, Writer, negated
from symssc._terms.permutations import moved_variables

# Every assignment to a gadget is tried, and each needs a line in the certificate.
_GADGET_VARIABLES = 8
# One variable is enough for a Boolean function; two also serve a counter up to three.
_GADGET_FREE = 2
# A gadget's own symmetries move fewer variables than this.
_GADGET_MOVES = 6
# With fewer literals a variable than this, the search for symmetry is quick enough.
_TWIN_DENSITY = 100
# Twins need not be gadgets. If this many are not, the others are spared the test.
_SAMPLED_TWINS = 8


def collapse_gadgets(cnf: Cnf, blocks: list[list[int]]) -> tuple[list[int], list[Step]]:
    """Literals that may be set without losing all models, and the steps that say why."""
    literals: list[int] = []
    steps: list[Step] = []
    # The classes heed only clauses, and hold only while no other block fixes a variable of theirs.
    taken = {abs(x) for terms in cnf.linear()[1] for x in terms} if blocks else set()
    for block in filter(taken.isdisjoint, blocks):
        taken.update(block)
        classes = tuple(cnf.cofactor_classes(block))
        mask, values = _smallest_cube(classes, len(block))
        literals += _literals(block, values, mask)
        if mask:
            steps.append(partial(_write, block, classes, mask, values))
    return literals, steps


def twin_blocks(cnf: Cnf) -> list[list[int]]:
    """Found without a search for symmetry, which a substituted formula's size would make slow."""
    blocks = cnf.twin_blocks(_GADGET_VARIABLES) if cnf.size > _TWIN_DENSITY * cnf.variables else []
    sample = blocks[:: len(blocks) // _SAMPLED_TWINS + 1]
    return blocks if any(collapse_gadgets(cnf, [block])[0] for block in sample) else []


def symmetric_blocks(group: Group) -> list[list[int]]:
    block_of: dict[int, frozenset[int]] = {}
    crowded: set[int] = set()
    for variables in map(moved_variables, group.generators()):
        if len(variables) > _GADGET_MOVES:
            continue
        block = frozenset(variables).union(*(block_of.get(v, ()) for v in variables))
        if len(block) > _GADGET_VARIABLES:
            crowded |= block
        else:
            block_of.update(dict.fromkeys(block, block))
    return [sorted(block) for block in dict.fromkeys(block_of.values()) if not block & crowded]


@lru_cache(maxsize=256)
def _smallest_cube(classes: tuple[int, ...], count: int) -> tuple[int, int]:
    """The mask and values of as many fixed variables as leave an assignment of each class."""
    wanted = set(classes) - {-1}
    for free in range((len(wanted) - 1).bit_length(), min(count, _GADGET_FREE + 1)):
        for positions in combinations(range(count), free):
            mask = (1 << count) - 1 - sum(1 << position for position in positions)
            inside: dict[int, set[int]] = {}
            for assignment, kind in enumerate(classes):
                inside.setdefault(assignment & mask, set()).add(kind)
            for values, kinds in inside.items():
                if wanted <= kinds:
                    return mask, values
    return 0, 0


def _literals(block: list[int], values: int, mask: int = -1) -> list[int]:
    return [v if values >> i & 1 else -v for i, v in enumerate(block) if mask >> i & 1]


def _write(
    block: list[int], classes: tuple[int, ...], mask: int, values: int, writer: Writer
) -> None:
    kept = {kind: a for a, kind in enumerate(classes) if a & mask == values}
    for assignment, kind in enumerate(classes):
        if assignment & mask == values or kind < 0:
            continue
        clause, witness = negated(_literals(block, assignment)), _literals(block, kept[kind])
        clause.sort(key=lambda literal: literal not in witness)
        writer.add_redundant(clause, [literal for literal in witness if literal != clause[0]])
    # Resolve the other variables away, one at a time.
    others = set(block)
    for literal in _literals(block, values, mask):
        others.remove(abs(literal))
        writer.add_by_cases([literal], sorted(others)[:-1])
