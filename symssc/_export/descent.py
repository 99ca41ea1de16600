"""The dominance steps of a stable set: the selected point can always come closer to the model.

Each function yields the numbers of what it adds. The variables are those of stable_set.py.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symssc._checker.lines import negated, require
from symssc._export.clusters import Cluster, StableSet
from symssc._export.images import Images
from symssc._export.text import BETTER, at_least, clause, making_true, name
from symssc._export_kernel import Proof
from symssc._terms.permutations import image_of

OPEN = "b0"
_FLIPPED = "f0"  # some variable is flipped
_COVERED = "t0"  # the point after the flip lies in a cluster


def inside(selector: str, cube: Sequence[int], letter: str) -> str:
    """The selector implies the cube."""
    terms = [(1, name(literal, letter)) for literal in cube]
    return at_least([(len(cube), f"~{selector}"), *terms], len(cube))


def descend_by_symmetry(proof: Proof, body: StableSet) -> Iterator[int]:
    """One step for each literal of each transport clause. It permutes the model and the point."""
    numbers = {tuple(cluster.cube): j for j, cluster in enumerate(body.clusters)}
    for j, cluster in enumerate(body.clusters):
        selector = name(j + 1, "y")
        for literal, sources, k in _moves(body, cluster, numbers):
            witness = {}
            for variable, source in ({abs(literal): abs(literal)} | sources).items():
                model, point, differs = name(source, "a"), name(source, "p"), name(abs(source), "z")
                if abs(source) == abs(literal):
                    point, differs = "1" if source == literal else "0", "0"
                if source != variable:
                    witness[name(variable, "a")] = model
                witness[name(variable, "p")], witness[name(variable, "z")] = point, differs
            witness |= {selector: "0", name(k + 1, "y"): "1"}
            yield proof.dom(clause(f"~{selector}", name(-literal, "a")), witness, [BETTER])
        yield proof.rup(clause(f"~{OPEN}", f"~{selector}"))


def _moves(
    body: StableSet, cluster: Cluster, numbers: dict[tuple[int, ...], int]
) -> Iterator[tuple[int, dict[int, int], int]]:
    """Each literal, where the variables take their values from once it is true, and the cluster."""
    covered: dict[int, tuple[dict[int, int], int]] = {}
    for variable, (number, target) in cluster.neighbours.items():
        pairs = body.permutations[number].items()
        covered[variable] = {abs(to): v if to > 0 else -v for v, to in pairs if v != to}, target
    for variable in map(abs, cluster.transport):
        point = list(cluster.cube)
        point[variable - 1] *= -1
        if (listed := numbers.get(tuple(point))) is not None:
            covered[variable] = {}, listed
    # Breadth first, for short products of the stabiliser's permutations.
    links: dict[int, list[Images]] = {}
    for images in map(body.permutations.__getitem__, cluster.stabiliser):
        for variable in images:
            links.setdefault(variable, []).append(images)
    parents: dict[int, tuple[int, Images]] = {}
    queue = list(covered)
    for variable in queue:
        for images in links.get(variable, ()):
            if (image := abs(images[variable])) not in covered and image not in parents:
                parents[image] = variable, images
                queue.append(image)
    for literal in cluster.transport:
        path = [abs(literal)]
        while path[-1] not in covered:
            require(path[-1] in parents, "a neighbour of a cluster is not covered")
            path.append(parents[path[-1]][0])
        for variable in reversed(path[:-1]):
            parent, images = parents[variable]
            sources, target = covered[parent]
            product = {v: image_of(images, sources.get(v, v)) for v in (*sources, *images)}
            covered[variable] = {v: source for v, source in product.items() if v != source}, target
        yield literal, *covered[abs(literal)]


def descend_by_flips(proof: Proof, body: StableSet) -> Iterator[int]:
    """Without symmetry one step serves all clusters, since its witness can be defined.

    f1 or g1 makes variable 1 true or false, and after that q, e and t stand for p, z and y.
    """
    users: dict[int, list[str]] = {}  # the selectors whose transport clause holds a literal
    for j, cluster in enumerate(body.clusters, 1):
        for literal in cluster.transport:
            users.setdefault(literal, []).append(name(j, "y"))
    flips = {literal: name(abs(literal), "f" if literal > 0 else "g") for literal in users}
    variables = range(1, len(body.names) + 1)
    flips_of = {v: {x: flips[x] for x in (v, -v) if x in flips} for v in variables}
    yield from _choose_flip(proof, body, users, flips_of)

    gains = []
    for v, its_flips in flips_of.items():
        either = list(its_flips.values())
        proof.watch()
        for x, flip in its_flips.items():
            yield from proof.red_by(name(x, "q"), [clause(f"~{flip}", name(x, "q"))])
        for x in (v, -v):
            yield from proof.red_by(name(x, "q"), [clause(*either, name(-x, "p"), name(x, "q"))])
        gains.append(proof.red(_at_most([name(v, "e"), *either], name(v, "z")), {f"e{v}": "0"}))
        yield proof.red(clause(*either, name(-v, "z"), name(v, "e")), {f"e{v}": "1"})
    gain = proof.pol("".join([str(gains[0]), *[f" {number} +" for number in gains[1:]]]))
    yield from (*gains, gain)

    selectors = [name(k, "t") for k in range(1, len(body.clusters) + 1)]
    for selector, cluster in zip(selectors, body.clusters, strict=True):
        yield proof.red(inside(selector, cluster.cube, "q"), {selector: "0"})
    yield proof.red(clause(f"~{_COVERED}", *selectors), {_COVERED: "0"})

    def unless_covered(literals: Sequence[int]) -> str:
        return clause(*[name(literal, "q") for literal in literals], _COVERED)

    for selector, cluster in zip(selectors, body.clusters, strict=True):
        yield proof.red(unless_covered(negated(cluster.cube)), making_true(selector, _COVERED))
    for lemma in body.lemmas:
        yield proof.rup(unless_covered(lemma))
    for literal, flip in flips.items():
        for selector in users[literal]:
            yield proof.rup(clause(f"~{flip}", f"~{selector}", _COVERED))
        yield proof.rup(clause(f"~{flip}", _COVERED))
    yield proof.rup(clause(f"~{OPEN}", _COVERED))

    witness = {name(v, old): name(v, new) for v in variables for old, new in ("pq", "ze")}
    witness |= {name(k, "y"): selector for k, selector in enumerate(selectors, 1)}
    yield proof.dom(clause(f"~{OPEN}"), witness, [("#1", gain), ("#2", gain)])


def _choose_flip(
    proof: Proof, body: StableSet, users: dict[int, list[str]], flips_of: dict[int, dict[int, str]]
) -> Iterator[int]:
    """Exactly one literal is flipped, which the selected cluster's clause shares with the model."""
    flips = {x: flip for its_flips in flips_of.values() for x, flip in its_flips.items()}
    for literal, flip in flips.items():
        reasons = [clause(f"~{flip}", name(literal, "a")), clause(f"~{flip}", *users[literal])]
        yield from proof.red_by(f"~{flip}", reasons)
    groups = [(list(its.values()), name(v, "z")) for v, its in flips_of.items() if its]
    for group, bound in (*groups, (list(flips.values()), _FLIPPED)):
        yield proof.red(_at_most(group, bound), dict.fromkeys(group, "0"))
    yield proof.red(clause(f"~{_FLIPPED}", *flips.values()), {_FLIPPED: "0"})
    for j, cluster in enumerate(body.clusters, 1):
        for literal in cluster.transport:
            available = clause(name(-j, "y"), name(-literal, "a"), _FLIPPED)
            yield proof.red(available, making_true(flips[literal], _FLIPPED))
        yield proof.rup(clause(f"~{OPEN}", name(-j, "y"), _FLIPPED))
    yield proof.rup(clause(f"~{OPEN}", _FLIPPED))


def _at_most(variables: Sequence[str], bound: str) -> str:
    """Their sum is at most the value of `bound`."""
    return at_least([*[(1, f"~{variable}") for variable in variables], (1, bound)], len(variables))
