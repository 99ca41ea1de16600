"""Lower bounds from unsatisfiable cores: OLL (Andres et al.; Morgado, Dodaro and Marques-Silva).

The costly literals are assumed false. One of each core is true, which raises the bound, and
counters then make each further one costly. The proof follows Berg et al.: it adds the cores up.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from symssc._cutting_planes.cardinality import few_false
from symssc._encodings.clauses import as_clauses
from symssc._kernel import Cadical, LemmaRewriter, Propagator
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

_Literals = tuple[int, ...]


class _Core(NamedTuple):
    literals: _Literals
    weight: int
    true: int  # at least so many of them
    counted: int  # up to this many are paid for, or have a counter


def core_guided(system: System, bounds: Bounds, seed: int, *, proof: bool) -> Task[None]:
    encoded = yield from as_clauses(Reduction.of_system(system))
    yield PYTHON_STEP * encoded.cnf.size // 2
    solver = Cadical(encoded.cnf, seed=seed, proof=proof, many_calls=True)
    yield from _Oll(encoded, solver, bounds).search()


class _Oll:
    def __init__(self, encoded: Reduction, solver: Cadical, bounds: Bounds) -> None:
        self._encoded, self._solver, self._bounds = encoded, solver, bounds
        self._top, self._level = encoded.cnf.variables, 0
        self._weights = dict(zip(bounds.cost.literals, bounds.cost.weights, strict=True))
        self._cores: list[_Core] = []
        self._core_of: dict[int, int] = {}  # of the last counter of each
        self._counters: dict[tuple[_Literals, int], int] = {}
        self._steps: list[Step | bytes] = []  # and between them the solver's lemmas
        self._work = self._effort = 0

    def search(self) -> Task[None]:
        """Heavy literals first. Counters wait until the other literals give no more cores."""
        bounds, weights, due = self._bounds, self._weights, _FIRST_REPORT
        yield from self._pay_cliques()
        lightest, waiting, gap = max(weights.values(), default=1), list[int](), Gap(bounds)
        while self._level < bounds.upper:
            if self._work > due:
                due = _GROWTH * self._work
                yield from self._refute()
            assumed = [-x for x, weight in weights.items() if weight >= lightest]
            while (is_satisfiable := (yield from self._solve(assumed, _SLICE))) is None:
                pass
            if not is_satisfiable:
                waiting += self._pay((yield from self._trimmed(self._solver.core(assumed))))
                if gap.has_narrowed(self._level):
                    yield Progress()
                continue
            model = self._solver.model(self._encoded.cnf.variables)
            yield from bounds.improve(self._encoded.lift(Answer(ENGINE, model)))
            if not waiting:
                lightest = max([w for w in weights.values() if w < lightest], default=2) // 2 + 1
                lightest = min(lightest, max(weights.values(), default=1))
            for index in waiting:
                self._count_further(index)
            waiting.clear()
        yield from self._refute()

    def _pay_cliques(self) -> Task[None]:
        """At most one of a clique is false, which cores would find out only pair by pair."""
        state, weights = Propagator(self._encoded.cnf), self._weights
        root, forced = state.level, dict[int, set[int]]()
        for literal in weights:
            before = state.work
            if state.assign([-literal]):
                forced[literal] = weights.keys() & state.trail()[root:]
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
                if len(clique) < 3:
                    break
                self._count_further(*self._pay(tuple(clique), len(clique) - 1))

    def _solve(self, assumed: Sequence[int], conflicts: int) -> Task[bool | None]:
        verdict = self._solver.solve(assumed, conflicts)
        count = self._solver.count
        effort = _CONFLICT_WORK * count("conflicts") + _PROPAGATION_WORK * count("propagations")
        work = effort - self._effort + _CALL_WORK + PYTHON_STEP * len(assumed) + 10 * self._top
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
                kept = set(self._solver.core([*needed, *core]))
                core = [x for x in core if x in kept]
                self._note([*needed, *core])
            else:
                needed.append(last)
        return tuple(negated([*needed, *core]))

    def _note(self, core: list[int]) -> None:
        self._steps += [self._solver.new_proof(), partial(Writer.add, clause=negated(core))]

    def _pay(self, core: _Literals, true: int = 1) -> list[int]:
        """For so many true literals. Returns the cores that now need another counter."""
        least = min([self._weights[x] for x in core])
        self._level += true * least
        for literal in core:
            self._weights[literal] -= least
            if not self._weights[literal]:
                del self._weights[literal]
        self._cores.append(_Core(core, least, true, true))
        if len(core) == 1:
            self._solver.add(list(core))
        return [len(self._cores) - 1, *[self._core_of.pop(x) for x in core if x in self._core_of]]

    def _count_further(self, index: int) -> None:
        core, weight, true, counted = self._cores[index]
        if counted < len(core):
            self._cores[index] = _Core(core, weight, true, counted + 1)
            counter = self._counter(core, counted + 1)
            self._weights[counter] = self._weights.get(counter, 0) + weight
            self._core_of[counter] = index

    def _counter(self, literals: _Literals, count: int) -> int:
        """A literal that is true if so many are: a totalizer, built as far as it is needed."""
        if len(literals) == 1:
            return literals[0]
        if (literals, count) not in self._counters:
            left, right = literals[: len(literals) // 2], literals[len(literals) // 2 :]
            ways = [
                [
                    (part, n, self._counter(part, n))
                    for part, n in ((left, i), (right, count - i))
                    if n
                ]
                for i in range(max(0, count - len(right)), min(count, len(left)) + 1)
            ]
            self._counters[literals, count] = self._top = self._top + 1
            for way in ways:
                self._solver.add([self._top, *[-counter for _, _, counter in way]])
            self._steps.append(partial(_define, self._top, literals, count, ways))
        return self._counters[literals, count]

    def _refute(self) -> Task[None]:
        level = min(self._level, self._bounds.upper)
        write = partial(self._write, self._bounds.cost.below(level), [*self._steps], [*self._cores])
        return self._bounds.refute(level, Answer(ENGINE, steps=[uses_linear_rules, write]))

    def _write(
        self,
        bound: Linear,
        steps: list[Step | bytes],
        cores: list[_Core],
        writer: Writer,
    ) -> None:
        writer.linear.lasting = [bound]
        rewriter = LemmaRewriter(writer.numbering, [])
        for step in [*self._encoded.steps, *steps]:
            writer.write(rewriter.feed(step)) if isinstance(step, bytes) else step(writer)
        multiples = [(1, Cut.known(bound))]
        for core, weight, true, counted in cores:
            fact = few_false(core, len(core) - true)
            if fact.step:
                fact.step(writer)
            cut = fact.cut
            for count in range(true + 1, counted + 1):
                defined = _at_least(core, count).if_true(self._counters[core, count])
                cut = Cut.total([(count - 1, cut), (1, Cut.known(defined))]).divided(count)
            multiples.append((weight, cut))
        writer.linear.derive(Cut.total(multiples))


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
