"""The checker's shortcuts for a step with a witness, against the rule as the manual states it."""

from itertools import product
from random import Random

from formulas import accepts, random_clause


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


def gadget_formula(random):
    """Variables 10 and 11 act only through their XOR, until a clause is lost or a unit added."""
    clauses = []
    for _ in range(30):
        rest, sign = random_clause(random, 9, [3]), random.choice((1, -1))
        clauses += [[10, 11 * sign, *rest], [-10, -11 * sign, *rest]]
    del clauses[len(clauses) - random.randrange(2) :]
    return clauses + [[x] for x in random_clause(random, 11, [0, 1, 2])]


def test_a_step_is_accepted_exactly_if_it_is_redundant():
    verdicts = []
    for seed in range(60):
        clauses = gadget_formula(Random(seed))
        for pivot, second, sign in product((10, -10), (11, -11), (1, -1)):
            step = f"{pivot} {second} {pivot} {sign * second} 0"
            verdicts.append("does not follow" not in accepts(clauses, step).reason)
            expected = is_redundant(clauses, [pivot, second], [pivot, sign * second])
            assert verdicts[-1] == expected, (seed, step)
    assert 100 < sum(verdicts) < len(verdicts) - 100
