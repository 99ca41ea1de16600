"""Bounds by induction: their values, their use, and each way that a subproof can lie."""

import io
from itertools import combinations, product
from random import Random

import pytest
from groups import GROUPS
from planted import closed_under, encoded, models_of
from test_canonicity import certificate, facts_of

import symssc
from symssc._portfolio import strategies, table
from symssc._portfolio.inducting import Inductions
from symssc._proofs.answer import Answer
from symssc._terms.work import finish


def without_squares(vertices, edges):
    edge = {pair: i for i, pair in enumerate(combinations(range(vertices), 2), 1)}
    edge |= {(b, a): i for (a, b), i in edge.items()}
    rounds = (
        r
        for a, b, c, d in combinations(range(vertices), 4)
        for r in [(a, b, c, d), (a, b, d, c), (a, c, b, d)]
    )
    squares = [[-edge[r[i - 1], r[i]] for i in range(4)] for r in rounds]
    return [*squares, symssc.AtLeast(sorted(set(edge.values())), edges)]


def without_rectangles(size, ones):
    pairs = list(combinations(range(size), 2))
    corners = [[-1 - size * r - c for r in rows for c in cs] for rows, cs in product(pairs, pairs)]
    return [*corners, symssc.AtLeast(range(1, size * size + 1), ones)]


def chain_of(statements):
    with facts_of(statements) as facts:
        induction, _ = finish(Inductions(facts.run).of(facts))
        list(induction.work)
        return str(induction)


def test_the_chains_are_the_published_ones():
    assert chain_of(without_squares(11, 19)).endswith("6: 7, 7: 9, 8: 11, 9: 13, 10: 16")
    assert "5x5: 12, 6x5: 14, 6x6: 16, 7x6: 18" in chain_of(without_rectangles(7, 22))


@pytest.fixture
def only_by_induction(monkeypatch):
    rows = [r for r in table.AUTO if r.on is table.BOUNDED or r.search is strategies.induction]
    rows += [r for r in table.AUTO if r.search in (strategies.simplify, strategies.recover)]
    rows += [r for r in table.AUTO if r.search is strategies.find_encodings]
    monkeypatch.setattr(table, "AUTO", rows)


@pytest.mark.usefixtures("only_by_induction")
@pytest.mark.parametrize(
    ("family", "size", "most"), [(without_squares, 11, 18), (without_rectangles, 8, 24)]
)
@pytest.mark.parametrize("as_clauses", [False, True])
def test_a_bound_is_certified_and_its_twin_has_a_model(family, size, most, as_clauses):
    refuted, twin = (family(size, bound) for bound in (most + 1, most))
    if as_clauses:
        refuted, twin = (encoded(Random(0), each) for each in (refuted, twin))
    assert symssc.solve(twin).status == "SAT"
    result = symssc.solve(refuted, proof=(proof := io.StringIO()))
    assert result.proof_statistics["subproofs"] > 3
    assert symssc.check(refuted, io.StringIO(proof.getvalue()))
    assert symssc.check(twin, io.StringIO(proof.getvalue())).rejected
    result = symssc.solve(refuted, core=True)
    assert (result.status, result.checked, result.warnings) == ("UNSAT", True, ())
    assert "at smaller sizes" in symssc.solve(refuted)._assurance


@pytest.mark.parametrize("name", ["graph", "matrix"])
def test_the_bounds_lose_no_model(name):
    (variables, generators), derived = GROUPS[name][0], 0
    for seed in range(40):
        rest = closed_under(random := Random(seed), variables, generators, wanted=3000, most=400)
        literals = [sign * v for sign in [random.choice((1, -1))] for v in range(1, variables + 1)]
        sums = [symssc.AtLeast(literals, bound) for bound in range(variables, 0, -1)]
        best = next(i for i, total in enumerate(sums) if models_of([*rest, total]))
        for total in sums[max(best - 1, 0) : best + 1] * all(isinstance(s, list) for s in rest):
            with facts_of(statements := [*rest, total]) as facts:
                outcome = finish(strategies.induction(facts))
                if isinstance(outcome, Answer):
                    assert symssc.check(statements, io.StringIO(certificate(outcome, facts.run)))
                    assert not models_of(statements)
                elif outcome:
                    more = [
                        symssc.AtLeast(c.literals, c.bound, c.weights)
                        for c in outcome.system.linear
                    ]
                    assert models_of([*statements, *more]) == models_of(statements)
                derived += outcome is not None
    assert derived > 5


def test_an_optimum_and_its_extremal_graphs():
    *squares, total = without_squares(12, 21)
    costs, proof = dict.fromkeys(total.literals, -1), io.StringIO()
    assert symssc.minimize(squares, costs, proof=proof).objective == -21
    assert symssc.check(squares, io.StringIO(proof.getvalue()), objective=costs).objective == -21
    graphs = list(
        symssc.models([*squares, total], up_to_symmetry=True, proof=(proof := io.StringIO()))
    )
    assert "\ni " in proof.getvalue()
    assert (
        len(graphs) == symssc.check([*squares, total], io.StringIO(proof.getvalue())).classes == 3
    )


def test_veripb_does_without(tmp_path):
    result = symssc.solve(without_squares(10, 17), proof=tmp_path / "p", proof_format="veripb")
    assert (result.status, "subproofs" in result.proof_statistics) == ("UNSAT", False)


SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
EITHER = [[1, 2], [-1, -2]]
LEADER = "l 1 2 0;g 1 2 2 1 0;x 1 0 0;e 0"


@pytest.mark.parametrize(
    ("clauses", "text", "reason"),
    [
        (SQUARE, "i 1 1 1 0;g 1 -1 0;e 0", None),
        (SQUARE, f"i 1 1 1 1 2 0;{LEADER};1 0;e 0;1 0", None),
        (EITHER, "i 1 1 1 0;e 0;i 1 1 2 0;e 0", "without a conflict"),
        (EITHER, "i 1 1 1 0;-1 0;e 0", "does not follow"),
        ([[-1, 3], [-1, -3], [1, 2]], "i 1 1 1 0;g 1 2 2 1 0;e 0", "no symmetry"),
        # "Not 2" holds for the leader alone, so "not 1" must not follow.
        (EITHER, f"{LEADER};i 1 1 2 0;g 1 2 2 1 0;e 0", "no symmetry"),
        (EITHER, f"i 1 1 2 0;{LEADER};g 1 2 2 1 0;e 0", "no symmetry"),
        # What a subproof has added is gone after it.
        (EITHER, f"i 2 1 1 1 2 0;{LEADER};e 0;i 1 1 2 0;e 0", "without a conflict"),
        (EITHER, "i 2 1 1 1 2 0;0", "inside a subproof"),
        (SQUARE, "i 1 1 1 0;g 1 -1 0;1 0;e 0", "expected `g` or `e`"),
        (SQUARE, "g 1 -1 0;e 0", "no place"),
        (SQUARE, "i 1 1 1 0;" * 400, "too deeply"),
    ],
)
def test_each_way_a_subproof_can_lie(clauses, text, reason):
    verdict = symssc.check(clauses, io.StringIO(f"p ssc 4;{text};0".replace(";", "\n")))
    assert verdict if reason is None else reason in verdict.reason
    assert not symssc.check(clauses, io.StringIO(f"p ssc 2;{text};0".replace(";", "\n")))
