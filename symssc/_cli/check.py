"""symssc check FILE PROOF"""

from __future__ import annotations

from symssc._api.calls import check
from symssc._backends.process import LimitReached, Notify, supervise
from symssc._cli.terminal import Parser, complain, emit, read_formula, relay_warning
from symssc._files.source import name_of
from symssc._terms.errors import OptionError, SymsscError
from symssc._terms.options import job_count, require_positive
from symssc._terms.results import CheckResult


def main(arguments: list[str]) -> int:
    parser = Parser("check", "Verify a certificate. Exits 0 only if it refutes the formula.")
    parser.add_argument("file", metavar="FILE", help="the formula, in DIMACS")
    parser.add_argument(
        "proof", metavar="PROOF", help="a certificate, or a DSR or DRAT proof as text"
    )
    parser.add_lenient()
    parser.add_jobs()
    parser.add_timeout("give up after this long")
    args = parser.parse_args(arguments)
    require_positive("timeout", args.timeout)
    jobs = job_count(args.jobs)
    if args.file == args.proof == "-":
        raise OptionError("only one of the two files can be standard input")

    def compute(notify: Notify) -> CheckResult:
        return check(read_formula(args, notify), args.proof, jobs=jobs)

    try:
        verdict = supervise(compute, relay_warning, timeout=args.timeout)
    except LimitReached as limit:
        raise SymsscError(f"the {limit} was reached before the check ended") from None
    if not verdict:
        complain("error", f"{name_of(args.proof)}: {verdict.reason}")
    emit("s VERIFIED\n" if verdict else "s REJECTED\n")
    return 0 if verdict else 1
