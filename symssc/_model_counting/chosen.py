"""A group that the user has chosen. Each generator must keep the models."""

from __future__ import annotations

from collections.abc import Sequence

from symssc._kernel import Cnf, verified_group
from symssc._model_counting.listing import Lister
from symssc._model_counting.orbits import labelled
from symssc._model_counting.problem import Problem
from symssc._proofs.linear import renamed
from symssc._terms.digits import decimal
from symssc._terms.errors import OptionError
from symssc._terms.formula import Formula, clauses_of, constrained, occurring
from symssc._terms.linear import Linear, System
from symssc._terms.permutations import image_of, packed
from symssc._terms.systems import joined
from symssc._terms.work import finish

Images = dict[int, int]


def closed_under(
    problem: Problem, system: System, generators: Sequence[Images]
) -> tuple[System, list[bytes]]:
    """The system with any images that it only implies, and the generators on all its variables."""
    shown = set(problem.constraints(system).shown())
    for number, images in enumerate(generators, 1):
        if any((v in shown) != (abs(image) in shown) for v, image in images.items()):
            raise OptionError(f"generator {number} takes a shown variable to a hidden one")
    if problem.hidden:
        generators = [_extended(problem, system, each, sorted(shown)) for each in generators]
    moves = list(map(packed, generators))

    def are_kept(system: System) -> bool:
        cnf = joined(system).with_xors(problem.xors)
        return all(not each or len(verified_group(cnf, [each])) for each in moves)

    if not are_kept(system) and not are_kept(
        system := _closure(problem, system, generators, shown)
    ):
        raise OptionError("a generator breaks an XOR constraint")
    return system, [each for each in moves if each]


def _extended(problem: Problem, system: System, images: Images, shown: list[int]) -> Images:
    """To the hidden variables, if that can be done. A sum of unlike weights pins the shown ones."""
    top = system.cnf.variables
    names = []
    for literals in shown, [image_of(images, v) for v in shown]:
        terms = list(enumerate([top + 1, top + 2, top + 3, *literals], 1))
        marker = Linear.at_least(terms, len(terms) * (len(terms) + 1) // 4 + 1)
        marked = System(system.cnf.extended(top + 3, b"", []), [*system.linear, marker])
        labelling = labelled(problem.constraints(marked))
        names.append((labelling.form, dict(enumerate(labelling.names(), 1))))
    (form, there), (other, to) = names
    if form != other:
        return images
    back = {abs(name): v if name > 0 else -v for v, name in to.items()}
    used = occurring(system).union(shown, *[map(abs, xor) for xor in problem.xors])
    return {v: image_of(back, there[v]) for v in used}


def _closure(
    problem: Problem, system: System, generators: Sequence[Images], shown: set[int]
) -> System:
    top = system.cnf.variables
    present = {*map(Linear.of_clause, clauses_of(system.cnf)), *system.linear}
    # One over shown variables is the constraint that the user will know.
    listed = sorted(present, key=lambda c: (not shown.issuperset(map(abs, c.literals)), c))
    tables = [[images.get(v, v) for v in range(top + 1)] for images in generators]
    for constraint in listed:  # it grows meanwhile
        for number, table in enumerate(tables, 1):
            if constraint.bound <= 0 or (image := renamed(constraint, table)) in present:
                continue
            if finish(Lister(problem.constraints(constrained(system, [image.negation()]))).some(1)):
                text = _spelled(constraint, problem.formula)
                raise OptionError(f"generator {number} breaks the constraint {text}")
            present.add(image)
            listed.append(image)
    return constrained(System(Cnf(top, b"")), listed)


def _spelled(constraint: Linear, formula: Formula) -> str:
    words = formula._spelling.words(formula._numbering.outer(constraint.literals))
    if constraint.is_clause:
        return " or ".join(words)
    terms = zip(constraint.weights, words, strict=True)
    total = " + ".join([word if w == 1 else f"{decimal(w)}*{word}" for w, word in terms])
    return f"{total} >= {decimal(constraint.bound)}"
