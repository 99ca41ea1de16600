"""What `auto` does. docs/engines.md mirrors this table, and a test holds the two together."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from symssc._schedule import strategies as do
from symssc._schedule.facts import Facts, Stage
from symssc._terms.work import Task

INPUT, SIMPLIFIED, ENCODED, RECOVERED, SETTLED = Stage
UNBROKEN = SIMPLIFIED | RECOVERED
REDUCED = UNBROKEN | SETTLED
# A smaller group is broken in one way only, since a second would cost more than it saves.
_BITS_FOR_RIVALS = 6


class Row(NamedTuple):
    search: Callable[[Facts], Task[do.Outcome]]
    on: Stage
    when: Callable[[Facts], bool]
    share: float  # relative to Kissat's
    head_start: tuple[float, float]  # milliseconds, plus passes over the formula
    patience: float  # seconds without progress after which the share has halved

    @property
    def name(self) -> str:
        return self.search.__name__.replace("_", " ")


def always(facts: Facts) -> bool:
    return True


def clauses_only(facts: Facts) -> bool:
    return not facts.system.linear


def may_be_encoded(facts: Facts) -> bool:
    return new(facts) and clauses_only(facts) and not facts.run.options.plain_dsr


def new(facts: Facts) -> bool:
    return facts.is_new and facts.run.options.symmetry


def ample_symmetry(facts: Facts) -> bool:
    return facts.symmetry == "ample" or (facts.is_reshaped and facts.stage is not SETTLED)


def new_and_symmetric(facts: Facts) -> bool:
    return facts.is_new and facts.symmetry == "ample" and not facts.run.options.plain_dsr


def slight_symmetry(facts: Facts) -> bool:
    return facts.symmetry == "slight" and not ample_symmetry(facts)


def little_symmetry(facts: Facts) -> bool:
    return new(facts) and not ample_symmetry(facts)


def unbroken(facts: Facts) -> bool:
    """Each formula gets its lex-leader clauses once, forced steps or not."""
    if facts.stage is not SETTLED:
        return ample_symmetry(facts)
    return facts.is_new or not (facts.parent and ample_symmetry(facts.parent))


def large_group(facts: Facts) -> bool:
    return facts.symmetries is not None and facts.symmetries.bits >= _BITS_FOR_RIVALS


def no_symmetry_left(facts: Facts) -> bool:
    return facts.stage is SETTLED or (facts.stage is SIMPLIFIED and not ample_symmetry(facts))


def distributed(facts: Facts) -> bool:
    run = facts.run
    return run.parallel or run.checkpoint is not None


# fmt: off
AUTO = (
    #   search             on          when               share head start  patience
    Row(do.simplify,       INPUT,      always,            1,    (inf, 0),   inf),
    Row(do.orbits,         REDUCED,    new_and_symmetric, 0.2,  (10, 400),  0.1),
    Row(do.walk,           SIMPLIFIED, clauses_only,      0.2,  (2, 0),     0.1),
    Row(do.forced_steps,   UNBROKEN,   ample_symmetry,    3,    (50, 400),  2),
    Row(do.kissat,         INPUT,      always,            1,    (60, 0),    inf),
    Row(do.find_encodings, INPUT,      may_be_encoded,    0.04, (10, 10),   inf),
    Row(do.recover,        ENCODED,    always,            2,    (50, 0),    1),
    Row(do.parities,       REDUCED,    new,               0.2,  (10, 0),    0.2),
    Row(do.counting,       REDUCED,    new,               0.6,  (40, 0),    0.5),
    Row(do.weighting,      UNBROKEN,   always,            0.4,  (0, 0),     1),
    Row(do.fixed_models,   UNBROKEN,   new_and_symmetric, 0.5,  (0, 0),     3),
    Row(do.hard_parts,     SIMPLIFIED, little_symmetry,   0.1,  (0, 0),     inf),
    Row(do.long_shot,      UNBROKEN,   slight_symmetry,   0.2,  (0, 0),     2),
    Row(do.lex_leaders,    REDUCED,    unbroken,          1.2,  (100, 0),   inf),
    Row(do.cubes,          REDUCED,    no_symmetry_left,  1,    (0, 0),     inf),
    Row(do.weak_steps,     SETTLED,    large_group,       0.3,  (0, 0),     1),
    Row(do.tree,           SETTLED,    large_group,       0.15, (0, 0),     1),
    Row(do.workers,        INPUT,      distributed,       8,    (0, 0),     inf),
)
BRANCH = (
    Row(do.forced_steps,   INPUT,      always,            3,    (inf, 0),   inf),
    Row(do.lex_leaders,    INPUT,      always,            1.5,  (0, 0),     inf),
    Row(do.lex_leaders,    SETTLED,    new,               1.5,  (0, 0),     inf),
    *(row for row in AUTO if row.search in (do.weak_steps, do.tree, do.workers)),
)
# fmt: on
