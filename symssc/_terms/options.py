"""The options of a run, and which of them go together."""

from __future__ import annotations

import math
import os
from typing import NamedTuple

from symssc._terms.errors import OptionError
from symssc._terms.limits import MAX_JOBS

CHOICES = {
    "engine": ("auto", "points", "orbits", "cubes", "cubes-cdcl", "branch", "cdcl"),
    "canon": ("auto", "sympy", "refine"),
    "start": ("search", "zero", "clauses"),
    "coverage": ("sat", "subset"),
    "proof_format": ("ssc", "dsr", "veripb", "veripb1"),
}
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
    jobs: int = 1
    scheduler: str | None = None
    checkpoint: str | None = None
    seed: int = 0
    trace: bool = False
    verbose: bool = False

    @property
    def plain_dsr(self) -> bool:
        """Whether the run must keep to steps that DSR can express."""
        return self.proof_format == "dsr"

    @property
    def checkpoint_files(self) -> tuple[str, ...]:
        """The checkpoint, and the file of proof lines that goes with it."""
        return () if self.checkpoint is None else (self.checkpoint, f"{self.checkpoint}.lemmas")

    def validate(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        require_seed(self.seed)
        engine = self.engine
        if self.start == "clauses" and engine != "cubes":
            raise OptionError("only the cubes engine can start from all clauses")
        if self.plain_dsr and engine in ("points", "orbits", "cubes"):
            raise OptionError(f"DSR cannot express a stable set of {engine}; use the branch engine")
        if not self.symmetry and engine in ("orbits", "branch"):
            raise OptionError(f"the {engine} engine needs symmetry detection")
        if self.checkpoint is not None and engine not in ("auto", "cubes-cdcl", "branch"):
            raise OptionError("only the auto, branch and cubes-cdcl engines can keep a checkpoint")

    def without_effect(self) -> list[str]:
        return [
            f"the {name} option has no effect on the {self.engine} engine"
            for name, engines in _ENGINES_THAT_USE.items()
            if self.engine not in engines and getattr(self, name) != self._field_defaults[name]
        ]


def job_count(jobs: int | str) -> int:
    if jobs == "auto":
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not isinstance(jobs, int) or not 1 <= jobs <= MAX_JOBS:
        raise OptionError(f"jobs must be 'auto' or from 1 to {MAX_JOBS}, not {jobs!r}")
    return jobs


def require_seed(seed: int) -> None:
    if not isinstance(seed, int) or not 0 <= seed < 2**63:
        raise OptionError(f"a seed must be an integer from 0 to 2^63 - 1, not {seed!r}")


def require_positive(name: str, value: float | None) -> None:
    if value is not None and not (isinstance(value, int | float) and 0 < value < math.inf):
        raise OptionError(f"the {name} must be a positive number, not {value!r}")
