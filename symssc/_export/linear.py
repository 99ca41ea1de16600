"""The steps that add linear constraints: `k`, `t` and `a`; and steps that must keep them."""

from __future__ import annotations

import re

from symssc._checker.lines import Rejected, negated, require
from symssc._checker_kernel import MAX_VARIABLE
from symssc._export.database import Database, Images, image_of
from symssc._export.proof import clause, name, spelled
from symssc._terms.digits import decimal, integer
from symssc._terms.linear import Linear

# A clause in brackets, an operation or an axiom with its number, a constraint's number, or a sign.
_WORD = re.compile(rb"\(([-0-9\s]*)\)|([*/x]?)\s*(-?[0-9]+)|(\S)")

# Terms that are not yet merged, since merging at each `+` would take quadratic time, and a bound.
_Sum = tuple[list[tuple[int, int]], int]


def _integers(text: bytes) -> list[int]:
    require(not text.translate(None, b"0123456789- \t"), "expected integers")
    try:
        return list(map(integer, text.split()))
    except ValueError:
        raise Rejected("expected integers") from None


def _literals(numbers: list[int]) -> list[int]:
    in_range = all(numbers) and max(map(abs, numbers), default=0) <= MAX_VARIABLE
    require(in_range, "a literal is 0 or out of range")
    return numbers


def _constraint(numbers: list[int]) -> Linear:
    require(numbers and len(numbers) % 2 == 0 and not numbers[-1], "expected a constraint")
    return Linear.at_least(zip(numbers[1:-1:2], _literals(numbers[2::2]), strict=True), numbers[0])


def implied(database: Database, text: bytes) -> None:
    database.add_implied(_constraint(_integers(text)))


def definition(database: Database, text: bytes) -> None:
    numbers = _integers(text)
    constraint = _constraint(numbers[1:])
    (literal,) = _literals(numbers[:1])
    proof = database.proof
    for meaning, condition in ((constraint, literal), (constraint.negation(), -literal)):
        half = meaning.if_true(condition)
        number = database.numbers.get(half) or proof.define(spelled(half), name(-condition))
        database.add_linear(half, number)


def derivation(database: Database, text: bytes) -> None:
    words, _, conclusion = text.partition(b"=")
    constraint, proof = _constraint(_integers(conclusion)), database.proof
    if constraint in database.numbers:
        return database.add_linear(constraint, database.numbers[constraint])
    if constraint.bound <= 0:
        return database.add_linear(constraint, proof.rup(spelled(constraint)))
    helpers: list[int] = []
    result, polish = _evaluate(database, words, helpers)
    number = proof.pol(polish)
    if result.slack < 0:
        return database.clauses.add([], number)
    if result != constraint:
        helpers.append(number)
        number = proof.weaken(number, spelled(constraint))
    database.add_linear(constraint, proof.keep(number))
    return proof.delete(helpers)


def witness_step(database: Database, literals: list[int], images: Images) -> None:
    def image(constraint: Linear) -> Linear:
        terms = [(weight, image_of(images, literal)) for weight, literal in constraint.terms]
        true = sum([weight for weight, literal in terms if literal > MAX_VARIABLE])
        open_terms = [term for term in terms if abs(term[1]) <= MAX_VARIABLE]
        return Linear.at_least(open_terms, constraint.bound - true)

    moved = database.holding([*images, *negated(list(images))])
    goals = database.goals(((database.numbers[c], c, image(c)) for c in moved), negated(literals))
    witness = {
        name(variable): name(to) if abs(to) <= MAX_VARIABLE else str(int(to > 0))
        for variable, to in images.items()
    }
    database.clauses.add(literals, database.proof.red(clause(*map(name, literals)), witness, goals))


def _evaluate(database: Database, text: bytes, helpers: list[int]) -> tuple[Linear, str]:
    """The result, and the words for `pol`. What has to be added for them joins `helpers`."""
    stack: list[_Sum] = []
    starts: list[int] = []  # where the words of each sum on the stack begin
    words: list[str] = []

    def push(constraint: Linear, word: object) -> None:
        stack.append((list(constraint.terms), constraint.bound))
        starts.append(len(words))
        words.append(str(word))

    def push_implied(constraint: Linear, as_text: str) -> None:
        helpers.append(database.proof.rup(as_text))
        push(constraint, helpers[-1])

    for found in _WORD.finditer(text):
        bracketed, prefix, digits, sign = found.groups()
        value = integer(digits) if digits else 0
        if bracketed is not None:
            literals = _literals(_integers(bracketed))
            push_implied(Linear.of_clause(literals), clause(*map(name, literals)))
        elif prefix == b"x":
            push(Linear((1,), tuple(_literals([value])), 0), name(value))
        elif prefix == b"":
            push(database.linear(value), database.numbers[database.linear(value)])
        elif sign == b"+" and len(stack) > 1:
            (short, first), (long, second) = stack.pop(), stack.pop()
            if len(short) > len(long):
                short, long = long, short
            long += short
            stack.append((long, first + second))
            starts.pop()
            words.append("+")
        elif prefix == b"*" and stack and value > 0:
            terms, bound = stack.pop()
            stack.append(([(value * weight, literal) for weight, literal in terms], value * bound))
            words.append(f"{decimal(value)} *")
        else:
            require(stack and (sign == b"s" or value > 0), "the words form no constraint")
            result = _rounded(Linear.at_least(*stack.pop()), value)
            if result.bound > 0:
                stack.append((list(result.terms), result.bound))
                words.append(f"{decimal(value)} d" if value else "s")
            else:  # checkers differ in how they round a trivial constraint
                del words[starts.pop() :]
                push_implied(result, spelled(result))
    require(len(stack) == 1, "the words must leave one constraint")
    return Linear.at_least(*stack[0]), " ".join(words)


def _rounded(constraint: Linear, divisor: int) -> Linear:
    """Divided, or with no divisor saturated."""
    weights, literals, bound = constraint
    if divisor:
        return Linear(tuple([-(-w // divisor) for w in weights]), literals, -(-bound // divisor))
    if bound <= 0:
        return Linear((), (), bound)
    return Linear(tuple([min(weight, bound) for weight in weights]), literals, bound)
