"""Small problems with an objective, and their optima by brute force."""

from functools import cache
from itertools import combinations
from random import Random

from formulas import random_clause
from planted import FAMILIES, encoded, models_of, random_statement, top_of, truth_table

from symssc import AtLeast, AtMost, Exactly, Xor
from symssc._terms.formula import as_formula
from symssc._terms.objective import Objective

WEIGHTS = [[1], [1], [1, 2, 3], [-4, -1, 0, 2, 6], range(-50, 1000), [0, 1, 2**70, -(3**50)]]


def cost_of(soft, model):
    return sum(weight for weight, clause in soft if set(model).isdisjoint(clause))


def optimum(statements, soft):
    """None without a model."""
    top = max(top_of(statements), top_of([list(clause) for _, clause in soft]), 1)
    by_cost = {0: models_of([*statements, [top, -top]])}
    for weight, clause in soft:
        table, grown = truth_table(list(clause), top), {}
        for cost, points in by_cost.items():
            for total, part in (cost, points & table), (cost + weight, points & ~table):
                if part:
                    grown[total] = grown.get(total, 0) | part
        by_cost = grown
    return min((cost for cost, points in by_cost.items() if points), default=None)


def unstructured(random):
    top, weights = random.randint(3, 11), random.choice(WEIGHTS)
    kinds = random.choice([[list], [list, AtLeast, AtMost], [list, list, Exactly, Xor]])
    hard = [random_statement(random, top, kinds) for _ in range(random.randint(0, top))]
    widths = random.choice([(1,), (1,), (0, 1, 2, 3), (2, 3)])
    clauses = [random_clause(random, top + 1, widths) for _ in range(random.randint(0, 4 * top))]
    clauses += [[1, 1], [2, -2], [1, 2], [2, 1]] * (max(widths) > 1)
    return hard, [(random.choice(weights), tuple(clause)) for clause in clauses]


def softened(random):
    """A symmetric problem whose clauses are soft, or whose variables cost."""
    while top_of(statements := random.choice(FAMILIES)(random)) > 16 or len(statements) > 120:
        pass
    if random.random() < 0.5:
        sign = random.choice((1, -1))
        return statements[1:], [(sign, (-v,)) for v in range(1, top_of(statements) + 1)]
    hard = [each for each in statements if not isinstance(each, list)]
    return hard, [(1, tuple(each)) for each in statements if isinstance(each, list)]


def independent(random):
    top = random.randint(8, 14)
    pairs = [[-a, -b] for a, b in combinations(range(1, top + 1), 2) if random.random() < 0.45]
    return pairs, [(random.randint(1, 9), (v,)) for v in range(1, top + 1)]


def knapsacks(random):
    items = range(1, random.randint(9, 14))
    rows = [[random.randint(1, 30) for _ in items] for _ in range(random.randint(1, 4))]
    hard = [AtMost(items, sum(row) // 2, row) for row in rows]
    return hard, [(random.randint(1, 40), (v,)) for v in items]


@cache
def problem(seed):
    """The hard statements, the soft clauses, and the least cost."""
    random = Random(seed)
    hard, soft = (unstructured, softened, unstructured, independent, knapsacks)[seed % 5](random)
    least = optimum(hard, soft)
    if seed % 2:
        top = max(top_of(hard), top_of([list(clause) for _, clause in soft]), 1)
        hard = encoded(random, [*hard, [top, -top]])
    return hard, soft, least


def formula_of(hard, soft):
    return as_formula(hard)._with_units([], Objective(soft))
