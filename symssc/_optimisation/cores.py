"""Lower bounds from unsatisfiable cores: OLL (Andres et al.; Morgado, Dodaro and Marques-Silva).

The costly literals are assumed false. One of each core is true, which raises the bound, and
counters then make each further one costly. The proof follows Berg et al.: it adds the cores up.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from symssc._cutting_planes.cardinality import few_false
from symssc._encodings.clauses import as_clauses
from symssc._kernel import Cadical, Cnf, LemmaRewriter, Propagator
from symssc._proofs.answer import Answer
from symssc._proofs.bounds import Bounds, Gap
from symssc._proofs.linear import Cut
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, Writer, negated, uses_linear_rules
from symssc._terms.linear import Linear, System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Progress, Task

ENGINE = "cores"
# Conflicts for one turn, and for each attempt to leave a literal out of a core.
_SLICE, _TRIMMING = 500, 200
_TRIMMING_WORK = 30 * MILLISECOND  # for one core
_CLIQUES_WORK = 100 * MILLISECOND
_CONFLICT_WORK, _PROPAGATION_WORK, _CALL_WORK = 9000, 30, 10_000
# A bound is confirmed each time that the work has grown by this factor.
_FIRST_REPORT, _GROWTH = 200 * MILLISECOND, 6
# Each time the encodings are derived anew. This is a quarter of what a literal of theirs takes.
_DERIVING_WORK = 350

# Each call of a solver passes over all its variables, and each solver has to be set up.
_LEAST_PART, _TURN = 60, 20 * MILLISECOND
_CORES_A_HARDENED = 20
# A bound that has risen to so many percent counts as progress.
_RISE = 103

_Literals = tuple[int, ...]


class _Core(NamedTuple):
    literals: _Literals
    weight: int
    true: int  # at least so many of them
    counted: int  # up to this many are paid for, or have a counter


def core_guided(system: System, bounds: Bounds, seed: int, *, proof: bool) -> Task[None]:
    """Independent parts take turns. The model that is offered has the latest of each."""
    encoded = yield from as_clauses(Reduction.of_system(system))
    yield PYTHON_STEP * encoded.cnf.size // 2
    parts = [_Part(*part, seed, proof) for part in encoded.cnf.parts(_LEAST_PART)]
    ledger, gap = _Ledger(encoded, parts, bounds), Gap(bounds)
    bounds.is_split = 2 * max(part.cnf.variables for part in parts) <= encoded.cnf.variables
    searches = deque(_Oll(part, ledger).search() for part in parts)
    deriving = proof * _DERIVING_WORK * max(0, encoded.cnf.size - system.cnf.size)
    spent, due, reported, offered = 0, max(_FIRST_REPORT, 4 * deriving), 0, 0
    while searches and ledger.level < bounds.upper:
        if (work := next(searches[0], None)) is None:
            searches.popleft()
        elif parts[1:] and spent // _TURN < (spent + work) // _TURN:
            searches.rotate(-1)
        spent, bounds.paid = spent + (work or 0), ledger.level
        if is_rising := 100 * ledger.level > _RISE * reported or gap.has_narrowed(ledger.level):
            reported = ledger.level
        yield Progress(work or 0) if is_rising else work or 0
        is_due = not searches or not parts[1:] or spent > 2 * offered
        if is_due and ledger.has_news and not ledger.without_model:
            ledger.has_news, offered, point = False, spent, bytearray(encoded.cnf.variables + 1)
            for part in parts:
                for variable, value in zip(part.variables, part.model[1:], strict=False):
                    point[variable] = value
            yield from bounds.improve(encoded.lift(Answer(ENGINE, bytes(point))))
        if spent > due:
            due = _GROWTH * spent
            yield from ledger.refute()
    yield Progress(deriving)  # beforehand, so that a cheaper proof may come first
    yield from ledger.refute()


class _Part:
    """A solver for some of the variables, which it numbers in its own way."""

    def __init__(self, cnf: Cnf, variables: list[int], seed: int, proof: bool) -> None:
        self.cnf, self.variables, self.model = cnf, variables, b""
        self.solver = Cadical(cnf, seed=seed, proof=proof, many_calls=True, names=variables)
        self._own = {sign * v: sign * i for i, v in enumerate(variables, 1) for sign in (1, -1)}

    def take(self, variable: int) -> None:
        self.solver.name([variable])
        self.variables.append(variable)
        self._own |= {variable: len(self.variables), -variable: -len(self.variables)}

    def own(self, literals: Iterable[int]) -> list[int]:
        return list(map(self._own.__getitem__, literals))

    def outer(self, literals: Iterable[int]) -> list[int]:
        return [self.variables[x - 1] if x > 0 else -self.variables[-x - 1] for x in literals]

    def core(self, assumed: Sequence[int]) -> list[int]:
        return self.outer(self.solver.core(self.own(assumed)))


class _Ledger:
    """The cores of all parts, and the proof that adds them up."""

    def __init__(self, encoded: Reduction, parts: list[_Part], bounds: Bounds) -> None:
        self._encoded, self.bounds = encoded, bounds
        self.weights = dict(zip(bounds.cost.literals, bounds.cost.weights, strict=True))
        self.top, self.level, self.has_news = encoded.cnf.variables, 0, False
        self.without_model = set(parts)
        self.cores: list[_Core] = []
        self.counters: dict[tuple[_Literals, int], int] = {}
        # Steps, the solvers' lemmas, and cores that are to be added to the bound.
        self.steps: list[Step | bytes | list[_Core]] = []

    def refute(self) -> Task[None]:
        level = min(self.level, self.bounds.upper)
        write = partial(self._write, self.bounds.cost.below(level), [*self.steps, [*self.cores]])
        return self.bounds.refute(level, Answer(ENGINE, steps=[uses_linear_rules, write]))

    def _write(
        self, bound: Linear, steps: list[Step | bytes | list[_Core]], writer: Writer
    ) -> None:
        writer.linear.lasting = [bound]
        rewriter = LemmaRewriter(writer.numbering, [])
        for step in [*self._encoded.steps, *steps]:
            if isinstance(step, bytes):
                writer.write(rewriter.feed(step))
            elif isinstance(step, list):
                multiples = [(core.weight, self._paid(core, writer)) for core in step]
                writer.linear.derive(Cut.total([(1, Cut.known(bound)), *multiples]))
            else:
                step(writer)

    def _paid(self, core: _Core, writer: Writer) -> Cut:
        fact = few_false(core.literals, len(core.literals) - core.true)
        if fact.step:
            fact.step(writer)
        cut = fact.cut
        for count in range(core.true + 1, core.counted + 1):
            defined = _at_least(core.literals, count).if_true(self.counters[core.literals, count])
            cut = Cut.total([(count - 1, cut), (1, Cut.known(defined))]).divided(count)
        return cut


class _Oll:
    def __init__(self, part: _Part, ledger: _Ledger) -> None:
        self._part, self._ledger = part, ledger
        costly = (x for v in part.variables for x in (v, -v) if x in ledger.weights)
        self._weights = {x: ledger.weights[x] for x in costly}
        self._core_of: dict[int, int] = {}  # of the last counter of each
        self._work = self._effort = 0

    def search(self) -> Task[None]:
        """Heavy literals first. Counters wait until the other literals give no more cores."""
        part, ledger, weights = self._part, self._ledger, self._weights
        yield from self._pay_cliques()
        lightest, waiting = max(weights.values(), default=1), list[int]()
        while True:
            assumed = [-x for x, weight in weights.items() if weight >= lightest]
            while (is_satisfiable := (yield from self._solve(assumed, _SLICE))) is None:
                pass
            if not is_satisfiable:
                if not (core := (yield from self._trimmed(part.core(assumed)))):
                    ledger.level = ledger.bounds.upper  # what was hardened leaves no solution
                    return
                waiting += self._pay(core)
                continue
            ledger.without_model.discard(part)
            part.model, ledger.has_news = part.solver.model(part.cnf.variables), True
            yield PYTHON_STEP * part.cnf.variables
            if not waiting and len(assumed) == len(weights):
                return
            if not waiting:
                lightest = max(w for w in weights.values() if w < lightest) // 2 + 1
                self._harden()
            for index in waiting:
                self._count_further(index)
            waiting.clear()

    def _harden(self) -> None:
        """A literal that costs all of the gap is false in each better solution."""
        ledger = self._ledger
        heavy = [x for x, w in self._weights.items() if ledger.level + w >= ledger.bounds.upper]
        # Each time the proof adds up all cores, so there must be enough to gain.
        if _CORES_A_HARDENED * len(heavy) > len(ledger.cores):
            ledger.steps += [self._part.solver.new_proof(), [*ledger.cores]]
            for literal in heavy:
                self._part.solver.add(self._part.own([-literal]))
                del self._weights[literal]

    def _pay_cliques(self) -> Task[None]:
        """At most one of a clique is false, which cores would find out only pair by pair."""
        state, weights = Propagator(self._part.cnf), self._weights
        root, forced = state.level, dict[int, set[int]]()
        for literal in weights:
            before = state.work
            if state.assign(self._part.own([-literal])):
                forced[literal] = weights.keys() & self._part.outer(state.trail()[root:])
            yield 2 * (state.work - before) + PYTHON_STEP * 10 + 10 * state.level
            state.undo(root)
            if state.work > _CLIQUES_WORK:
                break
        rivals = {x: {y for y in ys if x in forced.get(y, ())} for x, ys in forced.items()}
        for first in sorted(rivals, key=lambda x: -len(rivals[x])):
            while first in weights:
                clique, others = [first], weights.keys() & rivals[first]
                while others:
                    clique.append(max(others, key=lambda x: (len(rivals[x]), x)))
                    others &= rivals[clique[-1]]
                yield PYTHON_STEP * len(clique) * len(rivals[first])
                if len(clique) < (3 if len(rivals[first]) > 1 else 2):
                    break
                self._count_further(*self._pay(tuple(clique), len(clique) - 1))

    def _solve(self, assumed: Sequence[int], conflicts: int) -> Task[bool | None]:
        verdict = self._part.solver.solve(self._part.own(assumed), conflicts)
        count = self._part.solver.count
        effort = _CONFLICT_WORK * count("conflicts") + _PROPAGATION_WORK * count("propagations")
        work = effort - self._effort + _CALL_WORK + PYTHON_STEP * len(assumed)
        work += 10 * len(self._part.variables)
        self._effort, self._work = effort, self._work + work
        yield work
        return verdict

    def _trimmed(self, core: list[int]) -> Task[_Literals]:
        """Light literals are left out first. Each core on the way follows from the lemmas."""
        needed: list[int] = []
        core.sort(key=lambda x: -self._weights[-x])
        self._note(core)
        end = self._work + _TRIMMING_WORK
        while core and len(core) + len(needed) > 1 and self._work < end:
            last = core.pop()
            if (yield from self._solve([*needed, *core], _TRIMMING)) is False:
                kept = set(self._part.core([*needed, *core]))
                core = [x for x in core if x in kept]
                self._note([*needed, *core])
            else:
                needed.append(last)
        return tuple(negated([*needed, *core]))

    def _note(self, core: list[int]) -> None:
        lemmas = self._part.solver.new_proof()
        self._ledger.steps += [lemmas, partial(Writer.add, clause=negated(core))]

    def _pay(self, core: _Literals, true: int = 1) -> list[int]:
        """For so many true literals. Returns the cores that now need another counter."""
        least = min([self._weights[x] for x in core])
        cores = self._ledger.cores
        self._ledger.level += true * least
        for literal in core:
            self._weights[literal] -= least
            if not self._weights[literal]:
                del self._weights[literal]
        cores.append(_Core(core, least, true, true))
        if len(core) == 1:
            self._part.solver.add(self._part.own(core))
        return [len(cores) - 1, *[self._core_of.pop(x) for x in core if x in self._core_of]]

    def _count_further(self, index: int) -> None:
        core, weight, true, counted = self._ledger.cores[index]
        if counted < len(core):
            self._ledger.cores[index] = _Core(core, weight, true, counted + 1)
            counter = self._counter(core, counted + 1)
            self._weights[counter] = self._weights.get(counter, 0) + weight
            self._core_of[counter] = index

    def _counter(self, literals: _Literals, count: int) -> int:
        """A literal that is true if so many are: a totalizer, built as far as it is needed."""
        if len(literals) == 1:
            return literals[0]
        ledger, solver = self._ledger, self._part.solver
        if (literals, count) not in ledger.counters:
            left, right = literals[: len(literals) // 2], literals[len(literals) // 2 :]
            ways = [
                [
                    (part, n, self._counter(part, n))
                    for part, n in ((left, i), (right, count - i))
                    if n
                ]
                for i in range(max(0, count - len(right)), min(count, len(left)) + 1)
            ]
            ledger.counters[literals, count] = ledger.top = ledger.top + 1
            self._part.take(ledger.top)
            for way in ways:
                solver.add(self._part.own([ledger.top, *[-counter for _, _, counter in way]]))
            ledger.steps.append(partial(_define, ledger.top, literals, count, ways))
        return ledger.counters[literals, count]


def _at_least(literals: _Literals, count: int) -> Linear:
    return Linear.at_least([(1, literal) for literal in literals], count)


def _define(
    counter: int,
    literals: _Literals,
    count: int,
    ways: list[list[tuple[_Literals, int, int]]],
    writer: Writer,
) -> None:
    _, backward = writer.linear.define(counter, _at_least(literals, count))
    for way in ways:
        parts = [_at_least(part, n).if_true(x) for part, n, x in way if len(part) > 1]
        terms = [(len(literals) - count + 1, counter), *[(n, -x) for _, n, x in way]]
        writer.linear.derive(Cut.sum_giving([backward, *parts], Linear.at_least(terms, 1)))
