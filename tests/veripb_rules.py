"""The rules of VeriPB that the export uses, as its manuals state them, and nothing more lenient.

It lets the tests judge both spellings without VeriPB. It is slow, and shares no code with symssc.
"""

import re
from collections import Counter


class Invalid(Exception):
    pass


def need(condition, complaint):
    if not condition:
        raise Invalid(complaint)


def opposite(literal):
    return {"0": "1", "1": "0"}.get(literal) or (literal[1:] if "~" in literal else f"~{literal}")


def normal(terms, bound):
    """A set of pairs of a literal and a positive weight, and a bound."""
    weights = Counter()
    for literal, weight in terms:
        if literal in "01" or literal[0] == "~":
            bound -= weight * (literal != "0")
        if literal not in "01":
            weights[literal.lstrip("~")] += -weight if literal[0] == "~" else weight
    bound -= sum(weight for weight in weights.values() if weight < 0)
    return frozenset((v if w > 0 else f"~{v}", abs(w)) for v, w in weights.items() if w), bound


def parsed(text):
    *words, relation, bound = text.split()
    need(relation == ">=" and len(words) % 2 == 0, "not a constraint")
    need(all(re.fullmatch(r"~?[a-z]\w+", word) for word in words[1::2]), "not a literal")
    return normal(zip(words[1::2], map(int, words[::2]), strict=True), int(bound))


def slack(constraint):
    return sum(weight for _, weight in constraint[0]) - constraint[1]


def negation(constraint):
    return frozenset((opposite(x), w) for x, w in constraint[0]), slack(constraint) + 1


def under(witness, constraint):
    def image(x):
        return opposite(witness.get(x[1:], x[1:])) if x[0] == "~" else witness.get(x, x)

    return normal([(image(x), w) for x, w in constraint[0]], constraint[1])


def weakens_to(first, second):
    weights = dict(second[0])
    return first[1] - sum(max(0, w - weights.get(x, 0)) for x, w in first[0]) >= second[1]


def conflicts(constraints):
    false, size = set(), -1
    while len(false) > size:
        size = len(false)
        for terms, bound in constraints:
            room = sum([w for x, w in terms if x not in false]) - bound
            if room < 0:
                return True
            false.update([opposite(x) for x, w in terms if w > room and x not in false])
    return False


def read_formula(text):
    lines = [line for line in text.splitlines() if line.strip() and line[0] not in "*pc"]
    if ";" not in text:
        lines = [re.sub(r"(-?)(\d+) ", r"1 \1x\2 ", line)[:-1] + ">= 1" for line in lines]
    return [parsed(line.replace("-x", "~x").rstrip("; ")) for line in lines]


class Checker:
    """Raises Invalid at a wrong line. `is_refuted` tells whether the proof concludes."""

    def __init__(self, formula, proof):
        header, *lines = proof.splitlines()
        self.is_modern = {"1.2": False, "3.0": True}[header.split("proof version ")[1]]
        self.lines, self.rules = iter(lines), Counter()
        self.held = dict(enumerate(read_formula(formula), 1))
        self.last, self.core = len(self.held), set(self.held)
        self.orders, self.order, self.is_refuted = {}, None, False
        self.expect(f"f {self.last}")
        for line in self.lines:
            self.apply(line)

    def spelled(self, old, modern):
        return modern if self.is_modern else old

    def match(self, pattern, line):
        need(found := re.fullmatch(pattern, line), f"expected {pattern}: {line[:80]}")
        return found.groups()

    def expect(self, pattern, is_ended=True):
        return self.match(pattern + " ;" * (self.is_modern and is_ended), next(self.lines))

    def add(self, constraint):
        self.last += 1
        self.held[self.last] = constraint

    def get(self, number):
        need(int(number) in self.held, f"no constraint {number}")
        return self.held[int(number)]

    def follows(self, constraint):
        return conflicts([negation(constraint), *reversed(self.held.values())])

    def apply(self, line):
        rule, end = line.split()[0], self.spelled("", " ;")
        self.rules[rule] += 1
        if rule == "rup":
            constraint = parsed(*self.match("rup (.*) ;", line))
            need(self.follows(constraint), f"no conflict: {line}")
            self.add(constraint)
        elif rule == "pol":
            self.add(self.evaluate(self.match(f"pol (.*){end}", line)[0].split()))
        elif rule == self.spelled("j", "ia"):
            found = self.match(self.spelled(r"j (\d+) (.*) ;", r"ia (.*) : (\d+) ;"), line)
            number, text = found[::-1] if self.is_modern else found
            need(weakens_to(self.get(number), parsed(text)), "no weakening")
            self.add(parsed(text))
        elif rule in ("red", "dom"):
            self.strengthen(rule, line)
        elif rule == "core":
            self.core.add(int(*self.match(rf"core id (\d+){end}", line)))
        elif rule == "del":
            for number in map(int, self.match(f"del id (.*){end}", line)[0].split()):
                need(not self.order or number not in self.core, "a core deletion under an order")
                need(self.held.pop(number, None), f"no constraint {number}")
        elif rule == self.spelled("pre_order", "def_order"):
            self.define_order(line.split()[1])
        elif rule == "load_order":
            name, *variables = self.match(f"load_order(.*){end}", line)[0].split() or [None]
            self.order = name and (*self.orders[name], variables)
            self.core |= set(self.held) if name else set()
        else:
            self.match(self.spelled(r"c \d+", "output NONE ;"), line)
            (number,) = self.expect(r"conclusion UNSAT : (\d+)") if self.is_modern else [line[2:]]
            need(slack(self.get(number)) < 0, "no contradiction")
            need(list(self.lines) == self.spelled([], ["end pseudo-Boolean proof ;"]), "no end")
            self.is_refuted = True

    def evaluate(self, words):
        stack = []
        for word, following in zip(words, [*words[1:], ""], strict=True):
            if following in ("*", "d"):
                factor = int(word)
            elif word == "+":
                (first, a), (second, b) = stack.pop(), stack.pop()
                stack.append(normal([*first, *second], a + b))
            elif word in ("*", "d", "s"):
                terms, bound = stack.pop()
                need(word == "*" or bound > 0, "checkers differ on trivial constraints")
                numbers = [bound, *[weight for _, weight in terms]]
                if word == "s":
                    numbers = [min(n, bound) for n in numbers]
                else:
                    numbers = [n * factor if word == "*" else -(-n // factor) for n in numbers]
                literals = [literal for literal, _ in terms]
                stack.append(normal(zip(literals, numbers[1:], strict=True), numbers[0]))
            else:
                stack.append(self.get(word) if word.isdigit() else parsed(f"1 {word} >= 0"))
        (result,) = stack
        return result

    def ordered(self, left, right):
        """The order's constraint, with each side under a substitution."""
        lefts, rights, constraint, variables = self.order
        images = [side.get(v, v) for side in (left, right) for v in variables]
        return under(dict(zip(lefts + rights, images, strict=True)), constraint)

    def strengthen(self, rule, line):
        pattern = self.spelled(r"(.*?) ;(.*?)( ; begin)?", r"(.*?) :(.*?)(?:( : subproof)| ;)")
        text, pairs, has_subproof = self.match(f"{rule} {pattern}", line)
        self.match(r"( \w+ -> ~?\w+)*", pairs)
        constraint, witness = parsed(text), dict(re.findall(r"(\S+) -> (\S+)", pairs))
        before = dict(self.held)
        goals = {
            str(number): under(witness, held)
            for number, held in before.items()
            if (rule == "red" or number in self.core)
            and any(x.lstrip("~") in witness for x, _ in held[0])
        }
        if rule == "dom":
            goals |= {"#1": self.ordered(witness, {}), "#2": negation(self.ordered({}, witness))}
        else:
            goals["#1"] = under(witness, constraint)
            goals |= {"#2": self.ordered(witness, {})} if self.order else {}
        self.add(negation(constraint))
        if has_subproof:
            while (line := next(self.lines)) != self.spelled("qed", "qed ;"):
                (label,) = self.match(r"proofgoal (#?\d+)", line)
                need(label in goals, f"no goal {label}")
                self.prove(goals.pop(label))
        else:
            need(rule == "red", "the strict order needs a subproof")
        known = set(self.held.values())
        for label, goal in goals.items():
            is_plain = goal[1] <= 0 or goal in known or weakens_to(negation(constraint), goal)
            is_plain = is_plain or any(weakens_to(held, goal) for held in known)
            need(is_plain or self.follows(goal), f"goal {label} of {rule} {text}")
        self.held, self.last = before, self.last - (not has_subproof)
        self.add(constraint)

    def prove(self, goal):
        before = dict(self.held)
        self.add(negation(goal))
        while (line := next(self.lines)).startswith(("pol", "rup")):
            self.apply(line)
        (number,) = self.match(self.spelled(r"c (\d+)", r"qed : (\d+) ;"), line)
        need(self.is_modern or next(self.lines) == "qed", "the goal does not end")
        need(slack(self.get(number)) < 0, "no contradiction")
        self.held = before

    def define_order(self, name):
        self.expect("vars", False)
        left, right = (self.expect(f"{side} (.*)")[0].split() for side in ("left", "right"))
        self.expect("aux"), self.expect("end"), self.expect("def", False)
        constraint = parsed(*self.expect("(.*) ;", False))
        self.expect("end"), self.expect("transitivity", False), self.expect("vars", False)
        fresh = self.expect("fresh_right (.*)")[0].split()
        self.expect("end"), self.expect("proof", False), self.expect("proofgoal #1", False)

        def between(first, second):
            return under(dict(zip(left + right, first + second, strict=True)), constraint)

        outer = self.held, self.last
        self.held, self.last = {1: constraint, 2: between(right, fresh)}, 2
        self.prove(between(left, fresh))
        need(between(left, left)[1] <= 0, "the order is not reflexive")
        self.expect("qed"), self.expect("end"), self.expect("end")
        self.held, self.last = outer
        self.orders[name] = left, right, constraint
