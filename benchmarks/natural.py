"""Problems as a modeller writes them in CPMpy: over integers, and with no symmetry breaking."""

from __future__ import annotations

import random
import sys
from collections.abc import Callable
from itertools import combinations, product
from pathlib import Path
from typing import Any

import cpmpy as cp

# A model, and what one would minimise in it.
Problem = tuple[Any, Any]


def exams(count: int, slots: int) -> Problem:
    rng = random.Random(1)
    slot = cp.intvar(1, slots, shape=count, name="slot")
    students = [rng.sample(range(count), 4) for _ in range(count)] + [rng.sample(range(count), 14)]
    return cp.Model([cp.AllDifferent(slot[s]) for s in students]), cp.max(slot)


def mycielski(k: int, colours: int) -> Problem:
    n, edges = 2, [(0, 1)]
    for _ in range(k - 2):
        edges += [e for a, b in edges for e in ((a, b + n), (a + n, b))] + [
            (v + n, 2 * n) for v in range(n)
        ]
        n = 2 * n + 1
    x = cp.intvar(1, colours, shape=n, name="x")
    return cp.Model([x[a] != x[b] for a, b in edges]), cp.max(x)


def golfers(groups: int, size: int, weeks: int) -> Problem:
    g = cp.intvar(1, groups, shape=(groups * size, weeks), name="g")
    full = [cp.Count(g[:, w], k) == size for w in range(weeks) for k in range(1, groups + 1)]
    return cp.Model(full, [cp.sum(a == b) <= 1 for a, b in combinations(g, 2)]), None


def trucks(count: int, capacity: int) -> Problem:
    weights = [3 + i * i % 7 for i in range(30)]
    truck = cp.intvar(1, count, shape=30, name="truck")
    return cp.Model(
        [cp.sum((truck == k) * weights) <= capacity for k in range(1, count + 1)]
    ), cp.max(truck)


def shifts(nurses: int, days: int, most: int) -> Problem:
    s = cp.intvar(0, 3, shape=(nurses, days), name="s")
    load = [cp.sum(row != 0) for row in s]
    cover = [cp.Count(s[:, d], k) >= 2 for d in range(days) for k in (1, 2, 3)]
    rest = [(row[d] == 3).implies(row[d + 1] != 1) for row in s for d in range(days - 1)]
    return cp.Model(cover, [worked <= most for worked in load], rest), cp.max(load)


def one_machine(jobs: int, horizon: int) -> Problem:
    start = [cp.intvar(0, horizon - 2 - j % 2, name=f"s{j}") for j in range(jobs)]
    end = [s + 2 + j % 2 for j, s in enumerate(start)]
    return cp.Model(
        [(end[a] <= start[b]) | (end[b] <= start[a]) for a, b in combinations(range(jobs), 2)]
    ), cp.max(end)


def crew(jobs: int, workers: int, horizon: int) -> Problem:
    start = cp.intvar(0, horizon - 3, shape=jobs, name="s")
    return cp.Model(cp.Cumulative(start, [3] * jobs, start + 3, [1] * jobs, workers)), cp.max(
        start + 3
    )


def squares(count: int, side: int) -> Problem:
    x, y = (cp.intvar(0, side - 2, shape=count, name=n) for n in "xy")
    return cp.Model(
        [
            cp.any([x[a] + 2 <= x[b], x[b] + 2 <= x[a], y[a] + 2 <= y[b], y[b] + 2 <= y[a]])
            for a, b in combinations(range(count), 2)
        ]
    ), None


def distinct_sum(n: int, total: int) -> Problem:
    x = cp.intvar(1, n + 3, shape=n, name="x")
    return cp.Model(cp.AllDifferent(x), cp.sum(x) <= total), cp.sum(x)


def graceful_clique(n: int) -> Problem:
    x = cp.intvar(0, n * (n - 1) // 2, shape=n, name="x")
    return cp.Model(
        cp.AllDifferent(x), cp.AllDifferent([abs(a - b) for a, b in combinations(x, 2)])
    ), None


def three_colours(n: int) -> Problem:
    c = {(a, b): cp.intvar(1, 3, name=f"c{a}_{b}") for a, b in combinations(range(n), 2)}
    return cp.Model(
        [(c[a, b] != c[a, d]) | (c[a, b] != c[b, d]) for a, b, d in combinations(range(n), 3)]
    ), None


def pairwise_tests(tests: int, options: int, values: int) -> Problem:
    t = cp.intvar(1, values, shape=(tests, options), name="t")
    return cp.Model(
        [
            cp.any((t[:, a] == u) & (t[:, b] == v))
            for a, b in combinations(range(options), 2)
            for u, v in product(range(1, values + 1), repeat=2)
        ]
    ), None


def block_design(v: int, b: int, r: int, k: int, together: int) -> Problem:
    m = cp.boolvar(shape=(v, b), name="m")
    return cp.Model(
        [cp.sum(row) == r for row in m],
        [cp.sum(column) == k for column in m.T],
        [cp.sum(p & q) == together for p, q in combinations(m, 2)],
    ), None


def tour(left: int, right: int) -> Problem:
    n = left + right
    after = cp.intvar(0, n - 1, shape=n, name="after")
    return cp.Model(
        cp.Circuit(after), [after[i] >= left if i < left else after[i] < left for i in range(n)]
    ), None


def words(count: int, length: int, letters: int, distance: int) -> Problem:
    w = cp.intvar(1, letters, shape=(count, length), name="w")
    return cp.Model([cp.sum(a != b) >= distance for a, b in combinations(w, 2)]), None


def round_robin(teams: int, rounds: int) -> Problem:
    r = {(a, b): cp.intvar(1, rounds, name=f"r{a}_{b}") for a, b in combinations(range(teams), 2)}
    return cp.Model([cp.AllDifferent([r[e] for e in r if t in e]) for t in range(teams)]), cp.max(
        list(r.values())
    )


def torus_queens(n: int) -> Problem:
    q = cp.intvar(0, n - 1, shape=n, name="q")
    lines = (q, [(q[i] + i) % n for i in range(n)], [(q[i] + n - i) % n for i in range(n)])
    return cp.Model([cp.AllDifferent(line) for line in lines]), None


def skolem(n: int) -> Problem:
    first = [cp.intvar(1, 2 * n - k, name=f"p{k}") for k in range(1, n + 1)]
    return cp.Model(cp.AllDifferent(first + [p + k for k, p in enumerate(first, 1)])), None


def wedding(guests: int, tables: int, seats: int) -> Problem:
    rng = random.Random(2)
    t = cp.intvar(1, tables, shape=guests, name="t")
    return cp.Model(
        [cp.Count(t, k) <= seats for k in range(1, tables + 1)],
        [t[i] == t[i + 1] for i in range(0, guests, 2)],
        [t[a] != t[b] for a, b in (rng.sample(range(0, guests, 2), 2) for _ in range(10))],
    ), None


def frequencies(cells: int, span: int) -> Problem:
    f = cp.intvar(1, span, shape=cells, name="f")
    return cp.Model([abs(a - b) >= 2 for a, b in combinations(f, 2)]), cp.max(f)


def orthogonal(n: int) -> Problem:
    a, b = (cp.intvar(0, n - 1, shape=(n, n), name=s) for s in "ab")
    return cp.Model(
        [cp.AllDifferent(line) for s in (a, b) for line in (*s, *s.T)],
        cp.AllDifferent((a * n + b).flatten()),
    ), None


def rooms(lectures: int, periods: int, count: int) -> Problem:
    p, r = (
        cp.intvar(1, periods, shape=lectures, name="p"),
        cp.intvar(1, count, shape=lectures, name="r"),
    )
    return cp.Model(
        [(p[a] != p[b]) | (r[a] != r[b]) for a, b in combinations(range(lectures), 2)]
    ), cp.max(p)


def no_rectangle(n: int, m: int, colours: int) -> Problem:
    g = cp.intvar(1, colours, shape=(n, m), name="g")
    return cp.Model(
        [
            ~cp.AllEqual([g[a, c], g[a, d], g[b, c], g[b, d]])
            for a, b in combinations(range(n), 2)
            for c, d in combinations(range(m), 2)
        ]
    ), None


def servers(machines: int, hosts: int) -> Problem:
    cpu, ram = (
        [2 + 2 * (i % 3) for i in range(machines)],
        [4 + 4 * (i % 2) for i in range(machines)],
    )
    h = cp.intvar(1, hosts, shape=machines, name="h")
    return cp.Model(
        [
            cp.sum((h == k) * need) <= room
            for k in range(1, hosts + 1)
            for need, room in ((cpu, 15), (ram, 32))
        ]
    ), cp.max(h)


def triangle_free(n: int) -> Problem:
    e = {(a, b): cp.boolvar(name=f"e{a}_{b}") for a, b in combinations(range(n), 2)}
    free = [~(e[a, b] & e[a, c] & e[b, c]) for a, b, c in combinations(range(n), 3)]
    return cp.Model(free), -cp.sum(list(e.values()))


def one_colour_triangles(n: int) -> Problem:
    e = {(a, b): cp.boolvar(name=f"e{a}_{b}") for a, b in combinations(range(n), 2)}
    sides = [(e[a, b], e[a, c], e[b, c]) for a, b, c in combinations(range(n), 3)]
    return cp.Model([x | ~x for x in e.values()]), cp.sum([cp.AllEqual(s) for s in sides])


def lottery(numbers: int, size: int) -> Problem:
    """The fewest tickets that hold every pair of numbers."""
    t = {
        c: cp.boolvar(name="t" + "_".join(map(str, c))) for c in combinations(range(numbers), size)
    }
    pairs = [
        cp.any([t[c] for c in t if a in c and b in c]) for a, b in combinations(range(numbers), 2)
    ]
    return cp.Model(pairs), cp.sum(list(t.values()))


def constant_weight(length: int, weight: int, distance: int) -> Problem:
    w = {
        c: cp.boolvar(name="w" + "_".join(map(str, c))) for c in combinations(range(length), weight)
    }
    apart = [~w[a] | ~w[b] for a, b in combinations(w, 2) if len(set(a) ^ set(b)) < distance]
    return cp.Model(apart), -cp.sum(list(w.values()))


# problem, arguments without a solution, arguments with one
DECISIONS: list[tuple[Callable[..., Problem], tuple[int, ...], tuple[int, ...]]] = [
    (exams, (50, 13), (50, 14)),
    (mycielski, (6, 5), (6, 6)),
    (golfers, (4, 3, 5), (4, 3, 4)),
    (trucks, (8, 18), (8, 19)),
    (shifts, (9, 14, 9), (9, 14, 10)),
    (one_machine, (14, 34), (14, 35)),
    (crew, (16, 3, 17), (16, 3, 18)),
    (squares, (17, 9), (16, 9)),
    (distinct_sum, (14, 104), (14, 105)),
    (graceful_clique, (7,), (4,)),
    (three_colours, (17,), (13,)),
    (pairwise_tests, (10, 5, 3), (11, 5, 3)),
    (block_design, (15, 21, 7, 5, 2), (11, 11, 5, 5, 2)),
    (tour, (9, 10), (9, 9)),
    (words, (7, 5, 3, 4), (6, 5, 3, 4)),
    (round_robin, (11, 10), (11, 11)),
    (torus_queens, (14,), (13,)),
    (skolem, (14,), (13,)),
    (wedding, (42, 10, 5), (40, 10, 5)),
    (frequencies, (13, 24), (13, 25)),
    (orthogonal, (6,), (5,)),
    (rooms, (21, 5, 4), (20, 5, 4)),
    (no_rectangle, (4, 19, 3), (4, 18, 3)),
    (servers, (30, 8), (30, 9)),
]
# The problem, its arguments, and the least cost.
OPTIMA: list[tuple[Callable[..., Problem], tuple[int, ...], int]] = [
    (exams, (50, 20), 14),
    (mycielski, (6, 10), 6),
    (trucks, (14, 18), 9),
    (shifts, (9, 14, 14), 10),
    (one_machine, (14, 45), 35),
    (crew, (16, 3, 30), 18),
    (distinct_sum, (14, 200), 105),
    (round_robin, (11, 15), 11),
    (frequencies, (13, 35), 25),
    (rooms, (21, 9, 4), 6),
    (servers, (30, 14), 9),
    (triangle_free, (13,), -42),
    (one_colour_triangles, (10,), 20),
    (lottery, (10, 4), 9),
    (constant_weight, (11, 3, 4), -17),
]


def write_all(folder: Path) -> None:
    folder.mkdir()
    rows: list[tuple[str, Any, Any, object]] = [
        *(("", row[0], row[1], "UNSAT") for row in DECISIONS),
        *(("twin-", row[0], row[2], "SAT") for row in DECISIONS),
        *(("min-", row[0], row[1], row[2]) for row in OPTIMA),
    ]
    index = "file\tanswer\n"
    for prefix, build, arguments, answer in rows:
        model, objective = build(*arguments)
        if prefix == "min-":
            model.minimize(objective)
        name = f"{prefix}{'-'.join([build.__name__, *map(str, arguments)])}.pickle"
        model.to_file(folder / name)
        index += f"{name}\t{answer}\n"
    (folder / "index.tsv").write_text(index)


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
