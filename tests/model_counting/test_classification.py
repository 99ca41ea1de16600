"""Orbits under whole and chosen groups against brute force; their objects and certificates."""

import io
import json
import re
from collections import Counter
from itertools import combinations, product
from random import Random

import pytest
from distributed import LocalCluster
from formulas import dimacs
from groups import GROUPS, orbits_of
from planted import closed_under, encoded, models_of, top_of

import symssc
from symssc._api.model_job import job
from symssc._api.models import requested
from symssc._model_counting import canonical
from symssc._terms.permutations import cycles, packed
from symssc.generators import generate


def points_of(statements, variables):
    table = bin(models_of(statements))[:1:-1]
    return [
        frozenset(v if row >> v - 1 & 1 else -v for v in range(1, variables + 1))
        for row, bit in enumerate(table)
        if bit == "1"
    ]


def planted(name, seed):
    (variables, generators), random = GROUPS[name][0], Random(seed)
    statements = closed_under(random, variables, generators, wanted=1500, most=300)
    return [*statements, [variables, -variables]], variables, generators


def listed(statements, **options):
    """In this process, so that patches hold."""
    events = []
    formula, request = requested(statements, up_to_symmetry=True, **options)
    assert job(formula, request, True, None, lambda *event: events.append(event))
    batches = [batch for kind, batch in events if kind == "models"]
    return [(frozenset(memoryview(m).cast("i")), size) for batch in batches for m, size, _ in batch]


def assert_one_of_each(models, orbits):
    index = {point: i for i, orbit in enumerate(orbits) for point in orbit}
    assert sorted((index[model], size) for model, size in models) == list(
        enumerate(map(len, orbits))
    )


def as_images(generator):
    moves = (move for cycle in generator for move in zip(cycle, cycle[1:] + cycle[:1], strict=True))
    return {abs(x): y if x > 0 else -y for x, y in moves}


@pytest.mark.parametrize("name", GROUPS)
@pytest.mark.parametrize("seed", range(4))
def test_orbits_under_a_chosen_group_and_under_the_whole(name, seed, monkeypatch):
    monkeypatch.setattr(canonical, "_MOST_WALKED", 3 * (seed % 2))
    statements, variables, generators = planted(name, seed)
    points = points_of(statements, variables)
    chosen = generators[: len(generators) - seed // 3]
    options = {"generators": [cycles(packed(each)) for each in chosen]}
    assert_one_of_each(listed(statements, **options), orbits := orbits_of(points, chosen))
    found = symssc.count(statements, up_to_symmetry=True, **options)
    assert (found.count, found.models, found.exact) == (len(orbits), len(points), True)
    if top_of(statements[:-1]) == variables:
        group = symssc.symmetry(statements[:-1])
        orbits = orbits_of(points, list(map(as_images, group.generators)))
        assert_one_of_each(listed(statements[:-1]), orbits)
        found = symssc.count(statements[:-1], up_to_symmetry=True)
        assert (found.count, found.group_order) == (len(orbits), group.order)


def graphs(vertices, degree=None):
    edge = {pair: i for i, pair in enumerate(combinations(range(vertices), 2), 1)}
    if degree is None:
        return [[-edge[e] for e in combinations(t, 2)] for t in combinations(range(vertices), 3)]
    return [symssc.Exactly([i for e, i in edge.items() if v in e], degree) for v in range(vertices)]


def test_the_group_is_named_and_can_be_its_factors():
    whole = symssc.count(graphs(9, 4), up_to_symmetry=True)
    assert (whole.count, whole.structure.name, whole.structure.rest) == (10, "S9 × 2", 2)
    assert whole.structure.factors[0].elements[0] == list(range(1, 9))
    assert symssc.count(graphs(9, 4), up_to_symmetry=True, generators="factors").count == 16
    assert symssc.symmetry(generate("latin", 4)).structure.name == "(S4 × S4 × S4) ⋊ 6"


def test_a_generator_that_breaks_a_constraint_is_refused():
    with pytest.raises(symssc.OptionError, match="generator 2 breaks the constraint -3 or -4"):
        symssc.count([[1, 2], [-3, -4]], up_to_symmetry=True, generators=[[(1, 2)], [(2, 3)]])
    for generators in ([[(1, 2), (1, 3)]], [(1, 2)], [[(1, 9)]], "all", {1: 2}, [[(0, 1)]]):
        with pytest.raises(symssc.OptionError):
            symssc.count([[1, 2], [-3, -4]], up_to_symmetry=True, generators=generators)


def test_a_generator_may_keep_only_the_models_or_move_an_unused_variable():
    options = {"up_to_symmetry": True, "generators": [[(1, 2)]]}
    assert symssc.count([[1, 3], [1, -3], [2]], **options).count == 2
    assert symssc.count([[3]], **options).count == 3


def test_a_chosen_group_behind_an_encoding():
    clauses = encoded(Random(1), [symssc.Exactly(range(1, 9), 3)])
    options = {"project": range(1, 9), "generators": [[range(1, 9)]]}
    assert [m.orbit_size for m in symssc.models(clauses, up_to_symmetry=True, **options)] == [8] * 7


def test_regular_objects_go_to_the_merging_of_cubes():
    models = list(symssc.models(generate("steiner", 13), up_to_symmetry=True))
    assert sorted(model.automorphisms for model in models) == [6, 39]
    assert len({pair for block in models[0].elements for pair in combinations(block, 2)}) == 78


@pytest.mark.parametrize(("vertices", "count"), [(3, 3), (4, 7), (5, 14), (6, 38)])
def test_graph6_has_each_graph_once(vertices, count, cli, tmp_path):
    (tmp_path / "f").write_text(dimacs(graphs(vertices)))
    lines = cli("models", "f", "--up-to-symmetry", "--format", "graph6").stdout.splitlines()
    assert len(set(lines)) == count
    pairs = [(a, b) for b in range(vertices) for a in range(b)]
    for line in lines:
        bits = "".join(f"{ord(character) - 63:06b}" for character in line[1:])
        edges = {pair for pair, bit in zip(pairs, bits, strict=False) if bit == "1"}
        assert ord(line[0]) == 63 + vertices
        assert not any(edges >= set(combinations(t, 2)) for t in combinations(range(vertices), 3))


def test_an_operation_table_by_its_elements(cli, tmp_path):
    cells = {cell: i for i, cell in enumerate(product(range(3), repeat=3), 1)}
    clauses = [[cells[a, b, c] for c in range(3)] for a, b in product(range(3), repeat=2)]
    clauses += [[-x, -y] for clause in clauses for x, y in combinations(clause, 2)]
    clauses += [[cells[a, b, a]] for a, b in product(range(3), repeat=2)]
    (tmp_path / "f").write_text(dimacs(clauses))
    images = [
        {i: cells[tuple(p[x] for x in c)] for c, i in cells.items()} for p in [(1, 0, 2), (1, 2, 0)]
    ]
    lines = ["".join(str(tuple(c)) for c in cycles(packed(each))) for each in images]
    (tmp_path / "g").write_text("\r\n".join(lines))
    done = cli("models", "f", "--up-to-symmetry", "--group", "g", "--format", "elements")
    assert "c automorphisms: 6\nc orbit size: 1\ne (0,0,0) (0,1,0) (0,2,0) (1,0,1) " in done.stdout
    assert "not the pairs" in cli("models", "f", "--format", "graph6").stderr


@pytest.mark.parametrize("style", [[], ["--json"]])
def test_the_report_of_symmetry_is_a_group_file(style, cli, tmp_path):
    (tmp_path / "f").write_text(dimacs(graphs(6)))
    (tmp_path / "g").write_text(cli("symmetry", "f", *style).stdout)
    found = json.loads(cli("count", "f", "--up-to-symmetry", "--group", "g", "--json").stdout)
    assert (found["count"], found["structure"]["name"]) == ("38", "S6")


def test_only_the_optima():
    formula = symssc.read_dimacs(io.StringIO("h 1 2 3 0\n2 -1 0\n2 -2 0\n5 -3 0\n1 1 2 0\n"))
    assert sorted(symssc.models(formula, optimal=True)) == [[-1, 2, -3], [1, -2, -3]]
    found = symssc.count(formula, optimal=True, up_to_symmetry=True)
    assert (found.count, found.models, found.objective) == (1, 2, 2)
    with pytest.raises(symssc.OptionError, match="no objective"):
        symssc.count([[1]], optimal=True)


def certified(statements, **options):
    proof = io.StringIO()
    models = list(symssc.models(statements, proof=proof, **{"up_to_symmetry": True} | options))
    assert symssc.check(statements, io.StringIO(proof.getvalue())).classes == len(models)
    return models, proof.getvalue()


def test_a_list_is_certified():
    models, text = certified(graphs(6))
    assert len(models) == 38
    for line in re.findall(r"^v .*\n", text, re.MULTILINE)[::6]:
        assert symssc.check(graphs(6), io.StringIO(text.replace(line, ""))).rejected
    for looser in (graphs(6)[1:], [[*clause, 16] for clause in graphs(6)]):
        assert symssc.check(looser, io.StringIO(text)).rejected


@pytest.mark.parametrize(
    ("statements", "options", "count"),
    [
        (graphs(8, 3), {}, 6),
        (encoded(Random(0), graphs(7, 2)), {"project": range(1, 22)}, 2),
        (graphs(4), {"up_to_symmetry": False}, 41),
        ([[2, 3], [5, -5]], {}, 16),
        ([[1, 2]], {"project": []}, 1),
        (graphs(7), {"jobs": 2}, 107),
    ],
)
def test_certificates_of_other_lists(statements, options, count):
    assert len(certified(statements, **options)[0]) == count


EITHER = "p ssc 4;j 1 2 0 0;v 1 0;l 1 2 0;g 1 2 2 1 0;x 1 0 0;e 0;1 0;0"


@pytest.mark.parametrize(
    ("lie", "reason"),
    [
        (EITHER.replace("v 1 0", "v 1 0;v 0"), "no model"),
        (EITHER.replace("v 1 0", "v 2 0"), "does not follow"),
        (EITHER.replace("x 1 0 0;", ""), "does not follow"),
        ("p ssc 4;j 1 2 0 0;v 1 0;1 1 -2 0;l 0;e 0;0", "does not follow"),
        ("p ssc 4;j 1 2 0 0;v 1 0;d -1 -2 0;1 0;l 0;e 0;0", "does not follow"),
        ("p ssc 4;j 1 2 0 0;v 1 0;b 0;e 0;t 1 1 1 3 0;l 0;e 0;0", "not new"),
        (EITHER.replace("j 1 2", "j 1"), "mixes shown and hidden"),
        (EITHER.replace("j 1 2 0", "j 1 0 2"), "occurs in the formula"),
        ("p ssc 4;1 1 -2 0;j 1 2 0 0;v 1 0;l 0;e 0;0", "no place"),
        (EITHER.replace("ssc 4", "ssc 2"), "no place"),
    ],
)
def test_each_way_a_list_can_lie(lie, reason):
    def verdict(text):
        return symssc.check([[1, 2], [-1, -2]], io.StringIO(text.replace(";", "\n")))

    assert verdict(EITHER).classes == 1
    assert reason in verdict(lie).reason


@pytest.mark.parametrize("place", ["workers", "dask"])
def test_cubes_list_each_orbit_once(place, monkeypatch):
    monkeypatch.setattr("symssc._search.cube_and_conquer._CONFLICTS_WITHOUT", 40)
    monkeypatch.setattr("symssc._scheduling.pool._WORK_BEFORE_WORKERS", 0)
    if place == "workers":
        models = listed(graphs(8), jobs=2)
    else:
        local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False}
        with LocalCluster(protocol="tcp", n_workers=1, threads_per_worker=2, **local) as cluster:
            models = listed(graphs(8), scheduler=cluster.scheduler_address)
    assert (len(Counter(models)), len(models)) == (410, 410)
    assert sum(size for _, size in models) == 4_682_270
