"""Migrates a checkpoint of format 1, which holds only a digest of the formula that was split.

The formulas that its releases could arrive at are derived again, with their numbers, until one has
that digest.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack
from hashlib import sha256
from typing import Any
from unittest.mock import patch

from symssc._backends.checkpoint import Checkpoint
from symssc._backends.run import Run
from symssc._encodings.clauses import as_clauses
from symssc._kernel import retune
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._search.local_search import descend
from symssc._symmetry.breaking.fixing import simplified, symmetry_fixing
from symssc._symmetry.breaking.lex_leader import with_lex_leaders
from symssc._symmetry.detection import Symmetries
from symssc._terms.work import finish

_NUMBERS: dict[str, dict[str, Any]] = {
    "_encodings.choice": {
        "_DIRECT_CLAUSES": 3,
        "_LONGEST_CHAIN": 200,
        "_COUNTER_CLAUSES": 2_000_000,
        "_LARGEST_COUNTER": 200_000,
        "_SMALL_COUNTER": 40,
    },
    "_symmetry.breaking.cliques": {
        "_CLIQUE_CLAUSES": 10_000,
        "_CLIQUE_LITERALS": 200_000,
        "_CLIQUE_BUDGET": 4_000_000,
    },
    "_symmetry.breaking.gadgets": {
        "_GADGET_VARIABLES": 8,
        "_GADGET_FREE": 2,
        "_GADGET_MOVES": 6,
        "_TWIN_DENSITY": 100,
        "_SAMPLED_TWINS": 8,
    },
    "_symmetry.breaking.lex_leader": {"_LEX_POSITIONS": 50},
    "_symmetry.detection": {"_DETECTION_WORK": 20_000_000, "_DETECTION_PASSES": 300},
    "_xor.elimination": {"_XOR_OPERATIONS": 3_000_000, "_XOR_VARIABLES": 60_000},
}
_KERNEL_NUMBERS = {
    "kSmallestAtMostOne": 4,
    "kAtMostOneEffort": 8,
    "kLongestXor": 24,
    "kMostPartners": 100,
    "kSubsumptionEffort": 20,
    "kWidestHyperedge": 16,
    "kDeadEndLimit": 200,
    "kMaxTwinVariables": 4096,
}
# The split was of one small component that a walk had left falsified, and walks differ.
_COMPONENTS = 4


def formula_with_digest(start: Reduction, run: Run, checkpoint: Checkpoint) -> Reduction:
    with ExitStack() as stack:
        for module, numbers in _NUMBERS.items():
            stack.enter_context(patch.multiple(f"symssc.{module}", **numbers))
        for name, number in _KERNEL_NUMBERS.items():
            stack.callback(retune, name, retune(name, number))
        for each in _candidates(finish(as_clauses(start)), run):
            if sha256(each.cnf.packed()).hexdigest() == checkpoint.old_digest:
                return each
    raise checkpoint.refusal("the formula that the checkpoint's cubes belong to cannot be found")


def _candidates(start: Reduction, run: Run) -> Iterator[Reduction]:
    yield start
    if run.options.engine == "branch":
        yield from _broken(start, run)
    elif not isinstance(simple := simplified(start, gadgets=run.options.symmetry), Answer):
        yield simple
        point = descend(simple.cnf, run.options.seed).best()
        rest = simple.cnf.overlay(point, simple.rest)
        for part in simple.cnf.falsified_components(point, _COMPONENTS):
            yield from _broken(simple._replace(cnf=part, rest=rest), run)
        yield from _broken(simple, run)


def _broken(reduction: Reduction, run: Run) -> Iterator[Reduction]:
    if not isinstance(fixed := finish(symmetry_fixing(reduction, run)), Answer):
        yield _with_leaders(*fixed)
        if not isinstance(weak := finish(symmetry_fixing(fixed[0], run, fixed[1])), Answer):
            yield weak[0] if run.options.plain_dsr else _with_leaders(*weak)


def _with_leaders(reduction: Reduction, symmetries: Symmetries) -> Reduction:
    if not len(symmetries.group):
        return reduction
    cnf, step = with_lex_leaders(reduction.cnf, symmetries.group, symmetries.literal_order)
    return reduction.then(cnf, [step], engine="branch", linear=reduction.linear)
