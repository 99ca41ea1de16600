"""CaDiCaL with the canonicity propagator, whose clauses the checker sees as they come."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import inf
from typing import NamedTuple

from symssc._backends.run import Run
from symssc._checker.lex_leader import Permutations
from symssc._encodings.clauses import as_clauses
from symssc._files.output import chunks_of, scratch_file
from symssc._kernel import Cadical, Canonicity, Cnf, LongClauses, Numbering
from symssc._proofs.answer import Answer, Search, Trusted
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, Writer
from symssc._search.resolution import effort
from symssc._terms.errors import InternalError
from symssc._terms.work import Progress, Task

# Between slices the solver reports and can be paused. Each costs it a restart, so they grow.
_FIRST_SLICE, _LAST_SLICE = 500, 5000
# The test pays while it gives a clause in every so many conflicts.
_CONFLICTS_A_CLAUSE = 200
# So many conflicts tell two orders apart.
_PROBE = 400


# Gets canonical models, each with numbers whose product is the order of its stabiliser.
Found = Callable[[list[tuple[bytes, list[int]]]], object]


class Listing(NamedTuple):
    """A search that lists ends on a model only if the test gives up."""

    shown: list[int]
    hidden: list[int]  # the others that a model needs values for
    variables: int
    may_give_up: bool


class Tester(NamedTuple):
    """What makes a propagator, in any process."""

    order: list[int]
    table: list[bytes]
    factor_sizes: list[int]
    names: list[int]
    opening: str  # the lines of its block that state the order and the permutations
    listing: Listing | None = None


class Canonical:
    """A solver and its propagator."""

    def __init__(
        self,
        cnf: Cnf,
        tester: Tester,
        numbering: Numbering,
        seed: int,
        longs: LongClauses | None = None,
        *,
        proof: bool = False,
        check: bool = False,
    ) -> None:
        self.solver = Cadical(Cnf(0, b""), seed=seed, proof=proof)
        self.propagator = Canonicity(*tester[:4])
        self.propagator.connect(self.solver, cnf, longs or LongClauses(cnf, tester.order))
        if tester.listing:
            self.propagator.start_listing(*tester.listing)
        self._numbering, self._check, self._counts = numbering, check, (0, 0)
        first, *others = tester.opening.encode().splitlines()
        self._permutations = Permutations(first[1:])
        for line in others:
            self._permutations.read(line[:1], line[1:])

    def pays(self) -> bool:
        """Whether the test has found enough since the last call."""
        clauses, conflicts = self._counts
        self._counts = now = self.propagator.clauses, self.solver.count("conflicts")
        return _CONFLICTS_A_CLAUSE * (now[0] - clauses) >= now[1] - conflicts

    @property
    def work(self) -> int:
        return effort(self.solver) + self.propagator.work

    def new_lines(self) -> bytes:
        """The `m` lines since the last call."""
        lines = self.propagator.take_lines(self._numbering).encode()
        if self._check:
            try:
                self._permutations.feed(lines, 0)
            except ValueError as fault:
                raise InternalError(f"the checker rejects a step: {fault}") from None
            self._permutations.words.take_clauses()
        return lines


def with_witnesses(reduction: Reduction, witnesses: Step) -> Reduction:
    """The reduction's last lex-leader block gains these lines."""

    def hand_over(writer: Writer) -> None:
        writer.witnesses = witnesses

    return reduction._replace(steps=[hand_over, *reduction.steps])


def clauses_a_decision(
    broken: Reduction, tester: Tester, longs: LongClauses | None, run: Run
) -> Task[float]:
    """What the test finds at the start of a search. Infinite if that is the whole search."""
    cnf = (yield from as_clauses(broken, order=tester.order)).cnf
    search = Canonical(cnf, tester, run.numbering, run.options.seed, longs)
    verdict = search.solver.solve([], _PROBE)
    yield search.work
    return search.propagator.clauses / search.solver.count("decisions") if verdict is None else inf


def canonical_search(
    broken: Reduction, tester: Tester, longs: LongClauses | None, run: Run, found: Found = len
) -> Search:
    options = run.options
    clauses = yield from as_clauses(broken, order=tester.order)
    # A certificate's own check covers the lines.
    is_checked = options.check and not options.proof
    search = Canonical(
        clauses.cnf,
        tester,
        run.numbering,
        options.seed,
        longs,
        proof=options.proof,
        check=is_checked,
    )
    lines, lemmas = (options.proof and run.resources.enter_context(scratch_file()) for _ in "ab")
    solver, verdict, conflicts, work = search.solver, None, 0, 0
    while verdict is None:
        run.progress("branch", conflicts=conflicts)
        solver.is_stopped = False
        verdict = solver.solve([], min(_FIRST_SLICE + conflicts // 4, _LAST_SLICE), True)
        text = search.new_lines()
        found(search.propagator.take_models())
        if lines and lemmas:
            lines.write(text)
            lemmas.write(solver.new_proof())
        conflicts, spent, work = solver.count("conflicts"), search.work - work, search.work
        yield Progress(spent) if search.pays() else spent
    run.say(f"the canonicity test has given {search.propagator.clauses:,} clauses")
    if verdict:
        return clauses.lift(
            Answer("branch", solver.model(clauses.cnf.variables), conflicts=conflicts)
        )
    trusted = Trusted("CaDiCaL's search", clauses.cnf, None)
    if lines and lemmas:
        lemmas.flush()
        trusted = trusted._replace(lemmas=partial(Writer.lemmas, proof=chunks_of(lemmas)))
        clauses = with_witnesses(clauses, partial(Writer.copy, file=lines))
    return clauses.lift(Answer("branch", conflicts=conflicts, trusted=trusted))
