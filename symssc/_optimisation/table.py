"""How the portfolio's table differs under a bound on the objective."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter

from symssc._portfolio import strategies
from symssc._portfolio.facts import Facts
from symssc._portfolio.table import FORK, RECOVERED, SIMPLIFIED, Strategy, after, modelled

# Most bounds that last are to be refuted, and then symmetry is what counts.
_KISSAT_BESIDE_SYMMETRY = 0.3
# A part is asked for its models too, and the local search outside does not see it.
_WEIGHTING_IN_PART = 3
_PART_BEFORE_A_BOUND = after(500, 900)


def symmetric_bound(facts: Facts) -> bool:
    return facts.has_thresholds or facts.is_symmetric


def plain_bound(facts: Facts) -> bool:
    return not symmetric_bound(facts)


def for_any_solution(rows: Sequence[Strategy]) -> list[Strategy]:
    """A part serves to refute, and a problem with an objective mostly has a solution."""
    return [
        row._replace(start=_PART_BEFORE_A_BOUND) if row.when is modelled else row for row in rows
    ]


def under_a_bound(rows: Sequence[Strategy]) -> Iterator[Strategy]:
    """One local search, one descent and one tree of LPs serve all bounds, outside the portfolio."""
    for row in rows:
        # The runs under different bounds share what they find, which a fork could not.
        row = row._replace(trait=None) if row.trait is FORK else row
        if row.search is strategies.kissat:
            yield row._replace(when=plain_bound)
            yield row._replace(when=symmetric_bound, share=_KISSAT_BESIDE_SYMMETRY, start=after(0))
        elif row.search is strategies.clause_weighting:
            yield row._replace(on=RECOVERED)
            yield row._replace(
                on=SIMPLIFIED, when=attrgetter("is_partial"), share=_WEIGHTING_IN_PART
            )
        elif row.search not in (strategies.branch_and_bound, strategies.lazy_clauses):
            yield row
