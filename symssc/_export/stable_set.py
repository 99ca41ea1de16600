"""A stable set as an induction on the distance to a model. docs/soundness.md has the argument.

It works on new variables, so the rest of the formula need not be symmetric:

    b0      the block's claim is false: its cube holds a model
    a1 ...  a copy of that model, which satisfies the transport clauses and their images
    y1 ...  a cluster is selected
    p1 ...  a point of that cluster
    z1 ...  true wherever the model and the point differ; the order counts them
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from symssc._checker.lines import negated, number_lists
from symssc._export.clusters import Block, Cluster, StableSet
from symssc._export.descent import OPEN, descend_by_flips, descend_by_symmetry, inside
from symssc._export.images import Images, permuted
from symssc._export.text import at_least, clause, making_true, name
from symssc._export_kernel import Proof, Transcriber
from symssc._kernel import Cnf, clause_orbits
from symssc._terms.formula import clauses_of, pack
from symssc._terms.linear import Linear
from symssc._terms.permutations import packed

# A symmetric part may have millions of clauses, so they are written this many at a time.
_BATCH = 4096


def stable_set(
    transcriber: Transcriber, opening: bytes, lines: Iterable[tuple[bytes, bytes]]
) -> None:
    (cube,) = number_lists(opening, 1)
    block, proof = Block(transcriber, lines), transcriber.proof
    if not set(cube).isdisjoint(negated(cube)):
        return
    transcriber.secure_facts()
    helpers: list[int] = []
    # With a conflict in the cube, the checker has not looked at the transport clauses.
    if not transcriber.implies(negated(cube)) and all(
        cluster.transport for cluster in block.clusters
    ):
        block.clusters[:] = [_with_enough(transcriber, cluster, cube) for cluster in block.clusters]
        body = block.renumbered()
        helpers += _assume_model(transcriber, body, cube)
        proof.load_order([("1", name(-v, "z")) for v in range(1, len(body.names) + 1)])
        helpers += (descend_by_symmetry if body.permutations else descend_by_flips)(proof, body)
        proof.unload_order()
    transcriber.add(negated(cube), proof.rup(clause(*map(name, negated(cube)))))
    if not transcriber.contradictory:
        proof.delete(helpers)


def _with_enough(transcriber: Transcriber, cluster: Cluster, cube: list[int]) -> Cluster:
    """A constraint that does not give its transport clause alone does so once it is shortened."""
    source, transport = cluster.source, set(cluster.transport)
    if source and sum(w for w, x in source.terms if x not in transport) >= source.bound:
        return cluster._replace(
            source=Linear.at_least(*transcriber.shortened(source, negated(cube)))
        )
    return cluster


def _assume_model(transcriber: Transcriber, body: StableSet, cube: list[int]) -> Iterator[int]:
    """State what the new variables mean, and that a model in the cube makes `OPEN` true."""
    proof, variables = transcriber.proof, range(1, len(body.names) + 1)
    for v in variables:
        differing = [clause(name(v, "z"), name(x, "a"), name(-x, "p")) for x in (v, -v)]
        yield from proof.red_by(name(v, "z"), differing)
    selectors = [name(j, "y") for j in range(1, len(body.clusters) + 1)]
    for selector, cluster in zip(selectors, body.clusters, strict=True):
        yield _define(proof, f"~{selector}", inside(selector, cluster.cube, "p"))
    if body.permutations:
        at_most_one = at_least([(1, f"~{selector}") for selector in selectors], len(selectors) - 1)
        yield proof.keep(proof.red(at_most_one, dict.fromkeys(selectors, "0")))
    yield proof.red(clause(f"~{OPEN}", *selectors), {OPEN: "0"})
    yield from _copy_clauses(proof, body)

    outer = dict(enumerate(body.names, 1))
    copies = []
    for constraint in _linear_orbits(body):
        terms = [(weight, name(literal, "a")) for weight, literal in constraint.terms]
        text = at_least([*terms, (constraint.bound, f"~{OPEN}")], constraint.bound)
        number = _define(proof, f"~{OPEN}", text)
        copies.append((number, permuted(outer, constraint)))
        yield number
    witness = {name(v, "a"): name(outer[v]) for v in variables}
    witness |= making_true(*[name(literal, "p") for literal in body.clusters[0].cube])
    witness |= making_true(*[name(v, "z") for v in variables])
    witness |= dict.fromkeys(selectors, "0") | making_true(OPEN, selectors[0])
    yield proof.red(
        clause(OPEN, *map(name, negated(cube))), witness, transcriber.goals(copies, negated(cube))
    )


def _define(proof: Proof, literal: str, constraint: str) -> int:
    """A `red` on a new variable's literal, whose goals need no propagation."""
    return proof.keep(proof.red_by(literal, [constraint])[0])


def _copy_clauses(proof: Proof, body: StableSet) -> Iterator[int]:
    seeds = pack(cluster.transport for cluster in body.clusters if not cluster.source)
    count = len(body.names)
    orbits = clause_orbits(Cnf(count, seeds), list(map(packed, body.permutations.values())))
    terms = {x: f"1 {name(x, 'a')} " for x in range(-count, count + 1)}
    texts = (f"{''.join(map(terms.__getitem__, c))}1 ~{OPEN} >= 1" for c in clauses_of(orbits))
    while batch := list(islice(texts, _BATCH)):
        yield from proof.red_by(f"~{OPEN}", batch)


def _linear_orbits(body: StableSet) -> list[Linear]:
    found = list(dict.fromkeys(cluster.source for cluster in body.clusters if cluster.source))
    known = set(found)
    permutations: list[Images] = list(body.permutations.values())
    for constraint in found:
        variables = set(map(abs, constraint.literals))
        for images in permutations:
            if variables.isdisjoint(images) or (image := permuted(images, constraint)) in known:
                continue
            known.add(image)
            found.append(image)
    return found
