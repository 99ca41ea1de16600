"""VeriPB's rules, in the spelling of format 1.2 or 3.0, and the numbers of what they add.

Here a literal is text, such as `x7` or `~x7`, and so is a constraint.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from symssc._kernel import Transcriber
from symssc._terms.digits import decimal
from symssc._terms.linear import Linear


class _Spelling(NamedTuple):
    ending: str
    before_witness: str
    subproof: str
    goal_proved: str
    qed: str
    order: str
    weakening: str
    conclusion: str


_SPELLINGS = {
    "1.2": _Spelling(
        ending="\n",
        before_witness=" ;",
        subproof=" ; begin\n",
        goal_proved="c {}\nqed\n",
        qed="qed\n",
        order="pre_order",
        weakening="j {1} {0} ;\n",
        conclusion="c {}\n",
    ),
    "3.0": _Spelling(
        ending=" ;\n",
        before_witness=" :",
        subproof=" : subproof\n",
        goal_proved="qed : {} ;\n",
        qed="qed ;\n",
        order="def_order",
        weakening="ia {0} : {1} ;\n",
        conclusion="output NONE ;\nconclusion UNSAT : {} ;\nend pseudo-Boolean proof ;\n",
    ),
}

UNUSED = "n0"  # a variable that no constraint holds
# The Python VeriPB cuts a lower bound to 32 bits, unless the constraint repeats a variable.
_LEAST_SMALL_BOUND = -(2**31)

# The images of variables: literals, "0" or "1".
Witness = Mapping[str, str]


class Goal(NamedTuple):
    """A proof goal whose negation, added to another constraint, propagates to a conflict."""

    label: str | int
    other: int | None = None  # by default, the negation of what the rule adds


def name(literal: int, letter: str = "x") -> str:
    return f"~{letter}{-literal}" if literal < 0 else f"{letter}{literal}"


def making_true(*literals: str) -> dict[str, str]:
    return {literal.lstrip("~"): "0" if literal[0] == "~" else "1" for literal in literals}


def at_least(terms: Iterable[tuple[int, str]], bound: int) -> str:
    spelled = "".join([f"{decimal(weight)} {literal} " for weight, literal in terms])
    return f"{spelled}>= {decimal(bound)}"


def clause(*literals: str) -> str:
    return "".join([f"1 {literal} " for literal in dict.fromkeys(literals)]) + ">= 1"


def spelled(constraint: Linear) -> str:
    terms = zip(constraint.weights, map(name, constraint.literals), strict=True)
    if constraint.bound < _LEAST_SMALL_BOUND:
        return at_least([*terms, (1, UNUSED), (1, f"~{UNUSED}")], constraint.bound + 1)
    return at_least(terms, constraint.bound)


class Proof:
    """Each rule returns the number of the constraint that it adds.

    The Python VeriPB starts to watch a constraint that is no clause only once: at the next
    propagation, and only on the literals that are not false then. It loses the watches if the
    constraint later moves to the core. `keep`, `watch` and `renewed` make up for that in 1.2.
    """

    def __init__(self, write: Callable[[str], object], version: str, given: int) -> None:
        self.write = write
        self._spelling = _SPELLINGS[version]
        self._ending = self._spelling.ending
        self._orders = 0
        self._minds_watches = self._unwatched = version == "1.2"
        # It writes the plain clauses, so it keeps the count.
        self.clauses = Transcriber(self._spelling.before_witness, self._ending)
        write(f"pseudo-Boolean proof version {version}\nf {given}{self._ending}")

    def _adding(self, text: str, count: int = 1) -> int:
        self.write(text)
        self.clauses.last_id += count
        return self.clauses.last_id

    def rup(self, constraint: str) -> int:
        self._unwatched = False
        return self._adding(f"rup {constraint} ;\n")

    def pol(self, words: str) -> int:
        return self._adding(f"pol {words}{self._ending}")

    def weaken(self, number: int, constraint: str) -> int:
        return self._adding(self._spelling.weakening.format(constraint, number))

    def red(self, constraint: str, witness: Witness, goals: Sequence[Goal] = ()) -> int:
        return self._strengthen(f"red {constraint}", witness, goals)

    def dom(self, constraint: str, witness: Witness, goals: Sequence[Goal]) -> int:
        """Goal #1 is that the witness is no worse, and #2 that it is better."""
        return self._strengthen(f"dom {constraint}", witness, goals)

    def define(self, constraint: str, literal: str) -> int:
        """A `red` on a new variable's literal, whose goals need no propagation."""
        return self.keep(self.red_by(literal, [constraint])[0])

    def red_by(self, literal: str, constraints: Sequence[str]) -> range:
        """Add constraints that the literal satisfies. Call `watch` first if goals propagate."""
        ending = f"{self._witness(making_true(literal))}{self._ending}"
        text = "".join([f"red {constraint}{ending}" for constraint in constraints])
        last = self._adding(text, len(constraints))
        return range(last + 1 - len(constraints), last + 1)

    def _witness(self, witness: Witness) -> str:
        pairs = [f" {variable} -> {image}" for variable, image in witness.items()]
        return "".join([self._spelling.before_witness, *pairs])

    def _strengthen(self, rule: str, witness: Witness, goals: Sequence[Goal]) -> int:
        self.watch()
        ending = self._spelling.subproof if goals else self._ending
        number = self._adding(f"{rule}{self._witness(witness)}{ending}")
        if goals:  # so far the number is that of the negation
            for label, other in goals:
                goal = self._adding(f"proofgoal {label}\n")
                self.pol(f"{goal} {other or number} +")
                self.write(self._spelling.goal_proved.format(self.rup(clause())))
            number = self._adding(self._spelling.qed)
        self._unwatched = self._minds_watches and not rule.endswith(">= 1")
        return number

    def keep(self, number: int) -> int:
        """Follows at once each constraint that is no clause and may see an order loaded."""
        if self._minds_watches:
            self.write(f"core id {number}{self._ending}")
            self._unwatched = True
        return number

    def watch(self) -> None:
        """Propagate with nothing assumed, before a `red` or a `dom` would do so with something."""
        if self._unwatched:
            self.rup(">= 0")

    def renewed(self, numbers: Sequence[int]) -> Sequence[int]:
        """The same constraints, watched afresh. For when literals are false no longer."""
        if not self._minds_watches:
            return numbers
        doubled = [self.pol(f"{number} 2 *") for number in numbers]
        self.delete(numbers)
        halved = [self.keep(self.pol(f"{number} 2 d")) for number in doubled]
        self.delete(doubled)
        return halved

    def delete(self, numbers: Iterable[int]) -> None:
        if listed := " ".join(map(str, numbers)):
            self.write(f"del id {listed}{self._ending}")

    def load_order(self, terms: Sequence[tuple[int, str]]) -> None:
        """From now on a point is better if its true literals among these weigh more."""
        self._orders += 1
        order, end, spelling = f"order{self._orders}", self._ending, self._spelling
        places = range(1, len(terms) + 1)
        left, right, fresh = (" ".join([name(i, letter) for i in places]) for letter in "uvw")
        weights = [-weight if literal[0] == "~" else weight for weight, literal in terms]
        differences = (
            term
            for i, weight in enumerate(weights, 1)
            for term in ((weight, name(i, "u")), (-weight, name(i, "v")))
        )
        variables = " ".join([literal.lstrip("~") for _, literal in terms])
        self.write(
            f"{spelling.order} {order}\nvars\nleft {left}{end}right {right}{end}aux{end}end{end}"
            f"def\n{at_least(differences, 0)} ;\nend{end}"
            f"transitivity\nvars\nfresh_right {fresh}{end}end{end}"
            f"proof\nproofgoal #1\npol 1 2 + 3 +{end}{spelling.goal_proved.format(4)}"
            f"{spelling.qed}end{end}end{end}load_order {order} {variables}{end}"
        )

    def unload_order(self) -> None:
        """Only without an order may the core lose constraints unchecked."""
        self.write(f"load_order{self._ending}")

    def conclude(self) -> None:
        self.write(self._spelling.conclusion.format(self.rup(clause())))
