"""The checker's shortcuts for a step with a witness, against the rule as the manual states it."""

from itertools import product
from random import Random

from formulas import accepts


def propagated(clauses, true):
    """The literals that unit propagation makes true, or None after a conflict."""
    true = set(true)
    while not any(-literal in true for literal in true):
        rests = [{x for x in clause if -x not in true} for clause in clauses]
        if not all(rests):
            return None
        units = {x for rest in rests if len(rest) == 1 for x in rest}
        if units <= true:
            return true
        true |= units
    return None


def is_redundant(clauses, added, witness):
    def implied(clause):
        return propagated(clauses, [-x for x in (*added, *clause)]) is None

    facts = [[x] for x in propagated(clauses, []) or ()]
    return implied([]) or all(
        implied([x for x in clause if -x not in witness])
        for clause in (*clauses, *facts, added)
        if not set(clause) & set(witness)
    )


def signed(random, variables):
    return [random.choice((v, -v)) for v in variables]


def gadget_formula(random):
    """Variables 1 and 2 act only through their XOR, until a clause is lost or a unit added."""
    clauses = []
    for _ in range(30):
        rest, sign = signed(random, random.sample(range(3, 12), 3)), random.choice((1, -1))
        clauses += [[1, 2 * sign, *rest], [-1, -2 * sign, *rest]]
    del clauses[len(clauses) - random.randrange(2) :]
    return clauses + [[x] for x in signed(random, random.sample(range(1, 12), random.randrange(3)))]


def test_a_step_is_accepted_exactly_if_it_is_redundant():
    verdicts = []
    for seed in range(60):
        clauses = gadget_formula(Random(seed))
        for pivot, second, sign in product((1, -1), (2, -2), (1, -1)):
            step = f"{pivot} {second} {pivot} {sign * second} 0"
            verdicts.append("does not follow" not in accepts(clauses, step).reason)
            expected = is_redundant(clauses, [pivot, second], [pivot, sign * second])
            assert verdicts[-1] == expected, (seed, step)
    assert 100 < sum(verdicts) < len(verdicts) - 100
