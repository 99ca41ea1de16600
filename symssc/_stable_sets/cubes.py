"""Gen_SSC (Fig. 3 of the paper): a stable set whose clusters are cubes."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search
from symssc._proofs.stable_set import write_cubes
from symssc._proofs.steps import derived, negated
from symssc._search.local_search import start_point
from symssc._stable_sets.cube_index import Cube, CubeIndex, SatCoverage, SubsetCoverage
from symssc._stable_sets.cube_trace import CubeTrace
from symssc._terms.formula import clauses_of, with_literals
from symssc._terms.picture import MAX_ROWS, Picture, PictureRow
from symssc._terms.work import PYTHON_STEP
from symssc._xor.elimination import bits

Clause = frozenset[int]

# Only the newest cubes of Boundary are tried for merging; that is where a split leaves its halves.
_MERGE_WINDOW = 8


def unsat(clause: Clause) -> Cube:
    return frozenset(negated(clause))


class Clauses:
    """F, with the resolvents that merging adds. Each clause C is indexed as the cube Unsat(C)."""

    def __init__(self, cnf: Cnf) -> None:
        self.index = CubeIndex()
        self.resolvents: list[Clause] = []
        self._known: set[Clause] = set()
        for literals in clauses_of(cnf):
            if not any(-literal in literals for literal in literals):
                self.add(frozenset(literals))

    def add(self, clause: Clause) -> bool:
        if clause in self._known:
            return False
        self._known.add(clause)
        self.index.add(unsat(clause))
        return True

    def falsified(self, cube: Cube) -> list[Clause]:
        return [unsat(self.index.cubes[i]) for i in bits(self.index.containing(cube))]


class Choices:
    """What Fig. 3 leaves open."""

    def gen_cubes(self, formula: Clauses, cnf: Cnf, run: Run) -> list[Cube]:
        if run.options.start == "clauses" and formula.index.cubes:
            return list(formula.index.cubes)
        start = start_point(cnf, run)
        clause = cnf.transport_clause(start)
        if clause is None:
            return [frozenset(v if start[v] else -v for v in range(1, len(start)))]
        return [unsat(frozenset(clause))]

    def pick_next_cube(self, boundary: list[Cube], formula: Clauses) -> int:
        """The newest, unless it should wait for the other half of its split, to merge with it."""
        halves = len(boundary) > 1 and len({abs(x) for x in boundary[-1] ^ boundary[-2]}) == 1
        falsifies = formula.index.containing
        return -2 if halves and falsifies(boundary[-1]) and not falsifies(boundary[-2]) else -1

    def pick_var(self, cube: Cube, formula: Clauses) -> int:
        """The free variable that occurs most in the shortest clauses not yet satisfied."""
        remaining = formula.index.meeting(cube)
        free = {x: held & remaining for x, held in formula.index.holding.items() if x not in cube}
        once = twice = thrice = 0
        for held in free.values():
            thrice |= twice & held
            twice |= once & held
            once |= held
        shortest = once & ~twice or twice & ~thrice or once
        return abs(max(free, key=lambda x: (free[x] & shortest).bit_count()))

    def pick_clause(self, falsified: list[Clause]) -> Clause:
        return min(falsified, key=len)


class _Total:
    """Body ∪ Boundary."""

    def __init__(self, coverage: SubsetCoverage | SatCoverage) -> None:
        self.body: dict[Cube, Clause] = {}  # with the transport function
        self.boundary: list[Cube] = []
        self._waiting: set[Cube] = set()
        self._coverage = coverage

    def push(self, cube: Cube) -> None:
        if cube not in self._waiting and cube not in self.body:
            self.boundary.append(cube)
            self._waiting.add(cube)
            self._coverage.add(cube)

    def push_uncovered(self, cubes: list[Cube]) -> list[Cube]:
        uncovered = []
        for cube in cubes:
            if not self._coverage.covers(cube):
                uncovered.append(cube)
                self.push(cube)
        return uncovered

    def pop(self, position: int) -> Cube:
        cube = self.boundary.pop(position)
        self._waiting.remove(cube)
        self._coverage.remove(cube)
        return cube

    def settle(self, cube: Cube, transport: Clause) -> None:
        self.body[cube] = transport
        self._coverage.settle(cube)


def cubes(cnf: Cnf, run: Run, choices: Choices | None = None) -> Search:
    choices = choices or Choices()
    run.progress("cubes", clusters=0)
    formula = Clauses(cnf)
    total = _Total(
        (SatCoverage if run.options.coverage == "sat" else SubsetCoverage)(cnf.variables)
    )
    trace = CubeTrace(run, total.body, total.boundary) if run.options.trace else None
    for cube in choices.gen_cubes(formula, cnf, run):
        total.push(cube)
    if trace:
        trace.initialise()
    while total.boundary:
        run.progress("cubes", clusters=len(total.body) + len(total.boundary))
        yield PYTHON_STEP * 20 * (10 + cnf.variables)
        cube = total.pop(choices.pick_next_cube(total.boundary, formula))
        falsified = formula.falsified(cube)
        if not falsified:
            if not formula.index.meeting(cube):
                return Answer("cubes", with_literals(bytes(cnf.variables + 1), list(cube)))
            variable = choices.pick_var(cube, formula)
            halves = [cube | {-variable}, cube | {variable}]
            kept = total.push_uncovered(halves)
            if trace:
                trace.split(cube, variable, halves, kept)
            continue
        if _merge_cubes(cube, total, formula, trace):
            continue
        clause = choices.pick_clause(falsified)
        neighbours = neighbourhood(cube, clause)
        kept = total.push_uncovered(neighbours)
        total.settle(cube, clause)
        if trace:
            trace.expand(cube, clause, neighbours, kept)
    if trace:
        trace.finish()
    body = [(cube, sorted(clause, key=abs)) for cube, clause in total.body.items()]
    steps = [derived(*map(list, formula.resolvents)), lambda writer: write_cubes(writer, body)]
    return Answer("cubes", steps=steps, clusters=len(body), picture=lambda: _picture(body, run))


def neighbourhood(cube: Cube, clause: Clause) -> list[Cube]:
    return [cube - {-literal} | {literal} for literal in sorted(clause, key=abs)]


def _merge_cubes(cube: Cube, total: _Total, formula: Clauses, trace: CubeTrace | None) -> bool:
    """Merge the cube with cubes of Boundary for as long as possible, and put the result there."""
    merged_any = False
    while found := _partner(cube, total.boundary, formula):
        position, pivot, own, others = found
        partner = total.pop(position)
        resolvent = (own | others) - {pivot, -pivot}
        if formula.add(resolvent):
            formula.resolvents.append(resolvent)
        if trace:
            trace.merge(partner, cube, pivot, others, own, resolvent)
        cube &= partner
        merged_any = True
    if merged_any:
        total.push(cube)
        if trace:
            trace.sets()
    return merged_any


def _partner(
    cube: Cube, boundary: list[Cube], formula: Clauses
) -> tuple[int, int, Clause, Clause] | None:
    """A cube that lies with this one in a cube falsifying a resolvent of clauses they falsify."""
    opposite = frozenset(negated(cube))
    for position in range(-1, -1 - min(len(boundary), _MERGE_WINDOW), -1):
        clash = boundary[position] & opposite
        if len(clash) != 1:
            continue
        (pivot,) = clash
        shared = cube & boundary[position]
        own = [c for c in formula.falsified(shared | {-pivot}) if pivot in c]
        others = own and [c for c in formula.falsified(shared | {pivot}) if -pivot in c]
        if others:
            return position, pivot, min(own, key=len), min(others, key=len)
    return None


def _picture(body: list[tuple[Cube, list[int]]], run: Run) -> Picture:
    index = CubeIndex()
    for cube, _ in body:
        index.add(cube)
    rows = []
    outer, variables = run.numbering.outer, run.formula._cnf.variables
    for cube, clause in body[:MAX_ROWS]:
        reached = 0
        for neighbour in neighbourhood(cube, frozenset(clause)):
            inside = index.containing(neighbour)
            reached |= inside & -inside or index.meeting(neighbour)
        size, numbers = 2 ** (variables - len(cube)), [i + 1 for i in bits(reached)]
        rows.append(PictureRow(outer(sorted(cube, key=abs)), outer(clause), size, numbers))
    return Picture("cubes", rows)
