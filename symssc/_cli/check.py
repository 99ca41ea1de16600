"""symssc check FILE PROOF"""

from __future__ import annotations

from argparse import Namespace
from functools import partial

from symssc._checker.certificate import check_certificate
from symssc._checker.tally import describe
from symssc._cli.parser import Parser
from symssc._cli.progress import Reporter, Watcher
from symssc._cli.terminal import complain, emit_lines, limit_time, read_formula
from symssc._files.source import name_of
from symssc._scheduling.child import LimitReached, Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.digits import decimal
from symssc._terms.errors import OptionError, SymsscError
from symssc._terms.options import job_count
from symssc._terms.results import CheckResult


def main(arguments: list[str]) -> int:
    parser = Parser("check", "Verify a certificate. Exits 0 only if it proves its answer.")
    parser.add_argument("file", metavar="FILE", help="the formula")
    parser.add_argument("proof", metavar="PROOF", help="a certificate, or a DSR or DRAT proof")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--quiet", "-q", action="store_true", help="print only the `s` line")
    parser.add_assume()
    parser.add_reading()
    parser.add_jobs()
    parser.add_timeout("give up after this long")
    args = parser.parse_args(arguments)
    supervisor = Supervisor(args.timeout)
    limit_time(args.timeout)
    jobs = job_count(args.jobs)
    if args.file == args.proof == "-":
        raise OptionError("only one of the two files can be standard input")
    listen = Watcher(quiet=args.quiet).listen
    try:
        verdict = supervisor.run(partial(_check, args, jobs), listen)
    except LimitReached as limit:
        raise SymsscError(f"the {limit} was reached before the check ended") from None
    if not verdict:
        complaint = f"{name_of(args.proof)}: {verdict.reason}"
        if not verdict.rejected:
            raise SymsscError(complaint)
        complain("error", complaint)
    emit_lines(_report(verdict, args))
    return 0 if verdict else 1


def _check(args: Namespace, jobs: int, notify: Notify) -> CheckResult:
    formula = read_formula(args, notify)
    return check_certificate(formula, args.proof, jobs, progress=Reporter(notify).checked)


def _report(verdict: CheckResult, args: Namespace) -> list[str]:
    status = "VERIFIED" if verdict else "REJECTED"
    statistics = verdict.proof_statistics or {}
    if args.json:
        import json

        fields: dict[str, object] = {"verified": verdict.verified, "reason": verdict.reason}
        fields["objective"] = verdict.objective
        fields["classes"] = None if verdict.classes is None else decimal(verdict.classes)
        return [json.dumps({"status": status, **fields, "proof_statistics": statistics})]
    comments = describe(statistics) if verdict and not args.quiet else []
    if verdict.objective is not None and not args.quiet:
        comments.append(f"optimum: {decimal(verdict.objective)}")
    if verdict.classes is not None:
        claim = f"on {verdict.shown} variables, every model is symmetric to a listed one"
        comments += [claim, f"classes: {decimal(verdict.classes)}"]
    return [*(f"c {comment}" for comment in comments), f"s {status}"]
