"""The questions about a formula's models: how many, how many orbits, and which."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import IO, TYPE_CHECKING, Any, TypeVar

from symssc._backends.run import Run
from symssc._model_counting.listing import Lister
from symssc._model_counting.problem import Portfolio, Problem
from symssc._model_counting.total import Totals
from symssc._proofs.reduction import Reduction
from symssc._terms.errors import InternalError, SymsscError
from symssc._terms.work import MILLISECOND, Task, finish, limited

if TYPE_CHECKING:
    from symssc._model_counting.group import Choice, ModelGroup

T = TypeVar("T")
# Packed literals of the user, the size of the model's orbit if that is asked and known, and the
# literals of all variables if those are.
Listed = tuple[bytes, int | None, bytes | None]

# A first model that listing has not found by then is left to the solver, which also refutes.
_FIRST_MODEL_BUDGET = 20 * MILLISECOND
# Models are sent on in batches of up to about this many literals.
_LITERALS_A_BATCH = 1 << 14
# The whole group of more parts takes long to find, and a count needs only each part's.
_MOST_PARTS = 20


class _Enough(Exception):
    pass


class Questions:
    def __init__(
        self, run: Run, problem: Problem, choice: Choice, engine: str, portfolio: Portfolio
    ) -> None:
        self._run, self._problem, self._choice, self._portfolio = run, problem, choice, portfolio
        self._given = problem.constraints()
        self._totals = Totals(run, engine)
        self._seed = run.options.seed
        self._left: int | None = None  # how many more models are wanted
        self._sends_points = self._is_hard = False
        self.certificate: IO[bytes] | None = None
        if not problem.keeps_group and (choice is not None or run.options.proof):
            raise SymsscError(
                "a chosen group or a certificate needs weights that add up to less than 2^62"
            )

    def count(self, up_to_symmetry: bool) -> dict[str, Any]:
        """The fields of the result."""
        unused, totals = self._problem.unused, self._totals
        if (first := self._first_model()) is None:
            fields: dict[str, Any] = {"count": 0, "models": 0, "exact": True}
        elif up_to_symmetry and self._problem.keeps_group:
            fields = self._orbit_count()
            fields |= {name: fields[name] << unused for name in ("count", "models")}
        else:
            constraints = self._problem.constraints(self._restated.system)
            total = self._finish(totals.count(constraints)) << unused
            fields = {"count": total, "models": total, "exact": not up_to_symmetry}
        if first is not None and not fields["models"]:
            raise InternalError("a formula with a model was counted as 0")
        engines = "+".join(sorted(totals.engines)) or "classes"
        return fields | {"engine": engines, "classes": totals.classes.split}

    def _orbit_count(self) -> dict[str, Any]:
        from symssc._model_counting.quotient import orbits_under, quotient

        constraints, named = self._problem.constraints(self._symmetric.system), None
        if self._choice is None and len(constraints.components()) > _MOST_PARTS:
            found = self._finish(quotient(constraints, self._totals))
        else:
            named = self._group.named
            self._run.notify("group", named)
            found = self._finish(
                orbits_under(self._group, self._run, self._totals, self._portfolio, self._is_hard)
            )
        order = named.order if named else found.order if found.exact else None
        return {
            "count": found.orbits,
            "models": found.models,
            "exact": found.exact,
            "group_order": order,
        }

    def models(self, up_to_symmetry: bool, limit: int | None, *, named: bool, points: bool) -> bool:
        """Sends the group if it is used or to be `named`, and the models. Returns whether all."""
        self._left, self._sends_points = limit, points
        if limit != 0 and (model := self._first_model()) is None:
            return True
        merging = up_to_symmetry and self._problem.keeps_group
        if merging or (named and self._problem.keeps_group):
            self._run.notify("group", self._group.named)
        if limit == 0:
            return False
        assert model is not None
        with suppress(_Enough):
            self._finish(
                self._orbits(model, merging)
                if merging or self._run.options.proof
                else self._all(model)
            )
            return True
        return False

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
        (model, engine), self._is_hard = self._portfolio.solve(), True
        if model is None:
            self._totals.engines[engine or "auto"] = None
        return model and model.ljust(self._given.variables + 1, b"\0")

    @cached_property
    def _restated(self) -> Reduction:
        if not self._problem.hidden:
            return Reduction.of_system(self._problem.system)
        from symssc._model_counting.restating import restated

        return self._finish(restated(self._problem, Totals(self._run, "classes").count))

    @cached_property
    def _symmetric(self) -> Reduction:
        from symssc._symmetry.wording import reworded

        return self._restated if self._problem.xors else reworded(self._restated)

    @cached_property
    def _group(self) -> ModelGroup:
        from symssc._model_counting.group import ModelGroup

        return ModelGroup(self._problem, self._symmetric, self._choice)

    def _send(self, models: Sequence[tuple[bytes, int | None]]) -> None:
        batch: list[Listed] = []
        literals = 0
        self._problem.verify(point for point, _ in models)
        try:
            for point, size in models:
                for model in self._problem.spelled(point):
                    if self._left == 0:  # with a certificate, which must show that there is no more
                        raise _Enough
                    batch.append(
                        (model, size, self._problem.whole(point) if self._sends_points else None)
                    )
                    literals += 1 + len(model) // 4
                    self._left = self._left and self._left - 1
                    if self._left == 0 and not self._run.options.proof:
                        raise _Enough
                    if literals >= _LITERALS_A_BATCH:
                        self._run.notify("models", batch)
                        batch, literals = [], 0
        finally:
            if batch:
                self._run.notify("models", batch)

    def _all(self, first: bytes) -> Task[None]:
        lister = Lister(self._given, self._seed)
        lister.start((), first)
        most = 1
        while points := (yield from lister.some(most)):
            self._send([(point, None) for point in points])
            most = min(2 * most, 1 + _LITERALS_A_BATCH // len(first))

    def _orbits(self, first: bytes, merging: bool) -> Task[None]:
        from symssc._model_counting.certificate import ListWriter
        from symssc._model_counting.group import ModelGroup
        from symssc._model_counting.quotient import representatives

        problem, run = self._problem, self._run
        group = (
            self._group if merging else ModelGroup(problem, Reduction.of_system(problem.system), ())
        )
        if run.options.proof and not group.is_derived:
            raise SymsscError(
                "no certificate: a generator keeps the models, but not the constraints"
            )
        writer = ListWriter(run, problem, group.shown) if run.options.proof else None
        extender = Lister(self._given, self._seed)

        def extended(point: bytes) -> bytes:
            """Hidden variables that have given way to a constraint need values."""
            if not self._restated.steps:
                return point
            extender.start([v if point[v] else -v for v in group.shown])
            if not (points := finish(extender.some(1))):
                raise InternalError("a restated model fails the input")
            return points[0]

        def take(models: Sequence[tuple[bytes, int | None]]) -> None:
            models = [(extended(point), size if merging else None) for point, size in models]
            self._send(models)
            for point, _ in models if writer else ():
                writer.add(point)  # type: ignore[union-attr]

        refutation = yield from representatives(
            group, run, self._totals, first, take, self._portfolio
        )
        if writer and refutation:
            writer.close(refutation)
            self.certificate = writer.file
