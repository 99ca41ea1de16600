"""The three questions about a formula's models: how many, how many orbits, and which."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any, TypeVar

from symssc._backends.run import Run
from symssc._kernel import Constraints
from symssc._model_counting.listing import Lister
from symssc._model_counting.problem import Problem
from symssc._model_counting.total import Totals
from symssc._scheduling.turns import Pace, first_value
from symssc._terms.errors import InternalError
from symssc._terms.work import MILLISECOND, Task, finish, limited

T = TypeVar("T")
# The whole solver: a model or None, and the engine's name.
Solve = Callable[[], tuple[bytes | None, str | None]]
# Packed literals of the user, and the size of the model's orbit if that is asked and known.
Listed = tuple[bytes, int | None]

# A first model that listing has not found by then is left to the solver, which also refutes.
_FIRST_MODEL_BUDGET = 20 * MILLISECOND
# Models are sent on in batches of up to about this many literals.
_LITERALS_A_BATCH = 1 << 14


class Questions:
    def __init__(self, run: Run, shown: Sequence[int] | None, engine: str, solve: Solve) -> None:
        self._run = run
        self._problem = Problem(run.formula, shown)
        self._given = self._problem.constraints()
        self._totals = Totals(run, engine)
        self._solve = solve
        self._seed = run.options.seed
        self._left: int | None = None  # how many more models are wanted

    def count(self, up_to_symmetry: bool) -> dict[str, Any]:
        """The fields of the result."""
        unused, totals = self._problem.unused, self._totals
        if (first := self._first_model()) is None:
            fields: dict[str, Any] = {"count": 0, "models": 0, "exact": True}
        elif up_to_symmetry and self._problem.keeps_group:
            from symssc._model_counting.quotient import quotient

            found = self._finish(quotient(self._restated(), totals))
            fields = {"count": found.orbits << unused, "models": found.models << unused}
            fields |= {"exact": found.exact, "group_order": found.order if found.exact else None}
        else:
            total = self._finish(totals.count(self._restated())) << unused
            fields = {"count": total, "models": total, "exact": not up_to_symmetry}
        if first is not None and not fields["models"]:
            raise InternalError("a formula with a model was counted as 0")
        engines = "+".join(sorted(totals.engines)) or "classes"
        return fields | {"engine": engines, "classes": totals.classes.split}

    def models(self, up_to_symmetry: bool, limit: int | None) -> bool:
        """Sends the models in batches. Returns whether they were all."""
        self._left = limit
        model = self._first_model()
        if model is None:
            return True
        merging = up_to_symmetry and self._problem.keeps_group
        return self._finish(self._orbits(model) if merging else self._all(model))

    def _finish(self, task: Task[T]) -> T:
        classes = self._totals.classes
        try:
            while True:
                next(task)
                self._run.progress("classes", classes=classes.split, waiting=classes.waiting)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]

    def _first_model(self) -> bytes | None:
        lister = Lister(self._given, self._seed)
        points = finish(limited(lister.some(1), _FIRST_MODEL_BUDGET))
        if points:
            return points[0]
        # That there is no model is left to the solver even here, since listing cannot be checked.
        model, engine = self._solve()
        if model is None:
            self._totals.engines[engine or "auto"] = None
        return model and model.ljust(self._given.variables + 1, b"\0")

    def _restated(self) -> Constraints:
        if not self._problem.hidden:
            return self._given
        from symssc._model_counting.restating import restated

        system = self._finish(restated(self._problem, Totals(self._run, "classes").count))
        return self._given if system is self._problem.system else self._problem.constraints(system)

    def _send(self, points: Sequence[bytes], size: int | None = None) -> bool:
        """Returns whether more are wanted."""
        batch: list[Listed] = []
        literals = 0
        for model in _spelled(self._problem, points):
            batch.append((model, size))
            literals += 1 + len(model) // 4
            if self._left is not None:
                self._left -= 1
            if self._left == 0:
                break
            if literals >= _LITERALS_A_BATCH:
                self._run.notify("models", batch)
                batch, literals = [], 0
        self._run.notify("models", batch)
        return self._left != 0

    def _all(self, first: bytes) -> Task[bool]:
        lister = Lister(self._given, self._seed)
        lister.start((), first)
        most = 1
        while points := (yield from lister.some(most)):
            if not self._send(points):
                return False
            most = min(2 * most, 1 + _LITERALS_A_BATCH // len(first))
        return True

    def _orbits(self, first: bytes) -> Task[bool]:
        from symssc._model_counting.burnside import conjugacy_classes
        from symssc._model_counting.orbits import Representatives, labelled
        from symssc._model_counting.quotient import Tally

        constraints = self._restated()
        group = labelled(constraints)
        tally = Tally()
        tally.exact = group.complete
        extender, shown = Lister(self._given, self._seed), constraints.shown()

        def found(point: bytes, size: int | None) -> bool:
            if constraints is not self._given:  # the input's hidden variables need values
                extender.start([v if point[v] else -v for v in shown])
                if not (points := finish(extender.some(1))):
                    raise InternalError("a restated model fails the input")
                point = points[0]
            more = tally.add(point, size)
            return self._send([point], size) and more

        representatives = Representatives(constraints, group, self._seed, found)

        def alongside() -> Task[None]:
            """The total says when the last orbit has come, so short cuts to them then pay."""
            if tally.exact:
                tally.total = yield from self._totals.count(constraints)
                if group.orbit_sizes:
                    classes = yield from conjugacy_classes(constraints, group, self._seed)
                    yield from representatives.search_fixed([element for element, _ in classes])

        def listing() -> Task[bool]:
            yield from representatives.search(first)
            while tally.exact and tally.total is None and self._left != 0:
                yield MILLISECOND  # it waits for the total, to be checked against it
            return True

        with closing(first_value([(listing(), Pace()), (alongside(), Pace())])) as both:
            for work in both:
                if tally.is_full or self._left == 0:
                    break
                yield work
        if self._left == 0:
            return False
        tally.check()
        return True


def _spelled(problem: Problem, points: Sequence[bytes]) -> Iterator[bytes]:
    for point in points:
        yield from problem.spelled(point)
