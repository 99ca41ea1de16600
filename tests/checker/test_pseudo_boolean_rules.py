"""Version 2: each way that its steps can lie."""

import io

import pytest

import symssc
from symssc._terms.formula import as_formula
from symssc._terms.linear import Linear

BIG = 2**64


def system(clauses=(), linear=(), xors=(), variables=9):
    """Constraints are a bound and pairs of a weight and a literal."""
    formula = as_formula([*clauses, *([v, -v] for v in range(1, variables + 1))])
    formula._linear = [Linear.at_least(terms, bound) for bound, *terms in linear]
    formula._xors = [tuple(xor) for xor in xors]
    return formula


def verdict(formula, text, header="p ssc 2;"):
    return symssc.check(formula, io.StringIO((header + text).replace(";", "\n")))


def at_least(bound, *literals, weight=1):
    return (bound, *((weight, literal) for literal in literals))


# At least two of four are true, and at least three are false.
COUNT = system(linear=[at_least(2, 1, 2, 3, 4), at_least(3, -1, -2, -3, -4)])
# Satisfiable: exactly two of four.
HALF = system(linear=[at_least(2, 1, 2, 3, 4), at_least(2, -1, -2, -3, -4)])
# Twice a sum is 3.
ODD = system(linear=[at_least(3, 1, 2, 3, 4, weight=2), at_least(5, -1, -2, -3, -4, weight=2)])
HUGE = system(
    linear=[
        at_least(BIG + 1, 1, 2, 3, 4, weight=BIG),
        at_least(2 * BIG + 1, -1, -2, -3, -4, weight=BIG),
    ]
)
HUGE_HALF = system(
    linear=[at_least(2 * BIG, *range(s, 5 * s, s), weight=BIG) for s in (1, -1)],
)
PARITY = system(xors=[[1, 2, 3, 4], [-1, 2, 3, 4]])
# Under the cycle and the swap, points with one and with two true variables are stable.
GROUP = "g 1 2 2 3 3 4 4 1 0;g 1 2 2 1 0;g 2 3 3 4 4 2 0;"
STABLE = f"s 0;{GROUP}r 1 0 2 3 4 0;u 1 0;f 3 0;r 1 2 0 -1 -2 0;u 2 0;f 2 0;e 0;0"

HONEST = {
    "a sum": (COUNT, "a 1 2 + = 1 0;0"),
    "rounding": (ODD, "a 1 /2 2 /2 + = 1 0;0"),
    "huge rounding": (HUGE, f"a 1 /{BIG} 2 /{BIG} + = 1 0;0"),
    "huge propagation": (HUGE, "-1 0;-2 0;0"),
    "a long factor": (COUNT, f"a 1 *{'9' * 5000} 2 *{'9' * 5000} + = 1 0;0"),
    "axioms": (COUNT, "a 1 x-4 + = 1 1 1 1 2 1 3 0;a 3 x4 + 2 + x1 + s = 0 0;-1 0;-2 0;0"),
    "a clause": (
        COUNT,
        "a ( -1 -2 ) ( -1 -3 ) + ( -2 -3 ) + /2 = 2 1 -1 1 -2 1 -3 0;a 1 3 + = 1 1 4 0;0",
    ),
    "an implied constraint": (COUNT, "k 1 1 -1 0;k 2 2 -2 1 -1 0;0"),
    "a definition": (COUNT, "t -10 2 1 1 1 2 1 3 1 4 0;a 4 1 + s = 1 1 -10 0;a 3 2 + = 1 2 10 0;0"),
    "a restatement": (COUNT, "b 2 1 0;-1 -2 0;e 0;t 5 1 1 1 0;a 1 2 + = 1 0;0"),
    "a witness": (COUNT, "1 -2 1 -2 0;a 1 2 + = 1 0;0"),
    "a leader": (COUNT, "l 1 2 0;g 1 2 2 1 0;x 1 0 0;e 0;-1 0;0"),
    "a stable set": (COUNT, STABLE),
    "ties": (PARITY, "y 1 10 0;y 2 11 0;10 11 1 0;10 11 0;-10 -11 1 0;-10 -11 0;10 3 0;10 0;3 0;0"),
    "short XORs": (system(xors=[[1], [1, 2], [1, 2, 3], [3]]), "y 1 0;y 2 0;y 3 0;y 4 0;0"),
    "an empty XOR": (system(xors=[[]]), "y 1 0;0"),
}


@pytest.mark.parametrize(("formula", "text"), HONEST.values(), ids=HONEST)
def test_honest_certificates(formula, text):
    assert verdict(formula, text).reason is None


LIES = {
    "a bound off by one": (HALF, "a 1 2 + = 1 0", "from the sum"),
    "a stronger copy": (HALF, "a 1 = 3 1 1 1 2 1 3 1 4 0", "from the sum"),
    "a dropped term": (HALF, "a 1 = 2 1 1 1 2 1 3 0", "from the sum"),
    "a flipped term": (HALF, "a 1 = 2 1 1 1 2 1 3 1 -4 0", "from the sum"),
    "a negative factor": (HALF, "a 1 *-1 = 0 0", "not positive"),
    "a division by zero": (HALF, "a 1 /0 = 0 0", "not positive"),
    "a negative weight": (HALF, "k 0 -1 1 0", "negative"),
    "weights rounded down": (HALF, "a 1 x1 + /2 = 1 1 1 0", "from the sum"),
    "a bound rounded too far": (HALF, "a 1 /2 = 2 1 1 1 2 1 3 1 4 0", "from the sum"),
    "a negative bound rounded away": (HALF, "a x1 x-1 + /2 = 1 0", "from the sum"),
    "a product that wraps": (HALF, f"a 1 *{2**62} *2 = 1 0", "from the sum"),
    "a sum that wraps": (HALF, f"a x1 *{2**62} x1 *{2**62} + = 0 0;a 3 = 1 0", "from the sum"),
    "a slack that wraps": (HUGE_HALF, "k 1 1 1 0", "does not follow"),
    "a huge bound off by one": (HUGE_HALF, "a 1 2 + = 1 0", "from the sum"),
    "a false clause": (HALF, "a ( 1 2 ) = 0 0", "clause in the sum"),
    "a missing operand": (HALF, "a 1 + = 0 0", "lacks an operand"),
    "two results": (HALF, "a 1 2 = 0 0", "one constraint"),
    "no result": (HALF, "a 1", "expected an operand"),
    "a future number": (HALF, "a 3 = 1 0", "that number"),
    "a forgotten number": (COUNT, "z 1 0;a 1 2 + = 1 0", "forgotten"),
    "a forgotten reason": (COUNT, "z 1 0;k 1 1 -1 0", "does not follow"),
    "a tail": (HALF, "k 0 0 1", "goes on"),
    "an old definition": (HALF, "t 1 1 0", "not new"),
    "a circular definition": (HALF, "t 10 1 1 -10 0", "not new"),
    "a second definition": (HALF, "t 10 1 0;t 10 0 0", "not new"),
    "a kept variable": (HALF, "b 1 0;e 0;t 1 1 0", "not new"),
    "a false restatement": (HALF, "b 0;1 0;e 0", "does not follow"),
    "a dropped constraint": (COUNT, "b 1 0;e 0;a 1 2 + = 1 0", "that number"),
    "a step in a restatement": (HALF, "b 0;t 10 0 0", "no place"),
    "an open restatement": (HALF, "b 0", "inside a block"),
    "a witness against a constraint": (HALF, "1 1 0;2 2 0;3 3 0;0", "does not follow"),
    "a deleted numbered clause": (
        system(linear=[at_least(1, 1, 2)]),
        "d 1 2 0;-1 -1 0;-2 -2 0;a 1 = 1 1 1 1 2 0;0",
        "does not follow",
    ),
    "a leader against a constraint": (HALF, "l 1 5 0;g 1 5 5 1 0", "no symmetry"),
    "a false source": (HALF, STABLE, "lacks a transport"),
    "an asymmetric source": (COUNT, STABLE.replace("e 0", "g 1 5 5 1 0;e 0"), "lacks a transport"),
    "a late XOR": (PARITY, "1 1 0;y 1 10 0", "before all other steps"),
    "an XOR after a block": (PARITY, "l 1 0;g 1 -1 0;x 1 0 0;e 0;y 1 10 0", "before all other"),
    "an old tie": (PARITY, "y 1 10 0;y 2 10 0", "not new"),
    "a missing tie": (PARITY, "y 1 0", "three ties fewer"),
    "a missing XOR": (PARITY, "y 3 0", "that number"),
}


@pytest.mark.parametrize(("formula", "text", "reason"), LIES.values(), ids=LIES)
def test_a_lie_is_rejected(formula, text, reason):
    assert reason in verdict(formula, text).reason


@pytest.mark.parametrize("header", ["", "p ssc 1;"])
def test_older_formats_keep_the_constraints_and_lack_the_rules(header):
    assert "does not follow" in verdict(HALF, "1 0;2 0;3 0;0", header).reason
    assert not verdict(COUNT, "a 1 2 + = 1 0;0", header)
    assert verdict(COUNT, "-1 0;-2 0;0", header)
