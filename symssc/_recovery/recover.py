"""From a formula to the system of constraints that it encodes."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple

from symssc._kernel import Cnf, Split
from symssc._proofs.linear import renamed
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, uses_linear_rules
from symssc._recovery.meaning import LONGEST_GUESS
from symssc._recovery.search import Encoding, Search
from symssc._terms.formula import clauses_of, pack, with_literals
from symssc._terms.linear import Linear, System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# Any circuit has a few small blocks by chance. They must make up this share of the formula's
# variables or literals.
_WORTHWHILE = 0.1
# For one shape's guess, and for its proof: a quick round, so that a hard shape
# or a wrong split does not hold up the rest, and then a long one.
_BUDGETS = (40 * MILLISECOND, 1000 * MILLISECOND), (LONGEST_GUESS, 20_000 * MILLISECOND)


class Recovered(NamedTuple):
    """One encoding. Its clauses imply the constraints; the converse has only been sampled."""

    auxiliary: list[int]
    constraints: list[Linear]


class Recovery(NamedTuple):
    """Consequences of the formula: its other clauses, and a constraint or two an encoding.

    Variables of unit clauses are gone too, with their values in `reduction.rest`.
    """

    reduction: Reduction
    encodings: list[Recovered]
    share: float  # of the formula's variables or literals, whichever is more, that were encodings


def recoveries(
    cnf: Cnf, seed: int, on_progress: Callable[[float], object] = lambda _: None
) -> Generator[int | Recovery, None, None]:
    """Yields work, and recoveries that each hold more than the last.

    `on_progress` hears, as it grows, the share of the literals that seem to be encodings.
    """
    search = Search(cnf, seed, on_progress)
    handed_out = 0
    for guess_budget, proof_budget in _BUDGETS:
        encodings = yield from search.run(guess_budget)
        if _share(cnf, encodings) < _WORTHWHILE:
            continue
        for meaning in dict.fromkeys(encoding.meaning for encoding in encodings):
            yield from meaning.prove(proof_budget)
        proved = [encoding for encoding in encodings if encoding.meaning.is_proved]
        removed = sum(len(encoding.auxiliary) for encoding in proved)
        if removed > handed_out and _share(cnf, proved) >= _WORTHWHILE:
            handed_out = removed
            yield (yield from _recovery(cnf, search.split, proved))


def _share(cnf: Cnf, encodings: Sequence[Encoding]) -> float:
    variables = sum(len(encoding.auxiliary) for encoding in encodings)
    literals = sum(encoding.size for encoding in encodings)
    return min(max(variables / max(cnf.variables, 1), literals / max(cnf.size, 1)), 1)


def _recovery(cnf: Cnf, split: Split, encodings: Sequence[Encoding]) -> Task[Recovery]:
    steps: list[Step] = [uses_linear_rules]
    recovered = []
    for encoding in encodings:
        meaning, names = encoding.meaning, encoding.names
        steps += [proof(names, cnf.variables) for proof in meaning.proofs.values()]
        claims = [*meaning.claims, *[Linear.of_clause([x]) for x in meaning.fixed]]
        recovered.append(Recovered(encoding.auxiliary, [renamed(c, names) for c in claims]))
    constraints = list(dict.fromkeys(c for each in recovered for c in each.constraints))
    linear = [constraint for constraint in constraints if not constraint.is_clause]
    rest = split.without([v for each in recovered for v in each.auxiliary])
    clauses = [*_not_implied(rest, linear), *[c.literals for c in constraints if c.is_clause]]
    system = System(Cnf(cnf.variables, pack(clauses)), linear)
    steps.append(lambda writer: writer.linear.restate(system))
    yield split.take_work() + 4 * PYTHON_STEP * (len(rest) + sum(len(c.weights) for c in linear))
    values = with_literals(bytes(cnf.variables + 1), split.units())
    reduction = Reduction(system.cnf, steps, values, None, linear)
    return Recovery(reduction, recovered, _share(cnf, encodings))


def _not_implied(cnf: Cnf, linear: Sequence[Linear]) -> list[list[int]]:
    """An encoding's clauses over its inputs alone would break the symmetry if they stayed."""
    holding: dict[int, list[tuple[dict[int, int], int]]] = {}
    for constraint in linear:
        entry = dict(zip(constraint.literals, constraint.weights, strict=True)), constraint.slack
        for literal in constraint.literals:
            holding.setdefault(literal, []).append(entry)

    def is_implied(clause: list[int]) -> bool:
        return any(
            all(map(weights.__contains__, clause)) and sum(map(weights.__getitem__, clause)) > slack
            for weights, slack in holding.get(clause[0], ())
        )

    return [clause for clause in clauses_of(cnf) if not clause or not is_implied(clause)]
