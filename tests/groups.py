"""Small groups of each kind, as a number of variables and generators, and their orbits."""

from itertools import combinations, permutations, product


def acting(things, *moves):
    """A move takes a thing to another, or to a sign and another."""
    number = {thing: i for i, thing in enumerate(things, 1)}
    signed = lambda to: number[to] if to in number else to[0] * number[to[1]]  # noqa: E731
    return len(number), [{i: signed(move(thing)) for thing, i in number.items()} for move in moves]


def symmetric(n):
    return [[1, 0, *range(2, n)], [*range(1, n), 0]]


def graph(n):
    moves = [lambda e, p=p: frozenset(p[v] for v in e) for p in symmetric(n)]
    return acting(map(frozenset, combinations(range(n), 2)), *moves)


def digraph(n):
    moves = [lambda e, p=p: (p[e[0]], p[e[1]]) for p in symmetric(n)]
    return acting(permutations(range(n), 2), *moves)


def tournament(n):
    def arc(a, b):
        return (a, b) if a < b else (-1, (b, a))

    moves = [lambda e, p=p: arc(p[e[0]], p[e[1]]) for p in symmetric(n)]
    return acting(combinations(range(n), 2), *moves)


def matrix(rows, columns, *more):
    moves = [lambda c, p=p: (p[c[0]], c[1]) for p in symmetric(rows)]
    moves += [lambda c, p=p: (c[0], p[c[1]]) for p in symmetric(columns)]
    return acting(product(range(rows), range(columns)), *moves, *more)


def wreath(blocks, size):
    moves = [lambda c, p=p: (p[c[0]], c[1]) for p in symmetric(blocks)]
    moves += [lambda c, p=p: c if c[0] else (0, p[c[1]]) for p in symmetric(size)]
    return acting(product(range(blocks), range(size)), *moves)


def cyclic(n, *more):
    return acting(range(n), lambda v: (v + 1) % n, *more)


# With the sizes of their factors.
GROUPS = {
    "graph": (graph(6), [6]),
    "digraph": (digraph(4), [4]),
    "tournament": (tournament(6), [6]),
    "matrix": (matrix(3, 5), [5, 3]),
    "square": (matrix(4, 4, lambda c: c[::-1]), [4, 4]),
    "complement": (matrix(3, 4, lambda c: (-1, c)), [4, 3]),
    "wreath": (wreath(3, 4), [4, 4, 4]),
    "column flips": (matrix(4, 3, lambda c: c if c[1] else (-1, c)), [4, 4]),
    "cyclic": (cyclic(13), []),
    "dihedral": (cyclic(14, lambda v: -v % 14), []),
    "sign flips": (cyclic(8, lambda v: v if v > 1 else (-1, v)), []),
}


def image(point, generator):
    """A point is the set of its true literals."""
    return frozenset(generator.get(x, x) if x > 0 else -generator.get(-x, -x) for x in point)


def orbits_of(points, generators):
    left, orbits = set(points), []
    while left:
        orbits.append(orbit := [left.pop()])
        for point in orbit:
            for other in {image(point, generator) for generator in generators} & left:
                left.remove(other)
                orbit.append(other)
    return orbits
