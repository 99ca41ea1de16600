"""Checks a stable set: Propositions 1, 2 and 4 of the paper.

Let G be the group that the permutations generate, and S all images of the transport clauses under
G. Then G is a group of symmetries of S, and if the clusters are stable modulo G, S has no model.
So if the formula implies S inside a cube, it has no model there.
"""

from __future__ import annotations

from typing import NamedTuple

from symssc._checker.lines import Rejected, negated, number_lists, permutation, require
from symssc._checker_kernel import Rules

# With less to check than this, a process takes longer to start than it saves.
_CLUSTERS_A_WORKER = 500


class _Orbit(NamedTuple):
    flipped: frozenset[int]  # the variables in which its representative differs from the origin
    transport: list[int]
    stabiliser: list[int]
    neighbours: list[list[int]]  # a variable, a permutation and a cluster


class StableSet:
    def __init__(self, rules: Rules, text: bytes, jobs: int) -> None:
        self._rules, self._jobs = rules, jobs
        (self._cube,) = number_lists(text, 1)
        self._origin: frozenset[int] | None = None
        self._permutations: list[dict[int, int]] = []
        self._orbits: list[_Orbit] = []
        self._sources: dict[int, int] = {}  # the constraint behind an orbit's transport clause
        self._cubes: list[tuple[frozenset[int], list[int]]] = []
        # The clauses that every point outside all cubes satisfies.
        self._outside = Rules()

    def read(self, letter: bytes, text: bytes) -> None:
        if letter == b"g":
            self._permutations.append(permutation(text))
        elif letter == b"o":
            require(self._origin is None, "a second origin")
            self._origin = _variables(*number_lists(text, 1))
        elif letter == b"r":
            flipped, transport = number_lists(text, 2)
            self._orbits.append(_Orbit(_variables(flipped), transport, [], []))
        elif letter in (b"f", b"n"):
            require(self._orbits, "the line belongs after an `r` line")
            (numbers,) = number_lists(text, 1)
            require(min(numbers, default=0) > 0, "expected positive numbers")
            if letter == b"f":
                self._orbits[-1].stabiliser.extend(numbers)
            else:
                require(len(numbers) == 3, "expected a variable, a permutation and a cluster")
                self._orbits[-1].neighbours.append(numbers)
        elif letter == b"u" and self._rules.version >= 2:
            require(self._orbits, "the line belongs after an `r` line")
            (numbers,) = number_lists(text, 1)
            require(len(numbers) == 1, "expected the number of one constraint")
            self._sources[len(self._orbits) - 1] = numbers[0]
        elif letter == b"q":
            literals, transport = number_lists(text, 2)
            cube = frozenset(literals)
            require(cube.isdisjoint(negated(cube)), "the cube holds no point")
            require(cube.issuperset(negated(transport)), "the cube does not falsify its clause")
            self._cubes.append((cube, transport))
            self._outside.add(negated(cube))
        elif letter == b"h":
            (clause,) = number_lists(text, 1)
            require(self._outside.implies(clause), "the coverage lemma does not follow")
            self._outside.add(clause)
        else:
            raise Rejected("this kind of line has no place in a stable set")

    def end(self) -> None:
        require(self._orbits or self._cubes, "the stable set is empty")
        transports = [o.transport for o in self._orbits] + [clause for _, clause in self._cubes]
        with _ClusterChecks(self, len(transports), self._jobs) as checks:
            complaint = checks.first_complaint()
        require(complaint is None, str(complaint))
        sources = [self._sources.get(number, 0) for number in range(len(transports))]
        self._rules.add_stable_set(negated(self._cube), transports, sources, self._permutations)

    def complaint(self, numbers: range) -> str | None:
        """What is wrong with the first faulty one of these clusters."""
        points = {orbit.flipped for orbit in self._orbits}
        for number in numbers:
            try:
                if number < len(self._orbits):
                    self._check_orbit(self._orbits[number], points)
                else:
                    self._check_cube(*self._cubes[number - len(self._orbits)])
            except Rejected as fault:
                return f"cluster {number + 1}: {fault}"
        return None

    def _check_cube(self, cube: frozenset[int], transport: list[int]) -> None:
        for literal in transport:
            neighbour = cube - {-literal} | {literal}
            covered = self._outside.implies(negated(neighbour))
            require(covered, f"the neighbour across variable {abs(literal)} is not covered")

    def _is_true(self, flipped: frozenset[int], literal: int) -> bool:
        variable = abs(literal)
        return ((variable in flipped) != (variable in (self._origin or ()))) == (literal > 0)

    def _image(self, flipped: frozenset[int], number: int) -> frozenset[int]:
        require(number <= len(self._permutations), f"there is no permutation {number}")
        images, origin = self._permutations[number - 1], self._origin or frozenset()
        # A true variable makes its image true; the result is again taken against the origin.
        return flipped.difference(images).union(
            abs(image)
            for variable, image in images.items()
            if (variable in flipped) ^ (variable in origin) ^ (image < 0) ^ (abs(image) in origin)
        )

    def _check_orbit(self, orbit: _Orbit, points: set[frozenset[int]]) -> None:
        point = orbit.flipped
        falsifies = not any(self._is_true(point, literal) for literal in orbit.transport)
        require(falsifies, "the point does not falsify its clause")
        covered = set()
        for variable, witness, target in orbit.neighbours:
            require(target <= len(self._orbits), f"there is no cluster {target}")
            reaches = self._image(point ^ {variable}, witness) == self._orbits[target - 1].flipped
            require(reaches, f"permutation {witness} misses cluster {target}")
            covered.add(variable)
        variables = set(map(abs, orbit.transport))
        covered.update([v for v in variables - covered if point ^ {v} in points])
        links: dict[int, list[int]] = {}
        for number in orbit.stabiliser:
            require(self._image(point, number) == point, f"permutation {number} moves the point")
            for variable, image in self._permutations[number - 1].items():
                links.setdefault(variable, []).append(abs(image))
        queue = list(covered)
        for variable in queue:
            fresh = set(links.get(variable, ())) - covered
            covered |= fresh
            queue += fresh
        for variable in variables - covered:
            raise Rejected(f"the neighbour across variable {variable} is not covered")


def _variables(numbers: list[int]) -> frozenset[int]:
    require(min(numbers, default=1) > 0, "expected variables")
    return frozenset(numbers)


class _ClusterChecks:
    """Shares the clusters among workers. A share counts only once its worker has answered."""

    def __init__(self, stable_set: StableSet, count: int, jobs: int) -> None:
        from symssc._scheduling.local import LocalWorkers

        self._stable_set = stable_set
        shares = max(1, min(jobs, count // _CLUSTERS_A_WORKER))
        self._shares = [range(first, count, shares) for first in range(shares)]
        self._workers = LocalWorkers(shares, stable_set)
        for ticket, share in enumerate(self._shares[1:]):
            self._workers.submit(ticket, StableSet.complaint, share)

    def __enter__(self) -> _ClusterChecks:
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.close()

    def first_complaint(self) -> str | None:
        complaints = [self._stable_set.complaint(self._shares[0])]
        complaints += (self._workers.next_done()[1] for _ in self._shares[1:])
        return next(filter(None, complaints), None)
