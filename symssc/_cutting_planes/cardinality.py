"""A cardinality constraint follows from the clauses that state it subset by subset.

Cliques are the case of pairs. The proof adds one literal at a time: if the earlier ones have
b true, and b + 1 unless the new one is true, then b times the first plus the second, divided by
b + 1, says that b + 1 of all are true.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from symssc._cutting_planes.facts import Fact
from symssc._kernel import Propagator
from symssc._proofs.linear import Cut
from symssc._proofs.steps import Writer
from symssc._terms.linear import Linear


def few_false(literals: Sequence[int], most: int, probed: Propagator | None = None) -> Fact:
    """Requires that any `most` false literals propagate all others.

    For a clique found by probing, it is enough that one of each pair propagates the other.
    """
    ordered = tuple(sorted(literals, key=abs))
    if len(ordered) == most + 1:
        return Fact(Cut.clause(ordered))
    constraint = Linear((1,) * len(ordered), ordered, len(ordered) - most)
    return Fact(Cut.known(constraint), partial(_write, ordered, most, probed))


def _write(literals: Sequence[int], most: int, probed: Propagator | None, writer: Writer) -> None:
    if probed:
        root = probed.level
        for index, literal in enumerate(literals):
            if probed.assign([-literal]):
                true = set(probed.trail()[root:])
                for earlier in literals[:index]:
                    if earlier not in true:
                        writer.add([literal, earlier])
            probed.undo(root)
    _unless(literals, most, [], writer)


def _unless(literals: Sequence[int], most: int, guards: list[int], writer: Writer) -> Linear:
    """Add that at most so many literals are false, unless a guard is true."""
    bound = len(literals) - most
    terms = [*((1, x) for x in literals), *((bound, guard) for guard in guards)]
    goal = Linear.at_least(terms, bound)
    if not most or bound == 1:
        return writer.linear.implied(goal)
    cut = Cut(goal, [])
    for true, index in enumerate(range(most, len(literals))):
        more = _unless(literals[:index], most - 1, [literals[index], *guards], writer)
        cut.words.extend([f"*{true}", more, "+", f"/{true + 1}"] if true else [more])
    return writer.linear.derive(cut)
