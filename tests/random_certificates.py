"""Valid steps of every kind in random order, such as no engine writes, for testing the export."""

import io
from itertools import product

from formulas import dimacs, random_clause, random_symmetry

import symssc
from symssc._terms.linear import Linear

# The variables up to N are symmetric. GUARD switches constraints on, and PAD pads some.
N, GUARD, PAD, CAUSE = 5, 6, 7, 8


def to(permutation, literal):
    image = permutation.get(abs(literal), abs(literal))
    return image if literal > 0 else -image


def orbit(start, generators, act):
    found = [start]
    for item in found:
        found += {act(g, item) for g in generators} - set(found)
    return found


def moved(permutation, constraint):
    return Linear.at_least([(w, to(permutation, x)) for w, x in constraint.terms], constraint.bound)


def line(letter, *lists):
    return " ".join([letter, *(" ".join(map(str, [*part, 0])) for part in lists)]).strip()


def pairs(permutation):
    return [x for v, image in permutation.items() if v != image for x in (v, image)]


def words(constraint):
    return line(str(constraint.bound), [x for term in constraint.terms for x in term])


def opb(constraints):
    def spelled(weight, x):
        return f"{weight} {'~' * (x < 0)}x{abs(x)} "

    rows = [f"{''.join(spelled(*term) for term in c.terms)}>= {c.bound} ;\n" for c in constraints]
    return f"* #variable= {CAUSE} #constraint= {len(rows)}\n{''.join(rows)}"


class Case:
    """`text` is a formula, and `certificate` has steps that our checker allows for it."""

    def __init__(self, random, linear, steps=25):
        self.random, self.is_opb = random, linear
        self.generators = [random_symmetry(random, N) for _ in range(random.randint(1, 2))]
        self.part = []
        while self.has_model() and (not self.part or random.random() < 0.95):
            weighted = linear and random.random() < 0.7
            seed = self.constraint(N) if weighted else Linear.of_clause(random_clause(random, N))
            self.part += orbit(seed, self.generators, moved)
        self.cube = random.choice(([GUARD], [GUARD, -PAD], [GUARD, CAUSE]))
        others = random.choice(([], [[CAUSE]], [[-PAD]], [random_clause(random, CAUSE)]))
        self.linear = [self.disguised(constraint) for constraint in self.part]
        self.linear += map(Linear.of_clause, [[-CAUSE, -PAD], *others])
        self.clauses = [list(constraint.literals) for constraint in self.linear]
        self.text = opb(self.linear) if linear else dimacs(self.clauses)
        if not linear:
            self.linear = []
        self.formula = symssc.read_dimacs(io.StringIO(self.text))
        self.certificate, self.top, self.kinds, self.is_refuted = "p ssc 2\n", CAUSE, [], False
        kinds = [self.lemma, self.lemma, self.deletion, self.witness, self.lex_leaders]
        kinds += [self.stable_set, self.implied, self.definition, self.sum, self.sum, self.forget]
        for kind in random.choices([*kinds, *kinds, self.restatement], k=steps):
            if not self.is_refuted:
                self.attempt(kind)

    def attempt(self, kind):
        for _ in range(3):
            before = self.linear[:], self.clauses[:]
            if text := kind():
                # The `z` makes the checker look at each step before it.
                verdict = symssc.check(self.formula, io.StringIO(f"{self.certificate}{text}\nz 0"))
                if verdict or "ends without" in verdict.reason:
                    self.certificate += f"{text}\n"
                    self.kinds.append(kind.__name__)
                    self.is_refuted = bool(verdict)
                    return
            self.linear, self.clauses = before

    def has_model(self):
        points = (b"\0" + bytes(values) for values in product((0, 1), repeat=N))
        return any(all(c.satisfied_by(point) for c in self.part) for point in points)

    def constraint(self, variables):
        literals = random_clause(self.random, variables, (3, 4, 5))
        weights = self.random.choices(
            self.random.choice(([1], [1, 2, 3], [2**70])), k=len(literals)
        )
        bound = self.random.randint(1, sum(weights) // 2 + 1)
        return Linear.at_least(zip(weights, literals, strict=True), bound)

    def disguised(self, constraint):
        """It is the same again once GUARD is true and PAD false."""
        padding = [(1, PAD)] if self.random.random() < 0.2 else []
        return Linear.at_least([*constraint.terms, *padding], constraint.bound).if_true(GUARD)

    def numbers(self):
        return [number for number, held in enumerate(self.linear, 1) if held is not None]

    def fresh(self):
        self.top += 1
        return self.top

    def lemma(self):
        self.clauses.append(random_clause(self.random, self.top, (1, 2, 3, 4)))
        return line("", self.clauses[-1])

    def deletion(self):
        return line("d", self.random.choice(self.clauses[-5:]))

    def witness(self):
        permutation = self.random.choice(self.generators)
        pivot = self.random.choice((1, -1)) * self.random.randint(1, N)
        clause = [pivot, -to(permutation, pivot), *(-x for x in self.cube)]
        clause = list(dict.fromkeys(clause))
        self.clauses.append(clause)
        return line("", [*clause, pivot, pivot, *pairs(permutation)])

    def lex_leaders(self):
        order = random_clause(self.random, N, [N])
        lines = [line("l", order)]
        for g in filter(pairs, self.generators):
            needed = []
            for x in order:
                earlier = to(g, x) in needed or -to(g, x) in needed
                needed += [x] * (to(g, x) != x and not (earlier and to(g, to(g, x)) == x))
            compared = needed[: self.random.randint(1, N)]
            lines += [
                line("g", pairs(g)),
                line("x", compared, [self.fresh() for _ in compared[1:]]),
            ]
        return "\n".join([*lines, "e 0"])

    def stable_set(self):
        def after(g, h):
            return tuple(to(g, x) for x in h)

        def image(g, point):
            return frozenset(to(g, x) for x in point)

        generators = self.generators[: self.random.choice((0, 1, 1, 2, 2))]
        group = orbit(tuple(range(1, N + 1)), generators[:1], after)
        group = [dict(enumerate(h, 1)) for h in group] + generators[1:]
        points = [frozenset(random_clause(self.random, N, [N]))]
        lines = [line("s", self.cube), *(line("g", pairs(g)) for g in group)]
        for point in points:
            values = bytes([0, *(v in point for v in range(1, N + 1))])
            broken = [i for i, c in enumerate(self.part) if not c.satisfied_by(values)]
            if not broken:
                return None
            number = self.random.choice(broken)
            transport = [x for x in self.part[number].literals if -x in point]
            lines.append(line("r", [x for x in point if x > 0], transport))
            if self.is_opb:
                lines.append(line("u", [number + 1]))
            fixing = [i for i, g in enumerate(group) if i and image(g, point) == point]
            lines += [line("f", [i + 1 for i in fixing])] if fixing else []
            covered = set()
            for x in transport:
                images = [image(g, point - {-x} | {x}) for g in group]
                if abs(x) in covered:
                    continue
                covered.update(orbit(abs(x), fixing, lambda i, v: abs(group[i][v])))
                if set(images).isdisjoint(points):
                    points.append(self.random.choice(images))
                if images[0] not in points:
                    i = next(i for i, reached in enumerate(images) if reached in points)
                    lines.append(line("n", [abs(x), i + 1, points.index(images[i]) + 1]))
        return "\n".join([*lines, "e 0"])

    def implied(self):
        plain = self.random.choice(self.part).if_true(GUARD)
        self.linear.append(self.random.choice((plain, self.constraint(self.top))))
        return f"k {words(self.linear[-1])}"

    def definition(self):
        constraint, literal = self.constraint(self.top), self.random.choice((1, -1)) * self.fresh()
        constraint = constraint._replace(bound=constraint.bound + self.random.choice((0, 0, -2, 9)))
        self.linear += [constraint.if_true(literal), constraint.negation().if_true(-literal)]
        return f"t {literal} {words(constraint)}"

    def expression(self, depth):
        """Its words, its terms and its bound."""
        kind = self.random.choice("++*/s" if depth else "nnnx(")
        if kind == "n" and self.numbers():
            number = self.random.choice(self.numbers())
            return str(number), self.linear[number - 1]
        if kind == "(":
            clause = self.random.choice(self.clauses)
            return f"( {' '.join(map(str, clause))} )", Linear.of_clause(clause)
        if not depth:
            (x,) = random_clause(self.random, self.top, [1])
            return f"x{x}", Linear((1,), (x,), 0)
        (text, c), factor = self.expression(depth - 1), self.random.randint(2, 3)
        if kind == "+":
            more, d = self.expression(self.random.randrange(depth))
            return f"{text} {more} +", Linear.at_least([*c.terms, *d.terms], c.bound + d.bound)
        operation, change = {
            "*": (f"*{factor}", lambda w: w * factor),
            "/": (f"/{factor}", lambda w: -(-w // factor)),
            "s": ("s", lambda w: min(w, max(c.bound, 0))),
        }[kind]
        terms = [(change(w), x) for w, x in c.terms]
        return f"{text} {operation}", Linear.at_least(terms, change(c.bound))

    def sum(self):
        text, constraint = self.expression(self.random.randint(0, 4))
        axioms = [(1, x) for x in random_clause(self.random, self.top, (0, 0, 1, 2))]
        self.linear.append(Linear.at_least([*constraint.terms, *axioms], constraint.bound))
        return f"a {text} = {words(self.linear[-1])}"

    def forget(self):
        numbers = self.numbers()[-4:]
        numbers = self.random.sample(numbers, self.random.randint(0, len(numbers)))
        for number in numbers:
            self.linear[number - 1] = None
        return numbers and line("z", numbers)

    def restatement(self):
        numbers = [n for n in self.numbers() if n <= len(self.part) or self.random.random() < 0.5]
        self.linear = [self.linear[number - 1] for number in numbers]
        kept = self.clauses[: len(self.part)] + self.random.sample(self.clauses, 1)
        self.clauses = kept[-1:] if self.is_opb else kept
        return "\n".join([line("b", numbers), *(line("", c) for c in self.clauses), "e 0"])
