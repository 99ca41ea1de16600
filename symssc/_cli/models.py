"""symssc models FILE"""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing

from symssc._api.models import events, require_limit
from symssc._cli.count import STATUS_LINE, UPPER_BOUND, CountWatcher, parser_for, prepared
from symssc._cli.terminal import Terminated, complain, emit, emit_lines
from symssc._kernel import rows
from symssc._reports.competition import value_lines
from symssc._terms.digits import decimal
from symssc._terms.spelling import Spelling


def _model_text(packed: bytes, size: int | None, args: Namespace, spelling: Spelling) -> str:
    """One line, so that each model can be read alone."""
    if args.json:
        fields = f'"model": [{rows(packed, max(1, len(packed)), "", ", ", "")}]'
        if args.up_to_symmetry:
            fields += f', "orbit_size": {json.dumps(size and decimal(size))}'
        if spelling.names is not None:
            fields += f', "names": {json.dumps(spelling.names)}'
        return f"{{{fields}}}\n"
    end = "\n" if spelling.is_opb else " 0\n"
    line = value_lines(packed, len(packed), spelling, end) if packed else f"v{end}"
    if not args.up_to_symmetry:
        return line
    return f"c orbit size: {'unknown' if size is None else decimal(size)}\n{line}"


def _summary(listed: int, reason: str | None, exact: bool, args: Namespace) -> Iterator[str]:
    if not exact:
        yield f"c {UPPER_BOUND}"
    if reason is not None:
        yield f"c stopped: {reason}"
    if not args.quiet:
        noun = "orbits" if args.up_to_symmetry else "models"
        yield f"c {noun}{'' if reason is None else ' so far'}: {listed}"
    yield STATUS_LINE["SAT" if listed else "UNSAT" if reason is None else "UNKNOWN"]


def main(arguments: list[str]) -> int:
    orbits = "one model of each orbit, with the orbit's size"
    parser = parser_for("models", "List the models.", orbits, "print a JSON object a model")
    parser.add_argument("--limit", type=int, metavar="N", help="stop after this many")
    args = parser.parse_args(arguments)
    watcher, listed = CountWatcher(args, "c"), 0
    spelling, exact, reason, at_limit = Spelling(), True, None, False
    try:
        stream = events(*prepared(args, "auto"), require_limit(args.limit), listing=True)
        with closing(stream):
            for kind, value in stream:
                watcher.listen(kind, value)
                if kind == "models":
                    emit("".join([_model_text(text, size, args, spelling) for text, size in value]))
                    watcher.counts["models"] = listed = listed + len(value)
                    exact &= not args.up_to_symmetry or all(size for _, size in value)
                elif kind == "loaded":
                    spelling = value[1]
                elif kind == "stopped":
                    reason = value
                elif kind == "done" and not value:
                    reason, at_limit = "limit on models", True
    except Terminated as ending:
        reason = watcher.reason_for(ending)
    if not args.json:
        emit_lines(_summary(listed, reason, exact, args))
    if args.json and not exact:
        complain("warning", UPPER_BOUND)
    if args.json and reason is not None and not at_limit:
        complain("warning", f"stopped before the last model: {reason}")
    watcher.pass_signal_on()
    return 0
