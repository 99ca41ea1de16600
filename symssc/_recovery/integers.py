"""Restates a formula over one literal for each value of its integers, and proves the result.

An order encoding hides that the values are interchangeable, and one literal a value shows it again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, product
from typing import NamedTuple

import numpy as np

from symssc._cutting_planes.cardinality import few_false
from symssc._encodings.tables import LONGEST_PAIRWISE, Allowed, table_clauses
from symssc._kernel import Cnf, Propagator
from symssc._proofs.definitions import Definitions
from symssc._proofs.linear import Cut
from symssc._proofs.steps import Writer, negated
from symssc._recovery.components import is_refuted
from symssc._recovery.domains import Domain, Kind
from symssc._recovery.elimination import Tables
from symssc._terms.formula import pack
from symssc._terms.linear import Linear, System
from symssc._terms.systems import joined
from symssc._terms.work import PYTHON_STEP, Task

# In a certificate the empty clause would end all that follows.
_CONFLICT = [[1], [-1]]


class _Claim(NamedTuple):
    """A clause that follows by propagation once these variables have values."""

    clause: list[int]
    cases: Sequence[int]


class _Rewritten(NamedTuple):
    old: Linear
    new: Linear
    links: list[tuple[int, list[int]]]  # each weight, with the clause that replaces its literal
    offsets: list[tuple[int, int]]  # multiples of a variable's at-most-one constraint


class Restatement:
    """`system` follows from the given one, once `write` has added the definitions."""

    system: System

    def __init__(self, given: System, domains: Sequence[Domain], tables: Tables) -> None:
        self._given, self._domains, self._tables = given, domains, tables
        self.definitions = Definitions(given.cnf.variables)
        define = self.definitions.all_of
        self._values = [[define(*c) if len(c) > 1 else c[0] for c in d.cubes] for d in domains]
        self._live: dict[int, list[int]] = {}  # by variable, once it is used
        self._cubes = {
            literal: cube
            for domain, literals in zip(domains, self._values, strict=True)
            for literal, cube in zip(literals, domain.cubes, strict=True)
        }
        self._halves = list(map(_bisecting, domains))
        self._first: list[_Claim] = []
        self._claims: list[_Claim] = []
        self._links: dict[int, tuple[int, list[int], list[int]]] = {}
        self._rewritten: list[_Rewritten] = []

    @property
    def integers(self) -> list[dict[int, list[int]]]:
        """Those that remain. For each value its literal, and the given literals that say it."""
        variables = sorted((variable for variable in self._live if variable < 0), reverse=True)
        return [{x: self._cubes[x] for x in self._live[variable]} for variable in variables]

    def _literals(self, variable: int) -> list[int]:
        return self._values[~variable] if variable < 0 else [-variable, variable]

    def _possible(self, variable: int) -> list[int]:
        if variable not in self._live:
            pairs = zip(self._literals(variable), self._tables.live(variable), strict=True)
            self._live[variable] = [literal for literal, is_live in pairs if is_live]
        return self._live[variable]

    def build(self) -> Task[None]:
        tables, clauses, linear = self._tables, [], []
        for variable, value, table in tables.removals:
            self._first.append(
                _Claim([-self._literals(variable)[value]], table.scope + table.hidden)
            )
        for variable, (argument, values, hidden) in tables.functions.items():
            pairs = zip(self._literals(argument), values.tolist(), strict=True)
            for literal, value in pairs if variable < 0 else ():
                self._first.append(_Claim([-literal, self._literals(variable)[value]], hidden))
        if (empty := tables.empty) is not None:
            self._first.append(_Claim([], empty.scope + empty.hidden))
            self.system = System(Cnf(self.definitions.variables, pack(_CONFLICT)))
            return
        for scope, allowed, hidden in tables.tables.values():
            allowed = allowed[np.ix_(*map(tables.live, scope))]
            axes = list(map(self._possible, scope))
            cover = table_clauses(allowed, axes)
            claims = cover if len(scope) != 3 else _by_function(cover, allowed, axes)
            self._claims += [_Claim(clause, scope + hidden) for clause in claims]
            clauses += cover
            yield (PYTHON_STEP * (200 + 10 * len(cover)) + allowed.size)
        for constraint in tables.long:
            self._rewritten.append(self._rewrite(constraint))
            linear.append(self._rewritten[-1].new)
            yield (PYTHON_STEP * sum([40 + 3 * len(c) for _, c in self._rewritten[-1].links]))
        for variable, literals in self._live.items():
            if variable < 0 or len(literals) == 1:
                clauses.append(literals)
                linear.append(Linear.at_most([(1, literal) for literal in literals], 1))
                self._claims.append(_Claim(literals, [variable]))
        kept = []
        for constraint in dict.fromkeys(c for c in linear if c.bound > 0):
            literals = list(constraint.literals)
            if constraint.is_clause:
                clauses += [literals] if literals else _CONFLICT
            elif len(literals) <= LONGEST_PAIRWISE and constraint.is_at_most_one:
                clauses += map(list, combinations(literals, 2))
            else:
                kept.append(constraint)
        self.system = System(Cnf(self.definitions.variables, pack(clauses)), kept)

    def _link(self, literal: int) -> tuple[int, list[int], list[int]]:
        """Its variable, the values that make it true, and any clause that is needed to say so."""
        if literal not in self._links:
            variable, truth, hidden = self._tables.meaning(literal)
            is_true = truth[self._tables.live(variable)].tolist()
            true = [x for x, holds in zip(self._possible(variable), is_true, strict=True) if holds]
            clause = [] if true == [literal] else [-literal, *true]
            if clause:
                self._claims.append(_Claim(clause, (variable, *hidden)))
            self._links[literal] = variable, true, clause
        return self._links[literal]

    def _rewrite(self, constraint: Linear) -> _Rewritten:
        """A variable's most frequent contribution counts as 0, which leaves the fewest terms."""
        sums: dict[int, dict[int, int]] = {}
        links, offsets, terms, bound = [], [], [], constraint.bound
        for weight, literal in constraint.terms:
            variable, true, clause = self._link(literal)
            links.append((weight, clause))
            weights = sums.setdefault(variable, dict.fromkeys(self._possible(variable), 0))
            for value in true:
                weights[value] += weight
        for variable, weights in sums.items():
            counts = Counter(weights.values())
            base = min(counts, key=lambda weight: (-counts[weight], weight))
            if constraint.is_clause and counts[0] > 1:
                base = 0
            terms += [(weight - base, value) for value, weight in weights.items()]
            bound -= base
            if base and (variable < 0 or len(weights) == 1):
                offsets.append((base, variable))
        new = Cut.known(Linear.at_least(terms, bound))
        return _Rewritten(
            constraint,
            (new.saturated() if constraint.is_clause else new).constraint,
            links,
            offsets,
        )

    def write(self, writer: Writer) -> None:
        for clause in self.definitions.clauses:
            writer.add(clause)
        # With the functions as lemmas, the steps after them need not repeat their cases.
        known = self._prove(self._first, self.definitions.clauses, writer)
        self._prove(self._claims, known, writer)
        exclusive = {
            v: _at_most_one(xs, writer) for v, xs in self._live.items() if v < 0 or len(xs) == 1
        }
        for old, new, links, offsets in self._rewritten:
            if new != old and new.bound > 0:
                parts = [(1, Cut.clause(old.literals) if old.is_clause else Cut.known(old))]
                parts += [(weight, Cut.clause(clause)) for weight, clause in links if clause]
                cut = Cut.total([*parts, *[(base, exclusive[v]) for base, v in offsets]])
                writer.linear.derive(cut.saturated() if old.is_clause else cut, new)
        writer.linear.restate(self.system)

    def _prove(
        self, claims: list[_Claim], known: list[list[int]], writer: Writer
    ) -> list[list[int]]:
        cnf = self._given.cnf.extended(self.definitions.variables, pack(known), [])
        state = Propagator(joined(self._given._replace(cnf=cnf)))
        for shared, run in _runs(claims):
            root = state.level
            is_open, level = state.assign(negated(shared)), state.level
            for clause, cases in run:
                if is_open and state.assign(negated(clause)):
                    is_refuted(state, clause, self._splits(clause, cases), writer.add)
                writer.add(clause)
                state.undo(level)
            state.undo(root)
            if len(clause) == 1:
                state.assign(clause)
        return [*known, *[claim.clause for claim in claims]]

    def _splits(self, clause: list[int], variables: Sequence[int]) -> list[int]:
        """A sum of thresholds propagates little, but refutes a whole interval of values at once."""
        splits = [x for literal in clause for x in self._cubes.get(literal, ())]
        for variable in variables:
            splits += self._halves[~variable] if variable < 0 else [variable]
        return splits


def _runs(claims: Sequence[_Claim]) -> Iterator[tuple[list[int], list[_Claim]]]:
    """Units in their order, then the claims that share a frequent literal, which is set once."""
    counts = Counter(chain.from_iterable(claim.clause for claim in claims))
    runs: dict[int, list[_Claim]] = {}
    for claim in claims:
        if claim.clause[1:]:
            runs.setdefault(max(claim.clause, key=counts.__getitem__), []).append(claim)
        else:
            yield [], [claim]
    yield from (([literal], run) for literal, run in runs.items())


def _by_function(
    cover: list[list[int]], allowed: Allowed, literals: list[list[int]]
) -> list[list[int]]:
    """If one of three variables is a function of the others, most clauses follow from saying so."""
    for axis, values in enumerate(literals):
        if allowed.size < len(cover) * len(values) and allowed.sum(axis).max() == 1:
            lines = np.moveaxis(allowed, axis, -1).reshape(-1, len(values))
            pairs = product(*literals[:axis], *literals[axis + 1 :])
            results = ([values[line.argmax()]] * int(line.any()) for line in lines)
            claims = [[-a, -b, *result] for (a, b), result in zip(pairs, results, strict=True)]
            premises = {-literal for each in literals for literal in each}
            return claims + [clause for clause in cover if len(premises.intersection(clause)) < 2]
    return cover


def _bisecting(domain: Domain) -> list[int]:
    """The thresholds, those first that cut the longest intervals."""
    places = sorted(range(1, len(domain.literals) + 1), key=lambda at: -(at & -at))
    is_order = domain.kind is Kind.ORDER
    return [domain.literals[at - 1] for at in places] if is_order else domain.literals


def _at_most_one(literals: list[int], writer: Writer) -> Cut:
    if len(literals) == 1:
        return Cut.axiom(-literals[0])
    fact = few_false(negated(literals), 1)
    if fact.step:
        fact.step(writer)
    return fact.cut
