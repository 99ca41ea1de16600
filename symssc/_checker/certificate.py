"""Checks a stored certificate, and finds the part of the formula that it needs."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from symssc._checker.checker import Checker
from symssc._checker.formats import ProofText, UnknownFormat
from symssc._checker.lines import Rejected
from symssc._checker.optimum import claim_of
from symssc._checker.tally import statistics_of
from symssc._checker_kernel import Rules
from symssc._files.source import Source
from symssc._terms.errors import SymsscError
from symssc._terms.formula import Formula
from symssc._terms.results import CheckResult


def _ignore_progress(line: int, lines: int) -> None:
    """Being called lets Python act on a signal."""


def check_certificate(
    formula: Formula,
    source: Source,
    jobs: int,
    rules: Rules | None = None,
    progress: Callable[[int, int], object] = _ignore_progress,
) -> CheckResult:
    """`rules`, if given, are new ones whose counts the caller wants to read afterwards.

    `progress` hears which line is being checked, and how many have been read.
    """
    text = ProofText(source)
    rules = rules or Rules()
    rules.progress = progress
    reason, rejected, value, pieces = None, False, None, None
    try:
        formula, value, pieces = claim_of(formula, iter(text))
        checker = Checker(formula, jobs, rules)
        checker.read(pieces, "step" if text.is_binary else "line")
    except UnknownFormat as unknown:
        return CheckResult(reason=str(unknown))
    except Rejected as fault:
        if pieces and not rules.version and (other := text.other_format()):
            return CheckResult(reason=f"{other} (as DRAT, {fault})")
        reason, rejected = str(fault), True
    statistics = statistics_of(text.size, rules.letters)
    verdict = CheckResult(reason=reason, rejected=rejected, proof_statistics=statistics)
    verdict.objective = value if verdict else None
    if verdict and checker.listing:
        if value is not None:
            return CheckResult(reason="an optimum has no list of models", rejected=True)
        verdict.classes, verdict.shown = checker.listing.classes, checker.listing.variables
    return verdict


class Core(NamedTuple):
    """Ascending indices into a formula's clauses, linear constraints and XOR constraints."""

    clauses: list[int]
    linear: list[int]
    xors: list[int]


def core_of(formula: Formula, source: Source) -> Core:
    """The parts of the formula that a certificate needs. They have no model."""
    rules = Rules()
    rules.trace_core()
    checker = Checker(formula, 1, rules)
    rules.progress = _ignore_progress
    try:
        checker.read(ProofText(source))
    except (Rejected, UnknownFormat) as fault:
        raise SymsscError(f"the certificate fails: {fault}") from None
    if rules.letters.counts[ord("i")]:  # what a subproof needs is not traced
        return Core(
            *(list(range(len(part))) for part in (formula._cnf, formula._linear, formula._xors))
        )
    needed = rules.core()
    first_linear = len(formula._cnf)
    first_xor = first_linear + len(formula._linear)
    return Core(
        [part for part in needed if part < first_linear],
        [part - first_linear for part in needed if first_linear <= part < first_xor],
        sorted({checker.xor_of[part - first_xor] for part in needed if part >= first_xor}),
    )
