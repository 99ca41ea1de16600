"""What `auto` does. docs/engines.md mirrors this table, and a test holds the two together."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from symssc._backends.run import Run
from symssc._portfolio import strategies as do
from symssc._portfolio import tuning
from symssc._portfolio.confirmation import confirmed
from symssc._portfolio.facts import Facts, Stage
from symssc._proofs.answer import Answer
from symssc._scheduling.turns import Pace
from symssc._terms.work import MILLISECOND, SECOND, Task

if TYPE_CHECKING:
    from symssc._encodings.clauses import Kept
    from symssc._portfolio.inducting import Inductions

INPUT, SIMPLIFIED, ENCODED, RECOVERED, FIXED, BOUNDED, PART = Stage
GIVEN = INPUT | PART
UNBROKEN = SIMPLIFIED | RECOVERED
REDUCED = UNBROKEN | FIXED


class Start(NamedTuple):
    """A head start, or a wait behind Kissat."""

    is_ahead: bool
    milliseconds: float
    passes: float = 0  # over the formula, on top


ahead, after = partial(Start, True), partial(Start, False)


class Trait(Enum):
    FLOOR = auto()  # it runs in a fork that gets a part of the time, whatever the others do
    FORK = auto()  # it has no process and derives no formula, so it can go on in a fork


FLOOR, FORK = Trait


class Strategy(NamedTuple):
    search: Callable[[Facts], Task[do.Outcome]]
    on: Stage
    when: Callable[[Facts], bool]
    share: float  # relative to Kissat's
    start: Start
    patience: float  # seconds of work without progress after which the share has halved
    trait: Trait | None = None

    def pace(self, size: int, weight: float) -> Pace:
        """On a formula of little weight there is no head start, and the set-up is paid first."""
        share, patience = weight * self.share, self.patience * SECOND
        work = self.start.milliseconds * MILLISECOND + self.start.passes * size
        if weight < 1:
            return Pace(
                share, 0, patience, (tuning.FIRST_TURN + tuning.FIRST_TURN_PASSES * size) / share
            )
        return (
            Pace(share, work, patience) if self.start.is_ahead else Pace(share, 0, patience, work)
        )

    @property
    def name(self) -> str:
        return self.search.__name__.replace("_", " ")


class Table(NamedTuple):
    """The rest is for a caller that asks many questions about much the same formula."""

    rows: Sequence[Strategy]
    confirm: Callable[[Answer, Run], Answer] = confirmed
    is_urgent: Callable[[], bool] = lambda: True  # whether the floor holds for this question
    encodings: Kept | None = None
    recoveries: Callable[[Callable[[float], object]], Iterator[Any]] | None = None
    inductions: Inductions | None = None


def table_for(run: Run) -> Table:
    return Table(BRANCH if run.options.engine == "branch" else AUTO)


def always(facts: Facts) -> bool:
    return True


def clauses_only(facts: Facts) -> bool:
    return not facts.system.linear


def with_sums(facts: Facts) -> bool:
    return not clauses_only(facts) and not facts.run.options.plain_dsr


def plain_sums(facts: Facts) -> bool:
    return with_sums(facts) and not facts.is_symmetric


def symmetric_sums(facts: Facts) -> bool:
    return with_sums(facts) and facts.is_symmetric


def long_sum(facts: Facts) -> bool:
    longest = max([len(constraint.literals) for constraint in facts.system.linear], default=0)
    return (
        longest >= tuning.LONG_SUM_SHARE * facts.cnf.variables > 0
        and not facts.run.options.plain_dsr
    )


def symmetric_sum(facts: Facts) -> bool:
    """VeriPB has no subproof in which symmetry may be broken."""
    has_sum = any(len(c.literals) >= tuning.SHORTEST_SUM for c in facts.system.linear)
    return has_sum and new_and_symmetric(facts) and not facts.run.options.is_exported


def tiny(facts: Facts) -> bool:
    return facts.system.size < tuning.TINY_SIZE


def thresholds(facts: Facts) -> bool:
    return facts.has_thresholds


def regular(facts: Facts) -> bool:
    is_regular = facts.is_regular or not clauses_only(facts)
    return facts.may_recover and is_regular and not thresholds(facts)


def irregular(facts: Facts) -> bool:
    """Circuits too: in a shuffled file the first encoding can take a tenth of a second to show."""
    return facts.may_recover and not regular(facts) and not thresholds(facts)


def new(facts: Facts) -> bool:
    return facts.is_new and facts.run.options.symmetry


def whole(facts: Facts) -> bool:
    return facts.may_recover and not facts.is_partial


def modelled(facts: Facts) -> bool:
    return whole(facts) and facts.parent is None and bool(facts.run.formula._kinds)


def spoilt_rows(facts: Facts) -> bool:
    """Kissat's head start is long there, and the short clauses show a part at little cost."""
    if facts.parent or facts.cnf.size < tuning.PART_LONG_CLAUSE * len(facts.cnf):
        return False
    return facts.short_clauses is not None and not long_rows(facts) and not modelled(facts)


def ordinary(facts: Facts) -> bool:
    return whole(facts) and not modelled(facts) and not spoilt_rows(facts)


def dense(facts: Facts) -> bool:
    """Unlike circuits and plans, in which near symmetries are local."""
    size = facts.system.size
    is_dense = size >= tuning.PART_DENSE * facts.cnf.variables
    is_dense &= bool(facts.parent or facts.system.linear) or facts.regularity >= tuning.PART_REGULAR
    return ordinary(facts) and (size <= tuning.SMALL_SIZE or is_dense)


def sparse(facts: Facts) -> bool:
    return ordinary(facts) and not dense(facts)


def narrowed(facts: Facts) -> bool:
    """Units may have hidden a symmetry of the input, as a bound on a maximum does."""
    is_smaller = facts.parent and facts.system.size < tuning.NARROWED * facts.parent.system.size
    return dense(facts) and bool(is_smaller)


def ample_symmetry(facts: Facts) -> bool:
    return facts.is_symmetric or (facts.is_reshaped and facts.stage is not FIXED)


def small_and_plain(facts: Facts) -> bool:
    """Implied equalities need no symmetry."""
    return facts.system.size < tuning.SMALL_SIZE and facts.may_recover and not facts.is_symmetric


def new_and_symmetric(facts: Facts) -> bool:
    return facts.is_new and facts.is_symmetric and not facts.run.options.plain_dsr


def long_rows(facts: Facts) -> bool:
    return facts.long_rows is not None


def untested(facts: Facts) -> bool:
    return not long_rows(facts) and new_and_symmetric(facts)


def new_in_dsr(facts: Facts) -> bool:
    """Lex-leader clauses do as well without fixing, but plain DSR has none."""
    return facts.is_new and facts.run.options.plain_dsr


def large_group(facts: Facts) -> bool:
    return facts.symmetries is not None and facts.symmetries.bits >= tuning.LARGE_GROUP_BITS


def beyond_dsr(facts: Facts) -> bool:
    return not facts.run.options.plain_dsr


def several_jobs(facts: Facts) -> bool:
    """And clauses only, or the constraints would be encoded twice."""
    return facts.run.options.jobs > 1 and clauses_only(facts)


def must_split(facts: Facts) -> bool:
    return facts.must_split


def split_rows(facts: Facts) -> bool:
    """The cubes then take the place of the canonicity test, and its share."""
    return must_split(facts) and long_rows(facts)


def split_other(facts: Facts) -> bool:
    return must_split(facts) and not long_rows(facts)


def distributed(facts: Facts) -> bool:
    return facts.run.options.jobs > 1 or must_split(facts)


def unstructured(facts: Facts) -> bool:
    return clauses_only(facts) and not ample_symmetry(facts) and not must_split(facts)


def idle_cores(facts: Facts) -> bool:
    return facts.has_idle_cores and not unstructured(facts) and not must_split(facts)


# fmt: off
AUTO = (
    #        search                on          when               share start            patience
    Strategy(do.simplify,          GIVEN,      always,            1,    ahead(inf),      inf),
    Strategy(do.orbits,            REDUCED,    new_and_symmetric, 0.2,  ahead(10, 200),  0.1),
    Strategy(do.random_walk,       SIMPLIFIED, clauses_only,      0.1,  ahead(2),        0.2),
    Strategy(do.greedy_descent,    SIMPLIFIED, with_sums,         1,    ahead(inf),      inf),
    Strategy(do.canonicity,        GIVEN,      long_rows,         30,   after(0),        1),
    Strategy(do.opposite_order,    GIVEN,      long_rows,         5,    after(100),      1),
    Strategy(do.symmetric_part,    INPUT,      spoilt_rows,       2,    ahead(50, 10),   0.05),
    Strategy(do.induction,         UNBROKEN,   symmetric_sum,     20,   ahead(100),      0.5),
    Strategy(do.canonicity,        BOUNDED,    always,            12,   ahead(200),      1),
    Strategy(do.opposite_order,    BOUNDED,    always,            2.4,  after(10),       1, FORK),
    Strategy(do.lex_leaders,       BOUNDED,    always,            1.8,  after(50),       inf),
    Strategy(do.canonicity,        UNBROKEN,   untested,          4,    ahead(25, 40),   0.3),
    Strategy(do.opposite_order,    UNBROKEN,   untested,          0.8,  after(50),       0.3, FORK),
    Strategy(do.symmetry_fixing,   UNBROKEN,   ample_symmetry,    2,    ahead(50, 250),  1),
    Strategy(do.kissat,            INPUT,      always,            1,    ahead(130, 400), inf, FLOOR),  # noqa: E501
    Strategy(do.symmetric_part,    INPUT,      modelled,          3,    ahead(10, 400),  0.02),
    Strategy(do.find_encodings,    GIVEN,      regular,           0.5,  ahead(10, 5),    0.5),
    Strategy(do.find_encodings,    GIVEN,      irregular,         0.08, ahead(10, 5),    0.1),
    Strategy(do.recover,           ENCODED,    always,            2,    ahead(100),      1),
    Strategy(do.recover_integers,  GIVEN,      thresholds,        8,    ahead(100),      0.5),
    Strategy(do.xor_reasoning,     REDUCED,    new,               0.2,  ahead(10),       0.2, FORK),
    Strategy(do.cutting_planes,    REDUCED,    new,               1.2,  ahead(40),       0.3, FORK),
    Strategy(do.lazy_clauses,      SIMPLIFIED, plain_sums,        1,    after(20),       2, FORK),
    Strategy(do.lazy_clauses,      SIMPLIFIED, symmetric_sums,    1,    after(20),       0.2, FORK),
    Strategy(do.branch_and_bound,  SIMPLIFIED, with_sums,         1,    after(50),       0.2, FORK),
    Strategy(do.backtracking,      UNBROKEN,   long_sum,          2,    after(20, 200),  0.2, FORK),
    Strategy(do.clause_weighting,  UNBROKEN,   always,            0.6,  after(0, 200),   2, FORK),
    Strategy(do.lex_leaders,       UNBROKEN,   ample_symmetry,    1.8,  after(80, 900),  inf),
    Strategy(do.any_canonicity,    UNBROKEN,   untested,          0.15, after(300, 900), 0.5, FORK),
    Strategy(do.lex_leaders,       SIMPLIFIED, small_and_plain,   0.5,  after(200, 900), 2),
    Strategy(do.symmetric_part,    INPUT,      dense,             2,    after(40, 250),  0.005),
    Strategy(do.symmetric_part,    INPUT,      sparse,            0.3,  after(1500, 3000), 0.02),
    Strategy(do.symmetric_part,    UNBROKEN,   narrowed,          1,    after(100, 900), 0.005),
    Strategy(do.lex_leaders,       FIXED,      new_in_dsr,        0.8,  after(80, 900),  inf),
    Strategy(do.cube_and_conquer,  SIMPLIFIED, unstructured,      2,    after(50, 900),  inf),
    Strategy(do.symmetric_models,  UNBROKEN,   new_and_symmetric, 0.6,  after(300),      5, FORK),
    Strategy(do.orbital_branching, FIXED,      large_group,       0.15, after(300),      1),
    Strategy(do.second_kissat,     INPUT,      several_jobs,      0.25, after(100),      inf),
    Strategy(do.spare_cubes,       SIMPLIFIED, idle_cores,        1,    after(100),      inf),
    Strategy(do.parallel_cubes,    INPUT,      split_rows,        30,   after(0),        inf),
    Strategy(do.parallel_cubes,    INPUT,      split_other,       8,    after(0),        inf),
)
# For the questions of an induction, most of which take milliseconds.
SMALLER = (
    Strategy(do.greedy_descent,    INPUT,      tiny,              1,    ahead(inf),      inf),
    Strategy(do.canonicity,        INPUT,      always,            5,    ahead(50),       1),
    Strategy(do.opposite_order,    INPUT,      always,            1,    after(40),       1),
    Strategy(do.cutting_planes,    INPUT,      always,            0.5,  after(20),       0.2),
    Strategy(do.clause_weighting,  INPUT,      always,            0.5,  after(10),       0.2),
    Strategy(do.lex_leaders,       INPUT,      always,            1,    after(100),      inf),
)
BRANCH = (
    Strategy(do.symmetry_fixing,   INPUT,      always,            1,    ahead(inf),      inf),
    Strategy(do.lex_leaders,       INPUT,      always,            1,    after(0),        inf),
    Strategy(do.lex_leaders,       FIXED,      new,               1,    after(0),        inf),
    *(row._replace(on=INPUT, when=beyond_dsr) for row in AUTO if row.when is untested),
    *(row for row in AUTO if row.when is large_group),
    AUTO[-1]._replace(when=distributed),
)
# fmt: on
