"""Formulas for the tests, and two oracles that share nothing with symssc."""

import io
from itertools import combinations, permutations, product

from pysat.card import CardEnc
from pysat.solvers import Solver

import symssc


def satisfies(model, clauses):
    true = set(model)
    return not any(-x in true for x in true) and not any(map(true.isdisjoint, clauses))


def variables_of(clauses):
    return sorted({abs(literal) for clause in clauses for literal in clause})


def points_of(clauses):
    return product(*((-v, v) for v in variables_of(clauses)))


def brute_force(clauses):
    return any(satisfies(point, clauses) for point in points_of(clauses))


def pysat(clauses):
    if not all(clauses):
        return False
    with Solver(name="glucose4", bootstrap_with=clauses) as solver:
        return solver.solve()


def image(permutation, literals):
    return frozenset(permutation[x] if x > 0 else -permutation[-x] for x in literals)


def all_symmetries(clauses):
    variables, formula = variables_of(clauses), set(map(frozenset, clauses))
    for order in permutations(variables):
        for images in product(*((v, -v) for v in order)):
            permutation = dict(zip(variables, images, strict=True))
            if all(image(permutation, clause) in formula for clause in formula):
                yield permutation


def random_clause(random, variables, widths=(2, 3, 3, 3, 4)):
    chosen = random.sample(range(1, variables + 1), min(variables, random.choice(widths)))
    return [random.choice((v, -v)) for v in chosen]


def random_formula(random, variables):
    count = random.randint(2 * variables, 5 * variables)
    return [random_clause(random, variables) for _ in range(count)]


def random_symmetry(random, variables):
    """Some cycles of one length, with a few signs flipped."""
    order = random.sample(range(1, variables + 1), variables)
    permutation = {v: v for v in order}
    length = random.randint(1, min(4, variables))
    for start in range(0, length * random.randint(1, variables // length), length):
        cycle = order[start : start + length]
        permutation.update(zip(cycle, cycle[1:] + cycle[:1], strict=True))
    flips = random.choice((0, 0, 0.3))
    return {v: -to if random.random() < flips else to for v, to in permutation.items()}


def symmetric_formula(random, variables):
    """Random clauses with all their images under one or two random symmetries."""
    generators = [random_symmetry(random, variables) for _ in range(random.randint(1, 2))]
    wanted, clauses = random.randint(2 * variables, 5 * variables), {}
    for _ in range(wanted):
        orbit = [frozenset(random_clause(random, variables))]
        while orbit and len(clauses) < 2000:
            clause = orbit.pop()
            if clause not in clauses:
                clauses[clause] = None
                orbit += (image(generator, clause) for generator in generators)
        if len(clauses) >= wanted:
            break
    return [sorted(clause) for clause in clauses]


def sinkless(edges):
    """Each variable directs an edge, and every vertex needs an edge that leaves it."""
    leaving = {}
    for variable, (a, b) in enumerate(edges, 1):
        leaving.setdefault(a, []).append(variable)
        leaving.setdefault(b, []).append(-variable)
    return list(leaving.values())


def complete_graph(vertices):
    return list(combinations(range(vertices), 2))


def shuffled(random, clauses):
    clauses = list(clauses)
    names = variables_of(clauses)
    images = [random.choice((v, -v)) for v in random.sample(names, len(names))]
    permutation = dict(zip(names, images, strict=True))
    return [sorted(image(permutation, clause)) for clause in random.sample(clauses, len(clauses))]


def substituted(clauses, width, function):
    """Each variable becomes a function of `width` new ones."""

    def clauses_for(literal):
        block = range((abs(literal) - 1) * width + 1, abs(literal) * width + 1)
        return [
            [-v if value else v for v, value in zip(block, values, strict=True)]
            for values in product((0, 1), repeat=width)
            if bool(function(values)) != (literal > 0)
        ]

    return [
        [literal for part in parts for literal in part]
        for clause in clauses
        for parts in product(*map(clauses_for, clause))
    ]


def dimacs(clauses):
    clauses = list(clauses)
    lines = (" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {max(variables_of(clauses), default=0)} {len(clauses)}\n" + "".join(lines)


def accepts(clauses, certificate, **options):
    return symssc.check(clauses, io.StringIO(certificate), **options)


def decided(clauses, folder, **options):
    """The result of a run, once its model or its certificate has been checked."""
    clauses, proof = list(clauses), folder / "proof"
    proof.unlink(missing_ok=True)
    result = symssc.solve(clauses, proof=proof, **options)
    assert not any("internal" in warning for warning in result.warnings), result.warnings
    if result.status == "SAT":
        assert satisfies(result.model, clauses)
        assert not proof.exists()
    else:
        assert result.status == "UNSAT", result.reason
        verdict = symssc.check(clauses, proof)
        assert verdict, verdict.reason
    return result


def jobs_on_workers(jobs, workers, most):
    clauses = [[job * workers + w + 1 for w in range(workers)] for job in range(jobs)]
    for w in range(workers):
        top = max(abs(literal) for clause in clauses for literal in clause)
        clauses += CardEnc.atmost([job * workers + w + 1 for job in range(jobs)], most, top).clauses
    return clauses
