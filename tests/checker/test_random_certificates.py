"""Random certificates, most of their steps wrong, against brute force."""

import io
from itertools import product
from random import Random

import pytest
from formulas import decided, pysat, random_clause, shuffled
from test_pseudo_boolean_rules import HONEST, system, verdict

import symssc
from symssc._checker.certificate import core_of
from symssc._terms.formula import as_formula, clauses_of
from symssc._terms.linear import Linear
from symssc.generators import generate

VARIABLES = 4
SCALES = (1, 1, 2**62, 2**64)


def has_model(clauses, linear, xors):
    linear = [*linear, *map(Linear.of_clause, clauses)]
    return any(
        all(constraint.satisfied_by(point) for constraint in linear)
        and all(sum(point[abs(x)] == (x > 0) for x in xor) % 2 for xor in xors)
        for point in product((0,), *[(0, 1)] * VARIABLES)
    )


def spelled(*numbers):
    return "".join(f"{number} " for number in numbers) + "0"


class Guesser:
    """Makes up steps with no regard to whether they follow."""

    def __init__(self, random):
        self.random, self.scale = random, random.choice(SCALES)

    def literals(self, *sizes, top=VARIABLES + 2):
        return random_clause(self.random, top, sizes)

    def terms(self, top):
        random = self.random
        terms = [(random.randint(1, 2) * self.scale, x) for x in self.literals(2, 3, 4, top=top)]
        bound = random.randint(1, len(terms)) * self.scale - random.randint(0, 1)
        return (bound, *terms)

    def constraint(self):
        bound, *terms = self.terms(self.random.choice((VARIABLES, VARIABLES + 2)))
        return spelled(bound, *(number for term in terms for number in term))

    def formula(self):
        """Often with 1 and 2 as twins, so that witnesses and permutations have a chance."""
        random = self.random
        clauses = [self.literals(2, 3, 3, top=VARIABLES) for _ in range(random.randrange(4, 12))]
        linear = [self.terms(VARIABLES) for _ in range(random.randrange(3))]
        xors = [self.literals(2, 3, 4, top=VARIABLES) for _ in range(random.randrange(-1, 3))]
        if random.random() < 0.6:
            twin = {1: 2, 2: 1, -1: -2, -2: -1}
            clauses += [[twin.get(x, x) for x in clause] for clause in clauses]
            linear += [(b, *((w, twin.get(x, x)) for w, x in terms)) for b, *terms in linear]
        return system(clauses, linear, xors, VARIABLES)

    def number(self):
        return self.random.randint(1, self.random.choice((2, 6)))

    def operand(self):
        choices = [self.number()] * 4 + [
            f"x{self.literals(1)[0]}",
            "( {} {} )".format(*self.literals(2)),
        ]
        ends = ["", "", "s", "*2", "/2", f"/{self.scale}", f"*{self.scale}"]
        return f"{self.random.choice(choices)} {self.random.choice(ends)}"

    def step(self):
        a, b, c = self.literals(3)
        v, w = self.random.choice([(1, 2), self.random.sample(range(1, VARIABLES + 1), 2)])
        group = self.random.choice([f"g {v} {w} {w} {v} 0", f"g {v} -{v} 0"])
        kept = "".join(f"{spelled(*self.literals(2, 3))};" for _ in range(self.number()))
        source = self.random.choice(["", f"u {self.number()} 0;"])
        return self.random.choice(
            [
                spelled(a),
                spelled(a, b),
                spelled(a, a),
                spelled(a, b, a, c),
                spelled(v, -w, v, -w),
                spelled(a, a, a, b, c, c, b),
                f"d {spelled(a, b)}",
                f"k {self.constraint()}",
                f"t {a} {self.constraint()}",
                f"a {self.operand()} {self.operand()} + = {self.constraint()}",
                f"a {self.operand()} {self.operand()} + = 1 {spelled(1, a)}",
                f"z {self.number()} 0",
                f"b 1 2 {self.number()} 0;{kept}e 0",
                f"l {v} {w} 0;{group};x {v} 0 0;e 0",
                f"s {spelled(a, b)};{group};r 0 {v} 0;{source}n {v} 1 1 0;e 0",
            ]
        )


def assert_is_core(formula, text):
    """Returns whether it leaves anything out."""
    core = core_of(formula, io.StringIO(text.replace(";", "\n")))
    parts = (list(clauses_of(formula._cnf)), formula._linear, formula._xors)
    needed = [[part[i] for i in indices] for part, indices in zip(parts, core, strict=True)]
    assert not has_model(*needed), text
    return len(core.linear) < len(formula._linear)


# Refutes whatever has no model, new variables included.
EVERY_CASE = "".join(
    f"{spelled(*(sign * v for v, sign in enumerate(signs, 1)))};"
    for size in range(VARIABLES + 2, -1, -1)
    for signs in product((1, -1), repeat=size)
)


def test_whatever_is_accepted_has_no_model_and_nor_has_its_core():
    """A certificate grows by each guess that passes. Any unsound one would end in a refutation."""
    letters, refuted, trimmed = set(), 0, 0
    for seed in range(120):
        guesser = Guesser(Random(seed))
        formula = guesser.formula()
        satisfiable = has_model(clauses_of(formula._cnf), formula._linear, formula._xors)
        text = "".join(
            f"y {number} {spelled(*[9 + number] * (len(xor) > 3))};"
            for number, xor in enumerate(formula._xors, 1)
        )
        for _ in range(40):
            # The `z` has a clause checked at once, rather than when it is needed.
            longer = f"{text}{guesser.step()};z 0;"
            result = verdict(formula, longer)
            if not result and "without deriving" not in result.reason:
                continue
            letters.add(longer[len(text)])
            text = longer
            if verdict(formula, text + EVERY_CASE):
                assert not satisfiable, (seed, text)
                refuted += 1
                trimmed += assert_is_core(formula, f"p ssc 2;{text}{EVERY_CASE}")
            if result:
                break
    assert letters >= set("dktazbls")
    assert refuted > 100
    assert trimmed > 20


def test_no_stretch_of_guessed_clauses_refutes_a_satisfiable_formula():
    accepted = 0
    for seed in range(700):
        random = Random(seed)
        clauses = [random_clause(random, 5, [2, 3, 3]) for _ in range(16)]
        lines = [
            f"d {spelled(*random.choice(clauses))}"
            if random.random() < 0.2
            else spelled(*random_clause(random, 6, [1, 2, 2]))
            for _ in range(12)
        ]
        if symssc.check(clauses, io.StringIO("\n".join(lines))):
            assert not pysat(clauses), seed
            accepted += 1
    assert accepted > 50


def test_a_rejection_names_the_needed_line_that_fails():
    square = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
    other = [[3, 4], [-3, 4], [3, -4]]
    proof = "c\n-3\n-4 0 4 0\n0\n"
    assert symssc.check(other, io.StringIO(proof)).reason.startswith("line 2: ")
    unused = "c\n-3 -4 5 0\n1 0\n0\n"
    assert symssc.check([*square, *other, [-5, 6]], io.StringIO(unused))


@pytest.mark.parametrize(("formula", "text"), HONEST.values(), ids=HONEST)
def test_the_core_of_each_kind_of_linear_step(formula, text):
    assert_is_core(formula, f"p ssc 2;{text}")


FAMILIES = [("ph", 5, 4), ("ramsey", 3, 3, 6), ("clique-color", 5, 4, 3), ("tseitin", 8, 3)]
RUNS = [
    *product(["branch", "cdcl"], FAMILIES),
    *product(["orbits", "cubes"], [("ph", 4, 3), ("parity", 5)]),
]


@pytest.mark.parametrize(("engine", "family"), RUNS, ids=str)
def test_a_core_has_no_model_and_leaves_an_unrelated_part_out(engine, family, tmp_path):
    refuted = shuffled(Random(1), generate(*family))
    unrelated = [[x + 100 if x > 0 else x - 100 for x in clause] for clause in generate("ph", 2, 2)]
    clauses = [*unrelated, *refuted]
    decided(clauses, tmp_path, engine=engine)
    core = core_of(as_formula(clauses), tmp_path / "proof").clauses
    assert not pysat([clauses[i] for i in core])
    assert core[0] >= len(unrelated)


def test_a_core_holds_the_images_of_what_a_leader_needs_and_no_more():
    square = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
    clauses = [[3, 4], [5], [6], *square]
    text = "p ssc 1;l 1 2 3 4 5 6 0;g 1 2 2 1 3 4 4 3 5 6 6 5 0;x 1 0 0;e 0;d 1 -2 0;1 0;0"
    assert core_of(as_formula(clauses), io.StringIO(text.replace(";", "\n"))).clauses == [
        3,
        4,
        5,
        6,
    ]
    with pytest.raises(symssc.SymsscError, match="line 3"):
        core_of(as_formula(clauses[2:]), io.StringIO(text.replace(";", "\n")))
