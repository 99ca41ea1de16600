"""Internal symmetry (Heule and Walsh): the search for a model that a symmetry maps to itself.

Extremal colourings and designs often have one. The variables of each cycle then agree, which leaves
a far smaller search. Its failure says nothing about the formula, so this never refutes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import gcd
from random import Random

from symssc._backends.run import Run
from symssc._encodings.clauses import as_clauses
from symssc._kernel import Group
from symssc._proofs.answer import Attempt
from symssc._proofs.reduction import Reduction
from symssc._search.resolution import resolution
from symssc._symmetry.detection import Symmetries
from symssc._terms.formula import pack
from symssc._terms.linear import System
from symssc._terms.permutations import cycles, packed, unpacked
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, limited

# In a larger group, a random element has hardly ever fixed a model.
_MOST_BITS = 8
# Random elements to draw. A small group's few kinds of element all turn up among these.
_DRAWS = 40
# Each symmetry first gets this long, and those still open twice as long in each further round.
_FIRST_WORK = 20 * MILLISECOND
_ROUNDS = 6
# A symmetry that leaves a greater share of the variables free makes the search little easier.
_MOST_FREE = 0.7

_Cycles = list[list[int]]


def symmetric_models(system: System, symmetries: Symmetries, run: Run) -> Attempt:
    group, _, bits = symmetries
    if not len(group) or bits > _MOST_BITS:
        return None
    waiting = yield from _candidates(group, Random(run.options.seed))
    clauses = yield from as_clauses(Reduction.of_system(system))
    for turn in range(_ROUNDS):
        undecided = []
        for symmetry in waiting:
            pairs = [pair for cycle in symmetry for pair in pairwise(cycle)]
            equal = pack(clause for x, y in pairs for clause in ([x, -y], [-x, y]))
            fixed = clauses.cnf.extended(clauses.cnf.variables, equal, [])
            answer = yield from limited(resolution(fixed, run), _FIRST_WORK << turn)
            if answer is None:
                undecided.append(symmetry)
            elif answer.model is not None:
                return clauses.lift(answer)
            yield 40 * fixed.size
        waiting = undecided
    return None


def _candidates(group: Group, random: Random) -> Task[list[_Cycles]]:
    """One symmetry for each pattern of cycle lengths, those that leave fewest variables first."""
    generators = list(map(unpacked, group.generators()))
    moved = {variable for generator in generators for variable in generator}
    images = {variable: variable for variable in moved}
    found: dict[tuple[tuple[int, int], ...], _Cycles] = {}
    for _ in range(_DRAWS):
        sources = {abs(image): variable for variable, image in images.items()}
        for generator in random.choices(generators, k=2 * len(generators) + random.randrange(2)):
            for variable, image in [(sources[v], image) for v, image in generator.items()]:
                images[variable] = image if images[variable] > 0 else -image
                sources[abs(image)] = variable
        for power in _powers(cycles(packed(images))):
            found.setdefault(tuple(sorted(Counter(map(len, power)).items())), power)
        yield 4 * PYTHON_STEP * (group.size + 4 * len(moved))

    def free(symmetry: _Cycles) -> int:
        return len(moved) - sum(len(cycle) - 1 for cycle in symmetry)

    return sorted((s for s in found.values() if free(s) <= _MOST_FREE * len(moved)), key=free)


def _powers(symmetry: _Cycles) -> Iterator[_Cycles]:
    """Itself and its powers to its cycle lengths, unless they take a literal to its complement."""
    for exponent in sorted({1, *map(len, symmetry)}):
        power: _Cycles = []
        for cycle in symmetry:
            step = gcd(exponent, len(cycle))
            power += (cycle[i::step] for i in range(step) if step < len(cycle))
        if all(len(set(map(abs, cycle))) == len(cycle) for cycle in power):
            yield power
