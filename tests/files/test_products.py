"""Products, soft constraints and all relations of OPB, against brute force."""

import io
import operator
from itertools import product
from random import Random

import pytest

import symssc
from symssc._files.text import formula_text

VARIABLES = 4
RELATIONS = {
    **dict.fromkeys([">=", "≥", "=>"], operator.ge),
    **dict.fromkeys(["<=", "≤"], operator.le),
    **dict.fromkeys(["!=", "≠"], operator.ne),
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}


def read(text):
    return symssc.read_dimacs(io.StringIO(text))


def random_sum(random):
    def literal():
        return random.choice([1, -1]) * random.randint(1, VARIABLES)

    terms = [
        (random.randint(-3, 3), [literal() for _ in range(random.choice([1, 1, 2, 3]))])
        for _ in range(random.randint(1, 3))
    ]
    words = (f"{w:+} {' '.join('~' * (x < 0) + f'x{abs(x)}' for x in xs)}" for w, xs in terms)
    return " ".join(words), lambda model: sum(w for w, xs in terms if set(xs) <= set(model))


def random_constraint(random):
    (text, value), bound = random_sum(random), random.randint(-1, 1)
    name = random.choice(list(RELATIONS))
    return f"{text} {name} {bound} ;", lambda model: RELATIONS[name](value(model), bound)


def random_problem(random):
    """Its text, and the cost of each solution."""
    hard = [random_constraint(random) for _ in range(random.randint(0, 2))]
    soft = [(random.randint(1, 5), *random_constraint(random)) for _ in range(random.randint(0, 3))]
    objective, cost = random_sum(random)
    top = random.randint(1, 9) if soft else 99
    lines = [f"* #variable= {VARIABLES} #constraint= {len(hard) + len(soft)}"]
    lines.append(f"soft: {top} ;" if soft else f"min: {objective} ;")
    lines += [*(text for text, _ in hard), *(f"[{w}] {text}" for w, text, _ in soft)]
    costs = {
        model: sum(w for w, _, holds in soft if not holds(model)) if soft else cost(model)
        for model in product(*[(-v, v) for v in range(1, VARIABLES + 1)])
        if all(holds(model) for _, holds in hard)
    }
    return "\n".join(lines), {model: cost for model, cost in costs.items() if cost < top}


@pytest.mark.filterwarnings("ignore:the objective is ignored")
@pytest.mark.parametrize("seed", range(40))
def test_against_brute_force(seed, tmp_path):
    text, costs = random_problem(Random(seed))
    formula, best = read(text), min(costs.values(), default=None)
    result = symssc.minimize(formula, proof=tmp_path / "proof")
    assert result.objective == best == costs.get(tuple(result.model or ()))
    verdict = symssc.check(formula, tmp_path / "proof")
    assert (verdict.verified, verdict.objective) == (True, best)
    assert symssc.count(formula).count == len(costs)
    assert sorted(map(tuple, symssc.models(formula))) == sorted(costs)
    assert sum(m.orbit_size for m in symssc.models(formula, up_to_symmetry=True)) == len(costs)
    assert symssc.minimize(read("".join(formula_text(formula)))).objective == best
    for cycles in symssc.symmetry(formula).generators:
        image = {x: y for c in cycles for x, y in zip(c, [*c[1:], c[0]], strict=True)}
        image |= {-x: -y for x, y in image.items()}
        moved = {tuple(sorted((image.get(x, x) for x in m), key=abs)): c for m, c in costs.items()}
        assert moved == costs


def test_a_variable_of_ours_cannot_be_assumed():
    with pytest.raises(symssc.OptionError, match="no variable 3"):
        symssc.solve(read("+1 x1 x2 >= 1 ;"), assumptions=[-3])


@pytest.mark.parametrize(
    "text",
    [
        "2 1 0\n3 -1 0\n",
        "h 1 0\nh 3 -3 0\n-2 1 0\n",
        "h 1 2 3 <= 1\n1 1 0\n2 2 0\n",
        "p wcnf+ 3 3 9\n9 w 2*1 3*-2 >= 3\n1 2 0\n2 -1 0\n",
        "5 0\n",
    ],
)
def test_what_is_written_reads_back_as_the_same_problem(text):
    given = symssc.read_dimacs(io.StringIO(text), wcnf=True)
    first, second = map(symssc.minimize, (given, read("".join(formula_text(given)))))
    assert (first.objective, len(first.model)) == (second.objective, len(second.model))
