"""A formula with lex-leader clauses, for an order and generators that follow its structure."""

from __future__ import annotations

from functools import partial
from itertools import combinations
from math import comb, inf
from typing import TYPE_CHECKING, NamedTuple

from symssc._backends.run import Run
from symssc._kernel import LongClauses
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer, negated
from symssc._symmetry.breaking.lex_leader import some_products, with_lex_leaders
from symssc._symmetry.breaking.ordering import adjacent_generators
from symssc._terms.switches import is_on
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, limited

if TYPE_CHECKING:
    from symssc._search.canonicity import Tester
    from symssc._symmetry.structure import Structure

# Exclusions grow with the square of a clause's length.
_LONGEST_CHOICE = 32
# A formula whose cliques take longer to list is too large for implied equalities to decide it.
_EQUALITIES_WORK = 300 * MILLISECOND


class Leaders(NamedTuple):
    reduction: Reduction
    order: list[int]
    # For a propagator with the same order.
    structure: Structure | None = None
    tester: Tester | None = None
    longs: LongClauses | None = None


def strong_lex_leaders(reduction: Reduction, run: Run, room: float = inf) -> Task[Leaders]:
    """For any group. Each of the three kinds of clause is kept to about `room`."""
    run.progress("branch")
    broken = single = _with_single_choices(reduction, room)
    order, group = yield from adjacent_generators(joined(single.system), run.options.seed)
    if len(group):
        others = some_products(group)
        cnf, step = with_lex_leaders(single.cnf, group, order, room, others)
        yield PYTHON_STEP * (group.size + sum(map(len, others)) // 8 + cnf.size - single.cnf.size)
        broken = single.then(cnf, [step], engine="branch", linear=single.linear)
    equal = yield from _with_equalities(broken, single, room)
    return Leaders(reduction if equal is single else equal, order)


def structured_leaders(
    reduction: Reduction,
    run: Run,
    structure: Structure,
    longs: LongClauses | None = None,
    *,
    every_orbit: bool = False,
) -> Task[Leaders]:
    """With `every_orbit`, each keeps its best model."""
    from symssc._symmetry.breaking.canonical import with_structure

    run.progress("branch")
    if longs is None:
        longs = LongClauses(reduction.cnf, structure.order)
        yield longs.work
    single = reduction if every_orbit else _with_single_choices(reduction, inf)
    broken, tester = with_structure(single, structure, run.numbering)
    yield PYTHON_STEP * (sum(map(len, tester.table)) // 2 + broken.cnf.size - single.cnf.size)
    if not every_orbit:
        broken = yield from _with_equalities(broken, single, inf)
    return Leaders(broken, structure.order, structure, tester, longs)


def better_leaders(
    reduction: Reduction, run: Run, structure: Structure, *, every_orbit: bool = False
) -> Task[Leaders]:
    """A graph's first vertex can have the greatest degree or the least.

    Either can be 20 times as fast. Mostly it is the one for which the test finds more, but with
    sums it is the first.
    """
    from symssc._search.canonicity import Listing, clauses_a_decision

    def promise(leaders: Leaders) -> Task[float]:
        assert leaders.tester
        listing = Listing(list(map(abs, structure.order)), [], reduction.cnf.variables, True)
        tester = leaders.tester._replace(listing=listing if every_orbit else None)
        return clauses_a_decision(leaders.reduction, tester, leaders.longs, run)

    leaders = partial(structured_leaders, reduction, run, every_orbit=every_orbit)
    first = yield from leaders(structure)
    is_probed = structure.has_rows and not reduction.linear and is_on("probing orders")
    if not (opposite := is_probed and structure.opposite()):
        return first
    if (found := (yield from promise(first))) == inf:
        return first
    second = yield from leaders(opposite, first.longs)
    return second if (yield from promise(second)) > found else first


def _with_equalities(broken: Reduction, single: Reduction, room: float) -> Task[Reduction]:
    """Implied equalities come last: some may be missed, and the rest are then not symmetric."""
    from symssc._cutting_planes.implied_equalities import implied_equalities, with_consequences

    found = yield from limited(implied_equalities(single.system), _EQUALITIES_WORK)
    size = sum(1 if c.is_clause else comb(len(c.literals), 2) for c in found or ())
    is_wanted = size <= room and is_on("implied equalities")
    return with_consequences(broken, found) if found and is_wanted else broken


def _with_single_choices(reduction: Reduction, room: float) -> Reduction:
    """Where one true literal of a clause is as good as several, say that only one is true.

    Those clauses are blocked. Without them a vertex could take all colours to look like a leader.
    """
    cnf, choices = reduction.cnf, joined(reduction.system).free_choices(_LONGEST_CHOICE)
    if not 0 < sum(comb(len(choice), 2) for choice in choices) <= room or not is_on(
        "single choices"
    ):
        return reduction

    def write(writer: Writer) -> None:
        for choice in choices:
            for pair in combinations(negated(choice), 2):
                writer.add(pair)

    return reduction.then(
        cnf.extended(cnf.variables, b"", choices), [write], linear=reduction.linear
    )
