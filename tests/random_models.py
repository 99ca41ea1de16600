"""Random expressions of CPMpy, over a few small integers and two Booleans."""

import cpmpy as cp
from cpmpy.expressions.utils import eval_comparison

from symssc.cpmpy import _circuits, _formula, _narrowing, _tables, _terms

# With these limits, small models take the ways of large ones.
LIMITS = {
    "tables": [],
    "sums": [(_terms, "_MOST_AXES", 1), (_formula, "LONGEST_PAIRWISE", 0)],
    "mixed": [(_terms, "_MOST_ENTRIES", 12), (_formula, "MOST_VALUES", 3)],
    "binary": [
        (_formula, "MOST_VALUES", 2),
        (_formula, "MOST_CASES", 2),
        (_formula, "_LONGEST_FACTOR", 1),
        (_terms, "_MOST_TIES", 0),
        (_formula, "MOST_STEPS", 2),
    ],
    "thresholds": [
        (_formula, "FEWEST_STEPS", 3),
        (_formula, "WIDEST_IN_A_SUM", 3),
        (_terms, "_MOST_PAIRS", 4),
        (_narrowing, "NARROWEST", 2),
        (_circuits, "MOST_PLACES", 1),
        (_tables, "_FEWEST_PAIRS", 0),
    ],
    "thresholds in sums": [
        (_formula, "FEWEST_STEPS", 2),
        (_formula, "MOST_VALUES", 3),
        (_formula, "_MOST_ORDERED_CLAUSES", 3),
        (_terms, "_MOST_AXES", 1),
    ],
}


class Expressions:
    def __init__(self, random, integers=3):
        self.random = random
        lows = [random.randint(-2, 1) for _ in range(integers)]
        self.integers = [cp.intvar(low, low + random.randint(0, 4)) for low in lows]
        self.booleans = list(cp.boolvar(2))

    def some(self, make, depth, count=None):
        return [make(depth) for _ in range(count or self.random.randint(2, 4))]

    def numbers(self, count=2):
        return [self.random.randint(-2, 3) for _ in range(count)]

    def integer(self, depth):
        random = self.random
        if depth <= 0 or random.random() < 0.3:
            return random.choice(self.integers)
        a, b, c = terms = self.some(self.integer, depth - 1, 3)
        number = random.choice([-2, 2, 3])
        index = random.choice(self.integers)
        ways = [
            lambda: a + b,
            lambda: a - b,
            lambda: number - a,
            lambda: cp.sum([w * x for w, x in zip(self.numbers(3), terms, strict=True)]) + a,
            lambda: a * b,
            lambda: a * self.condition(depth - 1),
            lambda: a + self.condition(depth - 1),
            lambda: cp.sum(self.some(self.condition, depth - 1)),
            lambda: abs(a),
            lambda: a**2,
            lambda: a // number,
            lambda: a % number,
            lambda: a // b if b.get_bounds() != (0, 0) else a,
            lambda: a % b if b.get_bounds() != (0, 0) else a,
            lambda: cp.min(terms),
            lambda: cp.max([a, b, number]),
            lambda: cp.Element([a, number, c], index),
            lambda: cp.Element(self.numbers(3), index),
            lambda: cp.Count(terms, random.choice([number, index])),
            lambda: cp.Among(terms, self.numbers()),
            lambda: cp.NValue(terms),
            lambda: cp.NValueExcept(terms, number),
        ]
        return random.choice(ways)()

    def condition(self, depth):
        random = self.random
        if depth < 0 or random.random() < 0.1:
            return random.choice([*self.booleans, ~self.booleans[0]])
        if random.random() < 0.4:
            right = self.integer(depth) if random.random() < 0.6 else random.randint(-1, 3)
            relation = random.choice(["==", "!=", "<", "<=", ">", ">="])
            return eval_comparison(relation, self.integer(depth), right)
        p, q, r = members = self.some(self.condition, depth - 1, 3)
        a, b, c = terms = self.some(self.integer, depth - 1, 3)
        rows = [self.numbers(3) for _ in range(random.randint(1, 40))]
        durations = [random.choice([0, 1, 2, 2, self.integers[0]]) for _ in terms]
        ends = random.choice(
            [None, [x + d for x, d in zip(terms, durations, strict=True)], [b, c, a]]
        )
        demands, capacity = [1, 2, random.choice([1, b])], random.choice([2, 3, c])
        ways = [
            lambda: p & q,
            lambda: p | q | r,
            lambda: p.implies(q),
            lambda: ~p,
            lambda: p == q,
            lambda: cp.Xor(members),
            lambda: cp.IfThenElse(p, q, r),
            lambda: cp.AllDifferent(terms),
            lambda: cp.AllDifferent(a, b, 1),
            lambda: cp.AllDifferentExceptN(terms, self.numbers()),
            lambda: cp.AllEqual(terms),
            lambda: cp.InDomain(a, self.numbers(3)),
            lambda: cp.Circuit(terms),
            lambda: cp.Inverse([a, b], [c, random.choice(self.integers)]),
            lambda: cp.Table(terms, rows),
            lambda: cp.Table([a, b], [row[:2] for row in rows[:9]]),
            lambda: cp.NegativeTable(terms, rows),
            lambda: cp.ShortTable(terms, [[x if x < 2 else "*" for x in row] for row in rows[:4]]),
            lambda: cp.GlobalCardinalityCount(terms, [0, 1], [a, 1], closed=random.random() < 0.5),
            lambda: cp.Cumulative(terms, durations, ends, demands, capacity),
            lambda: cp.NoOverlap(terms, durations, ends),
            lambda: cp.NoOverlapOptional(terms, durations, ends, members),
            lambda: cp.Increasing(terms),
            lambda: cp.LexLess([a, b], [c, a]),
        ]
        return random.choice(ways)()
