"""The library's interface."""

import io
import pickle
import threading
import warnings

import cnfgen
import numpy
import pytest
from formulas import dimacs
from pysat.formula import CNF, WCNF

import symssc
from symssc.generators import generate


def test_any_iterable_of_clauses_will_do():
    clauses = [[1, 2], [-1]]
    lazy = (iter(clause) for clause in clauses)
    for form in (clauses, tuple(map(frozenset, clauses)), lazy, CNF(from_clauses=clauses)):
        assert symssc.solve(form).model == [-1, 2]


def test_every_public_name_is_there():
    assert [getattr(symssc, name).__name__ for name in symssc.__all__] == symssc.__all__
    assert set(symssc.__all__) < set(dir(symssc))
    assert not hasattr(symssc, "absent")


def test_the_model_lists_every_variable():
    assert list(map(abs, symssc.solve([[5]]).model)) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    "clauses", [None, "f.cnf", [1, 2], [[1, 0]], [[1.5]], [["1"]], [[True]], [[2**28]], [[2**70]]]
)
def test_what_is_no_formula(clauses):
    with pytest.raises(symssc.InputError):
        symssc.solve(clauses)


@pytest.mark.parametrize(
    "options",
    [
        {"engine": "best"},
        {"timeout": 0},
        {"timeout": float("nan")},
        {"jobs": 0},
        {"seed": -1},
        {"start": "clauses"},
        {"engine": "orbits", "symmetry": False},
        {"engine": "orbits", "proof_format": "dsr"},
    ],
    ids=str,
)
def test_wrong_options(options):
    with pytest.raises(symssc.OptionError):
        symssc.solve([[1]], **options)


WILD = [
    None,
    1.5,
    "x\0",
    b"x\0",
    [1.5],
    {"a": 1},
    object(),
    numpy.zeros(2),
    -(10**5000),
    io.StringIO,
]


@pytest.mark.parametrize(
    "call", [symssc.solve, symssc.check, symssc.symmetry, symssc.read_dimacs, generate]
)
def test_no_wrong_argument_gives_a_foreign_error(call):
    right = {
        symssc.check: [[[1]], "absent"],
        symssc.read_dimacs: ["absent"],
        generate: ["ph", 2, 1],
    }
    right = right.get(call, [[[1]]])
    refusals = 0
    for wild in WILD:
        trials = [([*right[:at], wild, *right[at + 1 :]], {}) for at in range(len(right))]
        trials += [(right, {name: wild}) for name in call.__kwdefaults__ or () if wild is not None]
        for arguments, options in trials:
            try:
                call(*arguments, **options)
            except symssc.SymsscError as error:
                refusals += pickle.loads(pickle.dumps(error)).args == error.args
    assert refusals >= len(WILD) - 1


def test_numpy_scalars_are_options_and_arrays_are_clauses():
    options = {"seed": numpy.int64(1), "jobs": numpy.uint8(1), "symmetry": numpy.True_}
    options |= {"timeout": numpy.float32(60), "memory_limit": numpy.int32(2000)}
    assert symssc.solve(numpy.array([[1, 2], [-1, -1]]), **options).model == [-1, 2]
    assert len(generate("random", numpy.int64(2), 3, 4, seed=numpy.int64(1))) == 4


def test_the_formulas_of_other_libraries():
    assert symssc.solve(cnfgen.PigeonholePrinciple(3, 2)).satisfiable is False
    spare = cnfgen.CNF([[1]])
    spare.update_variable_number(3)
    assert len(symssc.solve(spare).model) == 3
    weighted = WCNF()
    weighted.append([1], weight=2)
    with pytest.raises(symssc.InputError, match="minimize"):
        symssc.solve(weighted)


@pytest.mark.parametrize("stream", [io.StringIO, io.BytesIO])
def test_a_proof_may_be_an_open_file_also_in_a_thread(stream):
    clauses, proof, verdicts = generate("ph", 3, 2), stream(), []
    symssc.solve(clauses, proof=proof)
    proof.seek(0)
    thread = threading.Thread(
        target=lambda: verdicts.append(symssc.check(clauses, proof, timeout=60))
    )
    thread.start()
    thread.join()
    assert verdicts[0].verified


def test_what_is_returned_can_be_pickled(tmp_path):
    def again(value):
        return pickle.loads(pickle.dumps(value))

    (graph := tmp_path / "edge.col").write_text("p edge 2 1\ne 1 2\n")
    instances = [generate("random", 2, 5, 4, seed=3), generate("color", str(graph), 2)]
    graph.unlink()
    for instance in instances:
        assert list(again(again(instance))) == list(instance)
    assert again(symssc.solve([[2], [-1]])).model == [-1, 2]
    assert again(symssc.symmetry([[1, 2]])).order == 2
    assert again(symssc.check([[1], [-1]], io.StringIO("0\n"))).verified
    assert again(symssc.read_dimacs(io.StringIO("p cnf 9 1\n7 0\n"))).clauses == [[7]]


def test_a_result_without_a_model_is_true_but_warns():
    with pytest.warns(RuntimeWarning, match=r"UNSAT; test \.satisfiable"):
        assert symssc.solve([[1], [-1]])
    with warnings.catch_warnings(action="error"):
        assert (result := symssc.solve([[1]]))
    assert (result.satisfiable, symssc.Result().satisfiable) == (True, None)


def test_an_option_without_effect_warns_and_nothing_is_printed(capfd):
    result = symssc.solve(generate("ph", 4, 3), engine="cdcl", canon="sympy")
    assert result.warnings == ("the canon option has no effect on the cdcl engine",)
    assert capfd.readouterr() == ("", "")


def test_a_proof_never_replaces_the_file_that_was_read(tmp_path):
    path = tmp_path / "f.cnf"
    path.write_text(dimacs([[1], [-1]]))
    with pytest.raises(symssc.OptionError, match="overwrite the input"):
        symssc.solve(symssc.read_dimacs(path), proof=path)


def test_a_wrong_model_never_gets_out(monkeypatch):
    from symssc._backends.kissat import Kissat

    monkeypatch.setattr(Kissat, "model", lambda _: bytes(3))
    with pytest.raises(symssc.SymsscError, match="fails the input"):
        symssc.solve([[1, 2]], engine="cdcl")
