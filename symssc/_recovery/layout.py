"""In which order an unknown encoding adds up its inputs. A guess, which only affects speed."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

from symssc._encodings.counter import Tree
from symssc._terms.linear import Linear

# Sets of inputs, as bits by position, and for each how often a clause joins it from which part.
Supports = dict[int, Counter[int]]


def supports(clauses: Sequence[Sequence[int]], inputs: Sequence[int]) -> Supports:
    """The sets of inputs on which other variables depend.

    Going outward from the inputs, small sets first, a variable is reached once all its clauses of
    one sign have nothing else left to reach. Failing that, a clause that joins two sets will do.
    """
    holding: dict[int, list[int]] = defaultdict(list)
    for index, clause in enumerate(clauses):
        for x in clause:
            holding[x].append(index)
    waiting = {x: len(indices) for x, indices in holding.items()}
    unreached = [len(clause) for clause in clauses]
    of_clause = [0] * len(clauses)
    of_literal: dict[int, int] = defaultdict(int)
    reached: set[int] = set()
    found: Supports = defaultdict(Counter)
    heap = sorted([(False, 0, abs(x), 1 << i) for i, x in enumerate(inputs)])
    while heap:
        doubtful, _, variable, support = heappop(heap)
        if variable in reached:
            continue
        if doubtful and (more := support | of_literal[variable] | of_literal[-variable]) != support:
            heappush(heap, (True, more.bit_count(), variable, more))
            continue
        reached.add(variable)
        found.setdefault(support, Counter())
        for index in holding[variable] + holding[-variable]:
            before = of_clause[index]
            of_clause[index] = union = before | support
            if before and not before & support:
                found[union][min(before, support)] += 1
            unreached[index] -= 1
            if unreached[index] > 2:
                continue
            for x in clauses[index]:
                if abs(x) in reached:
                    continue
                if before not in (0, support):
                    heappush(heap, (True, union.bit_count(), abs(x), union))
                if unreached[index] == 1:
                    of_literal[x] |= union
                    waiting[x] -= 1
                    if not waiting[x]:
                        heappush(heap, (False, of_literal[x].bit_count(), abs(x), of_literal[x]))
    return dict(found)


def arranged(constraint: Linear, sets: Supports, by_digits: bool) -> tuple[Linear, Tree]:
    """The constraint with its terms as the leaves of a tree whose nodes are mostly these sets.

    `by_digits` splits each weight into powers of two, and adds up the lowest ones first.
    """
    weights = constraint.weights
    columns = [list(weights)]
    if by_digits:
        columns = [[w & 1 << place for w in weights] for place in range(max(weights).bit_length())]
    terms = [(w, x) for row in columns for w, x in zip(row, constraint.literals, strict=True) if w]
    tree: Tree = []
    roots: list[int] = []
    first = 0
    for column in filter(any, columns):
        used = [i for i, weight in enumerate(column) if weight]
        nodes = {1 << i: leaf for leaf, i in enumerate(used, first)}
        first += len(used)
        whole = sum(nodes)
        for one, other in reversed(_splits(whole, sets)):
            nodes[one | other] = len(terms) + len(tree)
            tree.append((nodes[one], nodes[other]))
        roots.append(nodes[whole])
        if len(roots) == 2:
            tree.append((roots[0], roots[1]))
            roots = [len(terms) + len(tree) - 1]
    split = Linear(tuple([w for w, _ in terms]), tuple([x for _, x in terms]), constraint.bound)
    return split, tree


def _splits(whole: int, sets: Supports) -> list[tuple[int, int]]:
    """Each part in two, down to single inputs; parents come before their children."""
    splits = []
    pending = [whole]
    while pending:
        part = pending.pop()
        if part.bit_count() > 1:
            if sets.get(part):
                one, _ = sets[part].most_common(1)[0]
            else:
                inside = [s for s in sets if s & part == s != part]
                one = max(inside, key=lambda s: (part ^ s in sets, s.bit_count()))
            splits.append((one, part ^ one))
            pending += splits[-1]
    return splits
