"""The options of a run, and which of them go together."""

# Annotations are not postponed here: a NamedTuple would compile each, which slows every start.
import math
import os
from collections.abc import Iterable
from operator import index
from typing import Any, NamedTuple

from symssc._terms.constraints import literals_of
from symssc._terms.errors import OptionError, shown
from symssc._terms.limits import MAX_JOBS, MAX_VARIABLE
from symssc._terms.spelling import Spelling

CHOICES = {
    "engine": ("auto", "points", "orbits", "cubes", "cubes-cdcl", "branch", "cdcl"),
    "canon": ("auto", "sympy", "refine"),
    "start": ("search", "zero", "clauses"),
    "coverage": ("sat", "subset"),
    "proof_format": ("ssc", "dsr", "veripb", "veripb1"),
}
TARGET_REACHED = "the target is reached"
_PARALLEL = ("auto", "orbits", "cubes-cdcl", "branch")
_ENGINES_THAT_USE = {
    "canon": ("auto", "orbits"),
    "start": ("auto", "points", "orbits", "cubes"),
    "coverage": ("cubes",),
    "jobs": _PARALLEL,
    "scheduler": _PARALLEL,
    "trace": ("points", "orbits", "cubes"),
}


class Options(NamedTuple):
    engine: str = "auto"
    canon: str = "auto"
    start: str = "search"
    coverage: str = "sat"
    symmetry: bool = True
    proof: bool = False
    proof_format: str = "ssc"
    proof_path: str | None = None  # unless it goes to an open file
    beside_path: str | None = None  # for the formula that a VeriPB proof refutes
    check: bool = True
    trust: bool = True  # if False, the check covers a CDCL solver's proof too
    jobs: int = 1
    scheduler: str | None = None
    checkpoint: str | None = None
    seed: int = 0
    trace: bool = False
    verbose: bool = False
    target: int | None = None  # a value of the objective that is good enough
    proposals: int | None = None  # the descriptor of a file of solutions from outside

    @property
    def plain_dsr(self) -> bool:
        """Whether the run must keep to steps that DSR can express."""
        return self.proof_format == "dsr"

    @property
    def is_exported(self) -> bool:
        return self.proof and self.proof_format.startswith("veripb")

    @property
    def checkpoint_files(self) -> tuple[str, ...]:
        """The checkpoint, and the file of proof lines that goes with it."""
        return () if self.checkpoint is None else (self.checkpoint, f"{self.checkpoint}.lemmas")

    def validate(self) -> None:
        for name, choices in CHOICES.items():
            if not isinstance(value := getattr(self, name), str) or value not in choices:
                raise OptionError(f"{name} must be one of {', '.join(choices)}, not {shown(value)}")
        require_seed(self.seed)
        if self.target is not None and not hasattr(self.target, "__index__"):
            raise OptionError(f"the target must be a whole number, not {shown(self.target)}")
        engine = self.engine
        if self.start == "clauses" and engine != "cubes":
            raise OptionError("only the cubes engine can start from all clauses")
        if self.plain_dsr and engine in ("points", "orbits", "cubes"):
            raise OptionError(f"DSR cannot express a stable set of {engine}; use the branch engine")
        if not self.symmetry and engine in ("orbits", "branch"):
            raise OptionError(f"the {engine} engine needs symmetry detection")
        if self.checkpoint == "-":
            raise OptionError("a checkpoint is read again, so it cannot be standard output")
        if self.checkpoint is not None and engine not in ("auto", "cubes-cdcl", "branch"):
            raise OptionError("only the auto, branch and cubes-cdcl engines can keep a checkpoint")

    def validate_for_objective(self) -> None:
        if self.plain_dsr:
            raise OptionError(
                "DSR cannot express a bound on an objective; use the proof format ssc"
            )
        if self.checkpoint is not None:
            raise OptionError(
                "a checkpoint holds the cubes of one formula, and no search for an optimum"
            )

    def without_effect(self) -> list[str]:
        return [
            f"the {name} option has no effect on the {self.engine} engine"
            for name, engines in _ENGINES_THAT_USE.items()
            if self.engine not in engines and getattr(self, name) != self._field_defaults[name]
        ]


def _integer_within(value: Any, lowest: int, highest: int) -> int | None:
    """Also of numpy's integers."""
    try:
        return index(value) if lowest <= index(value) <= highest else None
    except TypeError:
        return None


def job_count(jobs: int | str) -> int:
    if isinstance(jobs, str) and jobs == "auto":
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if (count := _integer_within(jobs, 1, MAX_JOBS)) is None:
        raise OptionError(f"jobs must be 'auto' or from 1 to {MAX_JOBS}, not {shown(jobs)}")
    return count


def require_seed(seed: int) -> int:
    if (number := _integer_within(seed, 0, 2**63 - 1)) is None:
        raise OptionError(f"a seed must be an integer from 0 to 2^63 - 1, not {shown(seed)}")
    return number


def require_positive(name: str, value: float | None) -> float | None:
    if value is None:
        return None
    try:
        if 0 < value < math.inf and getattr(value, "shape", ()) == ():
            return float(value)
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise OptionError(f"the {name} must be a positive number, not {shown(value)}")


def require_assumptions(literals: Iterable[int] | None) -> list[int]:
    """Without repetitions."""
    try:
        assumed = list(dict.fromkeys(literals_of(() if literals is None else literals)))
    except TypeError:
        raise OptionError("the assumptions must be a list of non-zero integers") from None
    if max(map(abs, assumed), default=0) > MAX_VARIABLE:
        raise OptionError(f"an assumption is past the limit of {MAX_VARIABLE:,} variables")
    return assumed


def assumed_by(words: Iterable[int | str], spelling: Spelling) -> list[int]:
    """The library's literals, or the words of a command line, which only the file can explain."""
    return require_assumptions([spelling.literal(x) if isinstance(x, str) else x for x in words])


def require_flag(name: str, value: object) -> bool:
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise OptionError(f"{name} must be True or False, not {shown(value)}") from None


def require_name(name: str, value: Any) -> str | None:
    """Of a file, or an address."""
    if value is None:
        return None
    if not isinstance(value, str | bytes | os.PathLike) or "\0" in os.fsdecode(value):
        raise OptionError(f"the {name} must be a string or a path, not {shown(value)}")
    return os.fsdecode(value)
