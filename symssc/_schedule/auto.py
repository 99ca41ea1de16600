"""The default schedule. A main line goes from cheap to dear, and side searches join as they apply.

A side search's budget grows more slowly than the main line's, so one that is getting nowhere costs
ever less. docs/engines.md gives the order in words.
"""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._engines.cube_tree import CubeTree
from symssc._engines.local_search import descend, local_search, start_point
from symssc._kernel import Cnf, Propagator
from symssc._proofs.answer import Answer, Attempt, Search
from symssc._schedule.race import Race
from symssc._structure.reduction import Reduction, refutation_only
from symssc._symmetry.clustering import BeyondReach, Refinement
from symssc._terms.work import MILLISECOND, finish, limited

# Symmetry that makes a formula hard moves most of its variables. Circuits and plans often have
# local symmetry on up to half, which seldom pays, and below a tenth it is not tried at all.
_SYMMETRIC_SHARE = 0.6
_SLIGHT_SHARE = 0.1
# CDCL gets this long before slight symmetry is tried.
_CDCL_BEFORE_SYMMETRY = 1500 * MILLISECOND
# Beside ample symmetry it gets these tries, the last once the main line has had some seconds.
_CDCL_BESIDE_SYMMETRY = (60 * MILLISECOND, 240 * MILLISECOND, 1200 * MILLISECOND)
_CDCL_SHARE = 0.35
# A stable set that will be small shows it within a few clusters, each with few kinds of neighbour.
_ORBIT_WORK = 10 * MILLISECOND
_ORBIT_PASSES = 400
_MAX_NEIGHBOURS = 12
# Each component is searched apart; the rest, if there are more, together.
_MAX_COMPONENTS = 4
# The search for a symmetric part: at first, and at most.
_STRUCTURE_WORK = 20 * MILLISECOND
_MAX_STRUCTURE_WORK = 1000 * MILLISECOND
# On a larger formula its first step alone takes longer than CDCL needs for an easy one.
_QUICK_STRUCTURE_LITERALS = 30_000


def auto(cnf: Cnf, run: Run) -> Search:
    schedule = _Schedule(cnf, run)
    schedule.race.enter(schedule.main_line())
    return schedule.race.winner()


class _Schedule:
    def __init__(self, cnf: Cnf, run: Run) -> None:
        self.cnf, self.run = cnf, run
        self.race = Race()

    def main_line(self) -> Attempt:
        cnf, run = self.cnf, self.run
        run.progress("local-search")
        tree = CubeTree()
        root = tree.simplify((), Propagator(cnf), [])
        if run.options.symmetry:
            root = tree.without_gadgets(root)
        simple = Reduction.of(cnf, "branch" if tree.symmetries_used else None)
        if root is None:
            return simple.lift(Answer("propagation", tree.model, tree.steps))
        simple = simple.then(root.cnf, tree.steps, root.assigned)
        walk = descend(root.cnf, run.options.seed)
        if not walk.fewest_falsified:
            return simple.lift(Answer("local-search", walk.best()))
        self.race.enter(simple.lifting(local_search(walk, run)), share=0.3, growth=1.25)
        if run.options.symmetry:
            answer = yield from self.with_symmetry(simple, walk.best())
            if answer:
                return answer

        from symssc._schedule.fallback import fallback

        return (yield from fallback(self.for_cdcl(simple), run, self.race, combinatorial=False))

    def with_symmetry(self, simple: Reduction, point: bytes) -> Attempt:
        """Gives up only if there is no symmetry to speak of."""
        parts = simple.cnf.falsified_components(point, _MAX_COMPONENTS)
        together = parts[0] if len(parts) == 1 else simple.cnf.falsified_components(point, 1)[0]
        hard = simple._replace(cnf=together, rest=simple.cnf.overlay(point, simple.rest))
        clusterings = [Refinement(part, _MAX_NEIGHBOURS) for part in parts]
        share = max(clustering.witnesses.movable_share for clustering in clusterings)
        structure = limited(self.symmetric_part(hard), _MAX_STRUCTURE_WORK)
        if share >= _SYMMETRIC_SHARE:
            for clustering in clusterings:
                if answer := (yield from self.try_orbits(hard, clustering, point)):
                    return answer
            self.race.enter(self.cdcl_now_and_then(simple), share=_CDCL_SHARE)
            self.race.enter(structure, share=0.3, growth=1.3)
            self.race.owed.append(structure)
            return (yield from self.branch(hard, combinatorial=True))
        del clusterings
        budget = _STRUCTURE_WORK if hard.cnf.size <= _QUICK_STRUCTURE_LITERALS else 0
        ended, answer = yield from self.race.head_start(structure, budget)
        if answer or (ended and share < _SLIGHT_SHARE):
            return answer
        answer = yield from self.cdcl(simple, _CDCL_BEFORE_SYMMETRY)
        if not answer and not ended:
            answer = yield from structure
        if answer or share < _SLIGHT_SHARE:
            return answer
        return (yield from self.branch(hard, combinatorial=False))

    def cdcl_now_and_then(self, simple: Reduction) -> Attempt:
        """Breaking symmetry can hide the models that are easy to find."""
        for work in _CDCL_BESIDE_SYMMETRY:
            yield work  # it cannot pause, so it waits until the race has saved up its budget
            if self.race.end_in_sight:
                break
            if answer := finish(self.cdcl(simple, work)):
                return answer
        return None

    def cdcl(self, simple: Reduction, work: int) -> Attempt:
        from symssc._engines.cdcl import attempt

        whole = self.for_cdcl(simple)
        return (yield from whole.lifting(attempt(whole.cnf, self.run, work)))

    def for_cdcl(self, simple: Reduction) -> Reduction:
        """If symmetry has done nothing, the input as it came: Kissat then takes its usual path."""
        return simple if simple.engine else Reduction.of(self.cnf)

    def branch(self, hard: Reduction, *, combinatorial: bool) -> Attempt:
        from symssc._engines.branch import settle, spend_symmetry

        settled = yield from settle(hard, self.run)
        if isinstance(settled, Answer):
            return settled
        reduction, symmetries = settled
        if reduction.cnf.size < hard.cnf.size:
            answer = yield from self.second_look(reduction, symmetric=bool(len(symmetries.group)))
            if answer:
                return answer
        run, race = self.run, self.race
        return (yield from spend_symmetry(*settled, run, race, combinatorial=combinatorial))

    def second_look(self, reduction: Reduction, *, symmetric: bool) -> Attempt:
        """What was hidden may show in the smaller formula."""
        if symmetric:
            start = descend(reduction.cnf, self.run.options.seed).best()
            clustering = Refinement(reduction.cnf, _MAX_NEIGHBOURS)
            if answer := (yield from self.try_orbits(reduction, clustering, start)):
                return answer
        structure = limited(self.symmetric_part(reduction), _MAX_STRUCTURE_WORK)
        self.race.owed.append(structure)
        return (yield from self.try_first(structure, _STRUCTURE_WORK))

    def try_first(self, attempt: Attempt, budget: int) -> Attempt:
        """Give an attempt the main line's time at first, and a dwindling share after that."""
        ended, answer = yield from self.race.head_start(attempt, budget)
        if not ended:
            self.race.enter(attempt, share=0.2, growth=1.2)
        return answer

    def try_orbits(self, reduction: Reduction, clustering: Refinement, start: bytes) -> Attempt:
        budget = _ORBIT_WORK + _ORBIT_PASSES * clustering.cnf.size
        return self.try_first(self.orbits(reduction, clustering, start, impatient=True), budget)

    def orbits(
        self, reduction: Reduction, clustering: Refinement, start: bytes, *, impatient: bool
    ) -> Attempt:
        from symssc._engines.points import gen_ssp, orbits

        run = self.run
        if run.options.plain_dsr:
            return None
        if run.options.start == "zero":
            start = start_point(clustering.cnf, run)
        search: Attempt = gen_ssp(clustering, start, run, impatient=impatient)
        if run.options.canon == "sympy":
            search = orbits(clustering.cnf, run, start)
        if clustering.cnf is not reduction.cnf:
            search = refutation_only(search)
        try:
            return (yield from reduction.lifting(search))
        except BeyondReach:
            return None

    def symmetric_part(self, reduction: Reduction) -> Attempt:
        """Refute a part that is more symmetric than the whole."""
        from symssc._structure.cardinality import find_overdemand
        from symssc._structure.pigeonhole import find_pigeonhole
        from symssc._structure.tseitin import find_tseitin

        # Once a part is found its end is in sight, so it does not wait for its turns.
        cnf = reduction.cnf
        if tseitin := find_tseitin(cnf):
            from symssc._engines.branch import settle

            settled = finish(settle(reduction.then(*tseitin), self.run))
            return settled if isinstance(settled, Answer) and settled.model is None else None
        if self.run.options.plain_dsr:
            return None
        pigeonhole = (yield from find_pigeonhole(cnf)) or (yield from find_overdemand(cnf))
        if pigeonhole is None:
            return None
        part, reduction = pigeonhole.cnf, reduction.then(cnf, pigeonhole.steps)
        start = descend(part, self.run.options.seed, effort=4).best()
        search = self.orbits(reduction, Refinement(part), start, impatient=False)
        return finish(limited(search, _MAX_STRUCTURE_WORK + _ORBIT_PASSES * part.size))
