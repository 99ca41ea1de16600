"""Small symmetric problems whose answers are known from their truth tables.

Each is near the border between satisfiable and not, so that a step which loses models shows.
"""

from functools import cache, reduce
from itertools import combinations, permutations
from operator import and_, or_, xor
from random import Random

from formulas import complete_graph, random_clause, random_symmetry, sinkless, substituted
from pysat.card import CardEnc, EncType

from symssc import AtLeast, AtMost, Exactly, Xor


@cache
def columns_of(variables):
    """A truth table has a bit for each point. These are of the constant 1, and of each variable."""
    rows = [("1" * 2**v + "0" * 2**v) * 2 ** (variables - v - 1) for v in range(variables)]
    return [int(row, 2) for row in ["1" * 2**variables, *rows]]


def literals_of(statement):
    return getattr(statement, "literals", statement)


def truth_table(statement, variables):
    true = columns_of(variables)
    columns = [true[x] if x > 0 else true[0] ^ true[-x] for x in literals_of(statement)]
    if isinstance(statement, list | Xor):
        return reduce(xor if isinstance(statement, Xor) else or_, columns, 0)
    by_sum = {0: true[0]}
    for weight, column in zip(statement.weights, columns, strict=True):
        grown = {total: points & ~column for total, points in by_sum.items()}
        for total, points in by_sum.items():
            grown[total + weight] = grown.get(total + weight, 0) | points & column
        by_sum = grown
    refused = {AtLeast: int.__lt__, AtMost: int.__gt__, Exactly: int.__ne__}[type(statement)]
    return reduce(or_, [p for total, p in by_sum.items() if not refused(total, statement.bound)], 0)


def models_of(statements):
    top = top_of(statements)
    return reduce(and_, [truth_table(s, top) for s in statements], columns_of(top)[0])


def renamed(statement, names):
    literals = [names[x] if x > 0 else -names[-x] for x in literals_of(statement)]
    if isinstance(statement, list | Xor):
        return type(statement)(literals)
    return type(statement)(literals, statement.bound, statement.weights)


def top_of(statements):
    return max([abs(x) for statement in statements for x in literals_of(statement)], default=0)


def exclusive(literals):
    return [[-a, -b] for a, b in combinations(literals, 2)]


def random_statement(random, variables, kinds):
    kind = random.choice(kinds)
    if kind is list:
        return random_clause(random, variables)
    literals = random_clause(random, variables, (3, 4, 5, 6))
    if kind is Xor:
        return Xor(literals)
    weights = random.choices(random.choice([[1], [1, 2, 3], [2**70, 2**71]]), k=len(literals))
    return kind(literals, sum(random.sample(weights, len(weights) // 2)), weights)


def closed_under(random, variables, generators, wanted=None, most=200):
    """Whole orbits of random statements, until few models are left, or none."""
    kinds = random.choice([[list], [list], [list, AtLeast, Exactly], [list, list, Xor]])
    statements, models = [], columns_of(variables)[0]
    wanted = random.choice((0, 4)) if wanted is None else wanted
    for _ in range(8 * variables):
        orbit, tables = [random_statement(random, variables, kinds)], set()
        for statement in orbit:
            if len(tables) < most and (table := truth_table(statement, variables)) not in tables:
                tables.add(table)
                orbit += [renamed(statement, generator) for generator in generators]
        left = reduce(and_, tables, models)
        if len(tables) < most and (left or not wanted):
            statements, models = [*statements, *orbit], left
        if models.bit_count() <= wanted or len(statements) > 2 * most:
            break
    return statements


def cycles(random):
    variables = random.randint(5, 14)
    generators = [random_symmetry(random, variables) for _ in range(random.randint(1, 2))]
    return closed_under(random, variables, generators)


def graphs(random):
    """A variable for each edge, which may be directed, and the vertices' permutations."""
    vertices, sign = random.choice((5, 6)), random.choice((1, -1))
    number = {edge: i for i, edge in enumerate(complete_graph(vertices), 1)}
    number |= {(b, a): sign * i for (a, b), i in number.items()}
    orders = [[1, 0, *range(2, vertices)], [*range(1, vertices), 0]]
    generators = [
        {i: number[order[a], order[b]] for (a, b), i in number.items() if a < b} for order in orders
    ]
    return closed_under(random, len(number) // 2, generators)


def ramsey(random):
    vertices = random.choice((5, 6, 6))
    number = {edge: i for i, edge in enumerate(complete_graph(vertices), 1)}
    return [
        [sign * number[edge] for edge in combinations(clique, 2)]
        for sign in (1, -1)
        for clique in combinations(range(vertices), random.choice((3, 3, 4)))
    ]


def orientations(random):
    edges = complete_graph(random.randint(4, 6))
    return sinkless(random.sample(edges, random.choice((len(edges), random.randint(3, 6)))))


def colouring(random):
    colours = random.randint(3, 4)
    vertices = [range(first, first + colours) for first in range(1, 20 - colours, colours)]
    edges = random.sample(pairs := list(combinations(vertices, 2)), len(pairs) * 3 // 4 + 1)
    return [*map(list, vertices), *([-a, -b] for u, v in edges for a, b in zip(u, v, strict=True))]


def packing(random):
    bins = random.randint(2, 3)
    items = [range(first, first + bins) for first in range(1, random.randint(11, 17), bins)]
    sizes = random.choices(random.choice([[1], [1], [2, 3, 5]]), k=len(items))
    room = max(1, (sum(sizes) - 1) // bins + random.randrange(2))
    return [*map(list, items), *(AtMost(each, room, sizes) for each in zip(*items, strict=True))]


def pigeons(random):
    birds = [range(first, first + 4) for first in range(1, 14, 4)]
    holes = [list(hole) for hole in zip(*birds, strict=True)][random.randrange(2) :]
    seats = [list(bird) for bird in zip(*holes, strict=True)]
    return [*seats, *(AtMost(line, 1) for line in holes + seats * random.randrange(2))]


def degrees(random):
    edges = random.sample(complete_graph(vertices := random.randint(6, 7)), random.randint(11, 15))
    degree = random.choice((1, 1, 2, 3))
    stars = [[i for i, edge in enumerate(edges, 1) if v in edge] for v in range(vertices)]
    if degree == 1:
        return [clause for star in stars for clause in [star, *exclusive(star)]]
    return [Exactly(star, degree) for star in stars]


def code(random):
    length = random.randint(8, 16)
    checks = [Xor(random_clause(random, length, (3, 4))) for _ in range(length * 2 // 3)]
    return [*checks, AtMost(range(1, length + 1), random.randint(2, 4))]


def extremal(random):
    """Nearly as many edges as six vertices can have without some small graph."""
    number = {frozenset(edge): i for i, edge in enumerate(complete_graph(6), 1)}
    shape = random.sample(complete_graph(4), random.randint(3, 5))
    copies = {
        frozenset(-number[frozenset((p[a], p[b]))] for a, b in shape)
        for p in permutations(range(6), 4)
    }
    clauses = sorted(map(sorted, copies))
    most = max(k for k in range(15) if models_of([*clauses, AtLeast(range(1, 16), k)]))
    return [*clauses, AtLeast(range(1, 16), most + random.randrange(2))]


FAMILIES = [
    cycles,
    extremal,
    cycles,
    graphs,
    ramsey,
    orientations,
    colouring,
    packing,
    pigeons,
    degrees,
    code,
]


def encoded(random, statements):
    """With PySAT's clauses for its cardinality constraints."""
    names = ["seqcounter", "seqcounter", "totalizer", "sortnetwrk", "kmtotalizer"]
    encoding, top, result = getattr(EncType, random.choice(names)), top_of(statements), []
    for statement in statements:
        weights = getattr(statement, "weights", ())
        if set(weights) != {1} or not 0 < statement.bound < len(weights):
            result.append(statement)
            continue
        encode = {AtLeast: CardEnc.atleast, AtMost: CardEnc.atmost, Exactly: CardEnc.equals}
        made = encode[type(statement)](statement.literals, statement.bound, top, None, encoding)
        result, top = [*result, *made.clauses], max(top, made.nv)
    return result


def padded(random, statements):
    """Beside clauses that have no symmetry, and a model in which all new variables are true."""
    top = top_of(statements)
    count = top * random.choice((1, 2, 3))
    clauses = [random_clause(random, count, (3,)) for _ in range(4 * count)]
    names = range(top, top + count + 1)
    return [*statements, *(renamed(clause, names) for clause in clauses if max(clause) > 0)]


def with_gadgets(random, statements):
    if len(statements) > 60 or not all(isinstance(s, list) and len(s) < 5 for s in statements):
        return statements
    return substituted(statements, 2, random.choice([any, lambda values: sum(values) % 2]))


@cache
def problem(seed):
    """Shuffled statements, and whether they have a model. No disguise changes that."""
    random = Random(seed)
    statements = FAMILIES[seed % len(FAMILIES)](random)
    if len(statements) > 1 and random.random() < 0.15:
        del statements[random.randrange(len(statements))]
    satisfiable = bool(models_of(statements))
    for disguise, chance in ((encoded, 0.5), (with_gadgets, 0.1), (padded, 0.25)):
        statements = disguise(random, statements) if random.random() < chance else statements
    if random.random() < 0.6:
        top = top_of(statements)
        names = [0, *(random.choice((v, -v)) for v in random.sample(range(1, top + 1), top))]
        statements = [renamed(s, names) for s in random.sample(statements, len(statements))]
    return statements, satisfiable
