"""The library's interface."""

import pytest
from formulas import dimacs
from pysat.formula import CNF

import symssc
from symssc.generators import generate


def test_any_iterable_of_clauses_will_do():
    clauses = [[1, 2], [-1]]
    lazy = (iter(clause) for clause in clauses)
    for form in (clauses, tuple(map(frozenset, clauses)), lazy, CNF(from_clauses=clauses)):
        assert symssc.solve(form).model == [-1, 2]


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
    from symssc._engines import cdcl

    monkeypatch.setattr(cdcl, "kissat", lambda cnf, conflicts: bytes(cnf.variables + 1))
    with pytest.raises(symssc.SymsscError, match="fails the input"):
        symssc.solve([[1, 2]], engine="cdcl")
