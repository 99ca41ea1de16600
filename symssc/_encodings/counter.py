"""Counters: each variable says that the false literals of a subtree weigh at least so much.

A chain gives a decision diagram (Eén and Sörensson) or a sequential counter (Sinz), and a balanced
tree a totalizer (Bailleux and Boufkhad; with weights, Joshi, Martins and Manquinho). Each clause is
the sum of its variables' definitions, so one proof serves every tree.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from symssc._encodings.encoding import CLAUSE_WORK, Encoding
from symssc._proofs.linear import Template
from symssc._terms.linear import Linear
from symssc._terms.work import Task

# The nodes 0..n-1 are the literals, and each pair here is joined into the next node.
Tree = list[tuple[int, int]]
# For each new variable, in order, its node and the weight that it stands for.
_Meanings = list[tuple[int, int]]

_CLAUSES_A_TURN = 5000


def chain(leaves: Sequence[int]) -> Tree:
    n = len(leaves)
    return [(n + i - 1 if i else leaves[0], leaf) for i, leaf in enumerate(leaves[1:])]


def balanced(leaves: Sequence[int]) -> Tree:
    tree: Tree = []

    def node(part: Sequence[int]) -> int:
        if len(part) == 1:
            return part[0]
        tree.append((node(part[: len(part) // 2]), node(part[len(part) // 2 :])))
        return len(leaves) + len(tree) - 1

    node(leaves)
    return tree


def ladder(constraint: Linear) -> Encoding:
    """Sinz's counter for a slack of 1: the variable n + i says that one of the first i is false."""
    literals, n = constraint.literals, len(constraint.literals)
    clauses = []
    for last, (literal, following) in enumerate(pairwise(literals), n + 1):
        clauses += [[literal, last], *[[-last, last + 1]] * (last < 2 * n - 1), [following, -last]]
    meanings = [(n + i - 1 if i else 0, 1) for i in range(n - 1)]
    kinds = [[c for c in clauses if c[1] > 0], [c for c in clauses if c[1] < 0]]
    derive = partial(_derive, constraint, n, chain(range(n)), meanings, kinds)
    return Encoding(2 * n - 1, clauses, derive)


def _reachable(constraint: Linear, tree: Tree, most: int) -> list[list[int]] | None:
    """For each node, what its false literals can weigh, where that can help to pass the slack."""
    over = constraint.slack + 1
    totals = list(constraint.weights)
    sums = [[0, min(weight, over)] for weight in totals]
    for left, right in tree:
        totals.append(totals[left] + totals[right])
        most -= len(sums[left]) * len(sums[right]) // 4
        if most < 0:
            return None
        least = totals[-1] - constraint.bound + 1
        found = {min(a + b, over) for a in sums[left] for b in sums[right]}
        sums.append(sorted([value for value in found if value >= least or not value]))
    return sums


def counter(
    constraint: Linear,
    tree: Tree,
    most: int,
    *,
    top: int = 0,
    exact: bool = False,
    equal: bool = False,
) -> Task[Encoding | None]:
    """None if it needs over `most` clauses. The constraint must be able both to hold and to fail.

    A literal may repeat. The new variables come after the inputs and `top`.
    `exact` makes them functions of the inputs, which `derive` covers only for weights of 1.
    `equal`, for such weights and with `exact`, also encodes that the sum is at most the bound.
    """
    sums = _reachable(constraint, tree, most)
    if sums is None:
        return None
    n, over = len(constraint.literals), constraint.slack + 1
    top = max(top, n)
    meanings: _Meanings = []
    # For each node, the literal that says that it stays below a weight.
    below: list[dict[int, int]] = [{} for _ in sums]
    # Clauses that the definitions imply: alone, with the constraint, and with its other half.
    links: list[list[int]] = []
    caps = [[x] for weight, x in constraint.terms if weight >= over]
    floors: list[list[int]] = []
    sizes = [1] * n
    for left, right in tree:
        sizes.append(sizes[left] + sizes[right])

    def stays_below(node: int, weight: int) -> list[int]:
        if not weight:
            return []
        if node < n:
            return [constraint.literals[node]]
        if weight not in below[node]:
            meanings.append((node, weight))
            below[node][weight] = -top - len(meanings)
        return [below[node][weight]]

    paid = 0
    for node in reversed(range(n, len(sums))):
        few, many = sorted(tree[node - n], key=lambda child: len(sums[child]))
        for a, b in _least_pairs(sums[few], sums[many], over, over):
            caps.append(stays_below(few, a) + stays_below(many, b))
        for weight, literal in below[node].items():
            pairs = _least_pairs(sums[few], sums[many], weight, over)
            links += [[*stays_below(few, a), *stays_below(many, b), -literal] for a, b in pairs]
            # Below the staircase of least pairs, the weight is not reached.
            for (_, b), (a, _) in pairwise([(0, 0), *pairs, (0, 0)] if exact else []):
                if (reached := stays_below(few, a) + stays_below(many, b)) or not pairs:
                    links.append([literal, *[-x for x in reached]])
        least = sizes[node] - constraint.bound if equal else 0
        for a in range(max(1, least + 1 - sizes[many]), min(least, sizes[few]) + 1):
            floors.append([-x for x in stays_below(few, a) + stays_below(many, least + 1 - a)])
        if exact:
            steps = pairwise(sorted(below[node].items()))
            links += [[higher, -lower] for (_, lower), (_, higher) in steps]
        if (made := len(links) + len(caps)) >= paid + _CLAUSES_A_TURN or node == n:
            yield CLAUSE_WORK * (made - paid)
            paid = made
        if made > most:
            return None
    derive = partial(_derive, constraint, top, tree, meanings, [links, caps, floors])
    return Encoding(top + len(meanings), links + caps + floors, derive)


def _least_pairs(few: list[int], many: list[int], weight: int, over: int) -> list[tuple[int, int]]:
    """The least ways to reach the weight from two sums, each below `over`."""
    pairs: list[tuple[int, int]] = []
    last = len(many) - (many[-1] == over)
    for a in few:
        at = bisect_left(many, weight - a)
        if at < last and a < over:
            pairs.append((a, many[at]))
            last = at
        if not last:
            break
    return pairs


def _derive(
    constraint: Linear,
    top: int,
    tree: Tree,
    meanings: _Meanings,
    kinds: list[list[list[int]]],
    template: Template,
    known: Sequence[Linear],
) -> None:
    """The first kind of clauses needs no known constraint, and each further kind the next.

    If that has a guard beside the constraint's variables, the guard joins its clauses.
    """
    n = len(constraint.literals)
    leaves = [[leaf] for leaf in range(n)]
    for left, right in tree:
        leaves.append(sorted(leaves[left] + leaves[right]))
    terms = {
        node: (
            tuple([constraint.weights[leaf] for leaf in leaves[node]]),
            tuple([-constraint.literals[leaf] for leaf in leaves[node]]),
        )
        for node in {node for node, _ in meanings}
    }
    unless: dict[int, int] = {}  # the number of each half of a definition
    for variable, (node, weight) in enumerate(meanings, top + 1):
        meaning = Linear(*terms[node], weight)
        unless[-variable], unless[variable] = map(
            template.number, template.define(variable, meaning)
        )
    large = sum(constraint.weights) + 1
    inputs = set(map(abs, constraint.literals))
    for clauses, premises in zip(kinds, [[], *[[half] for half in known]], strict=False):
        guard = [x for half in premises for x in half.literals if abs(x) not in inputs]
        numbers = list(map(template.number, premises))
        for clause in clauses:
            parts = [unless[x] for x in clause if abs(x) > top] + numbers
            template.clause_by_sum(sorted({*clause, *guard}, key=abs), parts, large)
