"""From a formula to the system of constraints that it encodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Sequence
from itertools import chain
from typing import NamedTuple

from symssc._kernel import Cnf, Split, likely_thresholds
from symssc._proofs.linear import renamed
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, uses_linear_rules
from symssc._recovery.domains import Domain, Kind, binary_domains, domains_of
from symssc._recovery.meaning import LONGEST_GUESS
from symssc._recovery.search import Encoding, Search
from symssc._terms.formula import clauses_of, pack, variables_of, with_literals
from symssc._terms.linear import Linear, System
from symssc._terms.switches import is_on
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# Any circuit has a few small blocks by chance. They must make up this share of the formula's
# variables or literals.
_WORTHWHILE = 0.1
# Encodings of sums are looked for if this share of the literals is in clauses.
_CLAUSAL_SHARE = 0.3
# More are the cells of encodings that were not recovered, which elimination would only garble.
_HELPERS_A_VALUE = 30
_NUMPY_IMPORT = 80 * MILLISECOND
# For one shape's guess, and for its proof: a quick round, so that a hard shape
# or a wrong split does not hold up the rest, and then a long one.
_BUDGETS = (40 * MILLISECOND, 1000 * MILLISECOND), (LONGEST_GUESS, 20_000 * MILLISECOND)


class Recovered(NamedTuple):
    """One encoding. Its clauses imply the constraints; the converse has only been sampled."""

    auxiliary: list[int]
    constraints: list[Linear]


class Recovery(NamedTuple):
    """Consequences of the formula: its other clauses, and a constraint or two an encoding.

    Variables of unit clauses may be gone too, with their values in `reduction.rest`.
    """

    reduction: Reduction
    source: System  # the formula, with the definitions of any new variables
    variables: int  # of the formula itself
    encodings: list[Recovered]
    integers: Sequence[dict[int, list[int]]] = ()  # for each value's literal, what it stands for


Recoveries = Generator[int | Recovery, None, None]


def recoveries(
    system: System, seed: int, on_progress: Callable[[float], object] = lambda _: None
) -> Recoveries:
    """Yields work, and recoveries that each hold more than the last.

    `on_progress` hears, as it grows, the share of the formula that seems to be encodings.
    """
    best = given = Recovery(Reduction.of_system(system), system, system.cnf.variables, [])
    is_clausal, is_halfway = system.cnf.size >= _CLAUSAL_SHARE * system.size, False
    binary = binary_domains(system.cnf) if is_clausal else []
    if binary := binary if binary and is_on("integers in binary") else []:
        on_progress(1)
    elif is_clausal:
        # Where there are integers, the sums alone would only keep the strategies busy.
        is_halfway = likely_thresholds(joined(system))[1] >= _WORTHWHILE / 2
        for event in _sums(system, seed, on_progress):
            best = best if isinstance(event, int) else event
            if isinstance(event, int) or not is_halfway:
                yield event
    if with_integers := (yield from _integers(best, binary, on_progress)):
        yield with_integers
    elif is_halfway and best is not given:
        yield best


def _sums(system: System, seed: int, on_progress: Callable[[float], object]) -> Recoveries:
    cnf, counted = system.cnf, set(variables_of(system.linear, ()))
    search = Search(cnf, seed, on_progress)
    handed_out = 0
    for guess_budget, proof_budget in _BUDGETS:
        found = yield from search.run(guess_budget)
        encodings = [each for each in found if counted.isdisjoint(each.auxiliary)]
        if _share(cnf, encodings) < _WORTHWHILE:
            continue
        for meaning in dict.fromkeys(encoding.meaning for encoding in encodings):
            yield from meaning.prove(proof_budget)
        proved = [encoding for encoding in encodings if encoding.meaning.is_proved]
        removed = sum(len(encoding.auxiliary) for encoding in proved)
        if removed > handed_out and _share(cnf, proved) >= _WORTHWHILE:
            handed_out = removed
            yield (yield from _recovery(system, search.split, proved))


def _integers(
    known: Recovery, binary: list[Domain], on_progress: Callable[[float], object]
) -> Task[Recovery | None]:
    given = known.reduction.system
    yield 6 * PYTHON_STEP * given.size  # beforehand, since most runs end before they can afford it
    clauses = list(clauses_of(given.cnf))
    domains = binary or domains_of(given.cnf, clauses, given.linear)
    uses = Counter(map(abs, chain(*clauses, *[each.literals for each in given.linear])))
    size = uses.total()
    shares = [sum([uses[abs(x)] for x in d.literals]) / size for d in domains]
    if sum(shares) < _WORTHWHILE / 2:
        return None
    values = sum(len(domain.literals) for domain in domains)
    indirect = sum(
        share for share, d in zip(shares, domains, strict=True) if d.kind is not Kind.DIRECT
    )
    on_progress(indirect)
    yield _NUMPY_IMPORT
    from symssc._recovery.components import tabulate
    from symssc._recovery.elimination import Tables
    from symssc._recovery.integers import Restatement

    tables = Tables(domains)
    clauses = yield from tabulate(clauses, set(variables_of(given.linear, ())), domains, tables)
    if len({abs(x) for clause in clauses for x in clause}) > _HELPERS_A_VALUE * values:
        return None
    yield from tables.read(chain(map(Linear.of_clause, clauses), given.linear))
    yield from tables.eliminate()
    if indirect < _WORTHWHILE / 2 and tables.eliminated < _WORTHWHILE * len(domains):
        return None
    restated = Restatement(given, domains, tables)
    yield from restated.build()
    cnf, linear = restated.system
    defined = known.source.cnf.extended(cnf.variables, pack(restated.definitions.clauses), [])
    steps = [*known.reduction.steps, uses_linear_rules, restated.write]
    reduction = Reduction(
        cnf, steps, known.reduction.rest.ljust(cnf.variables + 1, b"\0"), None, linear
    )
    source = known.source._replace(cnf=defined)
    return known._replace(reduction=reduction, source=source, integers=restated.integers)


def _share(cnf: Cnf, encodings: Sequence[Encoding]) -> float:
    variables = sum(len(encoding.auxiliary) for encoding in encodings)
    literals = sum(encoding.size for encoding in encodings)
    return min(max(variables / max(cnf.variables, 1), literals / max(cnf.size, 1)), 1)


def _recovery(given: System, split: Split, encodings: Sequence[Encoding]) -> Task[Recovery]:
    cnf = given.cnf
    steps: list[Step] = [uses_linear_rules]
    recovered = []
    for encoding in encodings:
        meaning, names = encoding.meaning, encoding.names
        steps += [proof(names, cnf.variables) for proof in meaning.proofs.values()]
        claims = [*meaning.claims, *[Linear.of_clause([x]) for x in meaning.fixed]]
        recovered.append(Recovered(encoding.auxiliary, [renamed(c, names) for c in claims]))
    constraints = list(dict.fromkeys(c for each in recovered for c in each.constraints))
    linear = list(dict.fromkeys([*[c for c in constraints if not c.is_clause], *given.linear]))
    rest = split.without([v for each in recovered for v in each.auxiliary])
    clauses = [*_not_implied(rest, linear), *[c.literals for c in constraints if c.is_clause]]
    counted = set(variables_of(given.linear, ()))
    clauses += [[unit] for unit in split.units() if abs(unit) in counted]
    system = System(Cnf(cnf.variables, pack(clauses)), linear)
    steps.append(lambda writer: writer.linear.restate(system))
    yield split.take_work() + 4 * PYTHON_STEP * (len(rest) + sum(len(c.weights) for c in linear))
    values = with_literals(bytes(cnf.variables + 1), split.units())
    reduction = Reduction(system.cnf, steps, values, None, linear)
    return Recovery(reduction, given, cnf.variables, recovered)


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
