"""Models one by one: backtracking in the kernel, and CDCL wherever that gets stuck.

No clause is added for a model found, so the millionth comes as fast as the first.
"""

from __future__ import annotations

from collections.abc import Sequence

from symssc._kernel import Cadical, Constraints, ModelWalk
from symssc._model_counting.clauses import clauses_for
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# Backtracking is far quicker a step than CDCL. It is stuck once it has found no model in this
# much work, and a few passes over the formula.
_PATIENCE = 2 * MILLISECOND
_PASSES = 10
_CONFLICTS_A_TURN = 1000
_WORK_A_PROPAGATION = 20


class Lister:
    """Lists the models in one cube after another. What CDCL learns serves them all."""

    def __init__(self, constraints: Constraints, seed: int = 0) -> None:
        self._constraints = constraints
        self._seed = seed
        self._walk = ModelWalk(constraints)
        self._patience = min(_PATIENCE + _PASSES * constraints.size, 2**32 - 1)
        self._solver: Cadical | None = None
        self._propagations = 0
        self._done = False

    def start(self, cube: Sequence[int] = (), model: bytes | None = None) -> None:
        """A `model` in the cube comes first."""
        self._walk.start(cube)
        self._done = False
        if model is not None:
            self._walk.guide(model)

    def some(self, most: int) -> Task[list[bytes]]:
        """Up to so many further models, and none only at the end. It may be left at any yield."""
        while not self._done:
            points, self._done, work = self._walk.advance(most, self._patience)
            yield work + 4 * PYTHON_STEP
            if points:
                return points
            if not self._done:
                yield from self._steer()
        return []

    def _steer(self) -> Task[None]:
        """Sends the walk to a model below where it stands, or back to where one may be."""
        solver = yield from self._cdcl()
        cube = self._walk.cube()
        while True:
            status = solver.solve(cube, _CONFLICTS_A_TURN)
            before, self._propagations = self._propagations, solver.count("propagations")
            yield _WORK_A_PROPAGATION * (self._propagations - before + len(cube)) + PYTHON_STEP
            if status is not None:
                break
        if status:
            self._walk.guide(solver.model(self._constraints.variables))
        else:
            failed = set(solver.core(cube))
            self._walk.abandon(max((i for i, x in enumerate(cube, 1) if x in failed), default=0))

    def _cdcl(self) -> Task[Cadical]:
        if self._solver is None:
            cnf = yield from clauses_for(self._constraints)
            self._solver = Cadical(cnf, seed=self._seed, many_calls=True)
            yield PYTHON_STEP * cnf.size
        return self._solver
