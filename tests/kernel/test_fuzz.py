"""Seeded fuzzing. `make fuzz` repeats it under the sanitizers; FUZZ_ROUNDS makes it longer."""

import ast
import io
import os
from array import array
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from formulas import (
    decided,
    dimacs,
    pysat,
    random_formula,
    satisfies,
    substituted,
    symmetric_formula,
)

import symssc
from symssc import _checker_kernel, _export_kernel, _kernel

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1000"))
FIXTURES = Path(__file__).parents[1] / "certificates"
WORDS = b"0 -0 1 -1 2 - + c p d e g r n q h s l x % cnf 268435455 2147483647 -2147483648".split()
NUMBERS = [0, 1, -1, 2, 3, -3, 6, 7, -7, 64, 2**30, 2**31 - 1, -(2**31)]


def mutated(random, data):
    lines = [line.split() for line in data.splitlines()]
    for _ in range(random.randint(1, 3)):
        line, other = random.choice(lines), random.choice(lines)
        at = random.randint(0, len(line))
        match random.randrange(7):
            case 0:
                line.clear()
            case 1:
                lines.insert(random.randrange(len(lines)), other[:])
            case 2:
                del line[at : at + 1]
            case 3:
                line[at : at + 1] = [random.choice(other or WORDS)]
            case 4:
                line[at : at + 1] = [(b"-" + w).removeprefix(b"--") for w in line[at : at + 1]]
            case 5:
                line.insert(at, random.choice(WORDS))
            case 6:
                line.insert(at, random.randbytes(random.choice((1, 2, 80))))
    return b"\n".join(map(b" ".join, lines))


def plainly_read(data):
    """The clauses, if the text is a header and then nothing but small numbers."""
    header, _, rest = data.partition(b"\n")
    words = rest.split()
    numeric = all(word.removeprefix(b"-").isdigit() and word != b"-0" for word in words)
    if not header.startswith(b"p cnf") or not numeric:
        return None
    clauses = [[]]
    for number in map(int, words):
        clauses[-1].append(number) if number else clauses.append([])
    return clauses[:-1]


def test_the_reader_reads_a_file_right_or_says_something():
    outcomes = set()
    for seed in range(5 * ROUNDS):
        random = Random(seed)
        data = mutated(random, dimacs(random_formula(random, 3)).encode())
        try:
            formula = symssc.read_dimacs(io.BytesIO(data), lenient=seed % 2 == 0)
        except symssc.InputError as error:
            assert str(error).isprintable()
            outcomes.add("refused")
            continue
        if formula._xors or formula._linear or formula._objective:  # their own tests fuzz them
            continue
        if not formula.warnings and (expected := plainly_read(data)) is not None:
            assert list(map(set, formula)) == list(map(set, expected)), data
            outcomes.add("read")
        if formula.variables < 100:
            model = symssc.solve(formula, engine="points").model
            assert satisfies(model, formula) if model is not None else not pysat(formula.clauses)
    assert outcomes == {"refused", "read"}


@pytest.mark.parametrize("name", sorted(path.stem for path in FIXTURES.glob("*.proof")))
def test_no_damaged_certificate_fits_a_satisfiable_formula(name):
    clauses = symssc.read_dimacs(FIXTURES / f"{name}.cnf").clauses
    certificate = (FIXTURES / f"{name}.proof").read_bytes()
    weaker = []
    for seed in range(10):
        fewer = Random(seed).sample(clauses, len(clauses))
        while not pysat(fewer):
            fewer.pop()
        weaker.append(fewer)
    for seed in range(ROUNDS // 2):
        damaged = mutated(Random(seed), certificate)
        assert not symssc.check(weaker[seed % 10], io.BytesIO(damaged)), damaged
        # Against its own formula the checker gets as far as the damage.
        verdict = symssc.check(clauses, io.BytesIO(damaged))
        assert verdict or verdict.reason.isprintable()


def test_runs_that_reach_every_part_of_the_kernel(tmp_path):
    for seed in range(ROUNDS // 10):
        random = Random(seed)
        clauses = symmetric_formula(random, random.randint(4, 30))
        if seed % 5 == 0:
            clauses = substituted(clauses[:40], 2, lambda values: sum(values) % 2)
        for engine in ("auto", "branch"):
            assert (decided(clauses, tmp_path, engine=engine).status == "SAT") == pysat(clauses)


def wild_argument(random, objects):
    def numbers():
        pool = NUMBERS if random.random() < 0.3 else range(-6, 7)
        return random.choices(pool, k=random.randrange(7))

    def point():
        return bytes([0, *random.choices((0, 1, 1, 0, 0, 1, 2), k=random.choice((0, 5, 6, 6, 9)))])

    def packed():
        return array("i", numbers()).tobytes()

    makers = {
        "int": lambda: random.choice(NUMBERS[:10] if random.random() < 0.9 else NUMBERS[-1:]),
        "bool": lambda: random.random() < 0.5,
        "str": lambda: " ",
        "bytes": lambda: random.choice((point, packed, lambda: b"a" + random.randbytes(9)))(),
        "float": lambda: random.choice((0.0, 0.5, -1.0, 1e300)),
        "Sequence[int]": numbers,
        "Mapping[int, int]": lambda: dict(zip(numbers(), numbers(), strict=False)),
        "Mapping[str, str]": lambda: {"x1": ""},
        "Linear": lambda: ([abs(n) for n in numbers()], numbers(), random.choice(NUMBERS)),
        "None": lambda: None,
    }

    def make(node):
        """Raises KeyError for a class of which nothing has been made yet."""
        if (kind := ast.unparse(node)) in makers:
            return makers[kind]()
        if isinstance(node, ast.BinOp):
            return make(random.choice((node.left, node.right)))
        if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Tuple):
            return tuple(map(make, node.slice.elts))
        if isinstance(node, ast.Subscript):
            return [make(node.slice) for _ in range(random.choice((0, 1, 2, 2)))]
        return random.choice(objects[kind])

    return make


def signatures(module):
    """From the typed stub: the class or None, the name, and the parameters' types."""
    name, package = module.__name__.rpartition(".")[2], Path(symssc.__file__).parent
    stubs = sorted([*package.glob(f"{name}.pyi"), *package.glob(f"{name}/*.pyi")])
    for node in ast.parse("".join(stub.read_text() for stub in stubs)).body:
        owner = node.name if isinstance(node, ast.ClassDef) else None
        for function in node.body if owner else [node]:
            if isinstance(function, ast.FunctionDef) and not function.decorator_list:
                parameters = [*function.args.posonlyargs, *function.args.args]
                kinds = [p.annotation for p in parameters if p.annotation]
                yield module, owner, function.name, kinds


def kernel_objects(random):
    objects = {}
    for variables in (5, 6):
        formula = symssc.read_dimacs(io.StringIO(dimacs(random_formula(random, variables)[:9])))
        cnf = formula._cnf
        transcriber = _export_kernel.Transcriber("1.2", 0, len)
        for made in (
            cnf,
            formula._numbering,
            _kernel.Scanner(100, 10, 100),
            _kernel.LemmaRewriter(formula._numbering, [1]),
            _kernel.Propagator(cnf),
            _kernel.Propagator(cnf).conflicts(1000),
            _kernel.Walk(cnf, cnf.majority_point(), 1),
            _kernel.Witnesses(cnf),
            _kernel.detect_symmetry(cnf, 10**6, True, [], [])[0],
            _kernel.BitGraph([random.randbytes(5) for _ in range(41)]),
            _checker_kernel.Rules(),
            transcriber,
            transcriber.proof,
        ):
            objects.setdefault(type(made).__name__, []).append(made)
    return objects


def test_the_kernels_validate_their_arguments():
    calls = [*signatures(_kernel), *signatures(_checker_kernel), *signatures(_export_kernel)]
    calls = [call for call in calls if call[2] not in ("end_with_parent", "start_program")]
    returned = set()
    for seed in range(ROUNDS // 25):
        random = Random(seed)
        objects = kernel_objects(random)
        argument = wild_argument(random, objects)
        for module, owner, name, kinds in random.choices(calls, k=1000):
            with suppress(ValueError, TypeError, LookupError):
                if name == "__init__":
                    function = getattr(module, owner)
                else:
                    function = getattr(random.choice(objects[owner]) if owner else module, name)
                value = function(*map(argument, kinds))
                objects.setdefault(type(value).__name__, []).append(value)
                returned.add((owner, name))
    assert len(returned) > 0.8 * len(calls)
