"""The library's calls. They validate their arguments and leave the work to other modules."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any, Literal

from symssc._files.output import Path
from symssc._files.source import Source
from symssc._terms.formula import Clauses, as_formula
from symssc._terms.options import Options, job_count, require_positive
from symssc._terms.results import CheckResult, Result, SymmetryGroup


def solve(
    clauses: Clauses,
    *,
    engine: str = "auto",
    canon: str = "auto",
    start: str = "search",
    coverage: str = "sat",
    symmetry: bool = True,
    proof: Path | None = None,
    proof_format: str = "ssc",
    timeout: float | None = None,
    memory_limit: float | None = None,
    jobs: int | Literal["auto"] = 1,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
    seed: int = 0,
    trace: Callable[[str], object] | None = None,
) -> Result:
    """Decide a formula. The options are those of `symssc solve`.

    `proof` is where a refutation's certificate goes, `timeout` is in seconds, `memory_limit` in
    MiB, and `trace` gets a line for each step.

    >>> solve([[1, 2], [-1, 2], [1, -2], [-1, -2]], engine="points").clusters
    4
    """
    from symssc._api.run import decide

    options = Options(
        engine=engine,
        canon=canon,
        start=start,
        coverage=coverage,
        symmetry=symmetry,
        proof=proof is not None,
        proof_format=proof_format,
        jobs=job_count(jobs),
        scheduler=scheduler,
        checkpoint=None if checkpoint is None else os.fspath(checkpoint),
        seed=seed,
        trace=trace is not None,
    )
    formula = as_formula(clauses)
    result = Result()

    def listen(kind: str, value: Any) -> None:
        if kind == "trace" and trace is not None:
            trace(value)

    paths = formula._paths
    decide(lambda: formula, options, result, proof, timeout, memory_limit, listen, inputs=paths)
    return result


def check(
    clauses: Clauses,
    proof: Source,
    *,
    jobs: int | Literal["auto"] = 1,
    timeout: float | None = None,
) -> CheckResult:
    """Verify that a certificate, given as a path or an open file, refutes the formula.

    >>> import io
    >>> check([[1], [-1]], io.StringIO("p ssc 1\\n0\\n")).verified
    True
    """
    from symssc._backends.process import LimitReached, supervise
    from symssc._checker.certificate import check_certificate

    require_positive("timeout", timeout)
    formula, workers = as_formula(clauses), job_count(jobs)
    if timeout is None:
        return check_certificate(formula, proof, workers)
    try:
        return supervise(lambda _: check_certificate(formula, proof, workers), timeout=timeout)
    except LimitReached as limit:
        return CheckResult(reason=f"the {limit} was reached")


def symmetry(clauses: Clauses) -> SymmetryGroup:
    """The formula's symmetry group, sign flips included.

    >>> symmetry([[1, 2], [-1, -2]]).order
    4
    """
    from symssc._api.group import symmetry_group

    return symmetry_group(as_formula(clauses))
