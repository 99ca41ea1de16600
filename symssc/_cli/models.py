"""symssc models FILE"""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing

from symssc._api.models import events, require_limit
from symssc._api.replacing import refuse_replacing
from symssc._cli.count import STATUS_LINE, UPPER_BOUND, CountWatcher, parser_for, prepared
from symssc._cli.terminal import Terminated, complain, emit, emit_lines
from symssc._files.output import refuse_overwriting
from symssc._kernel import rows
from symssc._reports.competition import value_lines
from symssc._reports.objects import elements_writer, graph6_writer, group_json
from symssc._terms.digits import decimal
from symssc._terms.errors import OptionError


class _Printer(CountWatcher):
    """One line a model, so that each can be read alone."""

    _writer: Callable[[Sequence[int]], str] | None = None
    _structure: str | None = None  # in JSON

    def text(self, packed: bytes, size: int | None) -> str:
        args, spelling = self.args, self.spelling
        written = self._object(memoryview(packed).cast("i")) if args.format != "values" else None
        if args.format == "graph6":
            return f"{written}\n"
        fixing = self.group.order // size if self.group and size else None
        if args.json:
            return self._json(packed, size, fixing, written)
        end = "\n" if spelling.is_opb else " 0\n"
        if written is not None:
            line = f"e {written}".rstrip() + "\n"
        else:
            line = value_lines(packed, len(packed), spelling, end) if packed else f"v{end}"
        if not args.up_to_symmetry:
            return line
        sizes = f"c orbit size: {'unknown' if size is None else decimal(size)}\n"
        return f"c automorphisms: {decimal(fixing)}\n{sizes}{line}" if fixing else sizes + line

    def _object(self, model: Sequence[int]) -> str:
        if self._writer is None:
            is_graph = self.args.format == "graph6"
            self._writer = (
                graph6_writer(self.group, len(model)) if is_graph else elements_writer(self.group)
            )
        return self._writer(model)

    def _json(
        self, packed: bytes, size: int | None, fixing: int | None, written: str | None
    ) -> str:
        fields = f'"model": [{rows(packed, max(1, len(packed)), "", ", ", "")}]'
        if self.args.up_to_symmetry:
            fields += f', "orbit_size": {json.dumps(size and decimal(size))}'
            fields += f', "automorphisms": {json.dumps(fixing and decimal(fixing))}'
            if self._structure is None:
                self._structure = json.dumps(group_json(self.group))
                fields += f', "structure": {self._structure}'
        if written is not None:
            fields += f', "elements": {json.dumps(written.split())}'
        if self.spelling.names is not None:
            fields += f', "names": {json.dumps(self.spelling.names)}'
        return f"{{{fields}}}\n"


def _summary(listed: int, reason: str | None, exact: bool, args: Namespace) -> Iterator[str]:
    if not exact:
        yield f"c {UPPER_BOUND}"
    if reason is not None:
        yield f"c stopped: {reason}"
    if not args.quiet:
        noun = "orbits" if args.up_to_symmetry else "models"
        yield f"c {noun}{'' if reason is None else ' so far'}: {listed}"
    yield STATUS_LINE["SAT" if listed else "UNSAT" if reason is None else "UNKNOWN"]


def _arguments(arguments: list[str]) -> Namespace:
    orbits = "one model of each orbit, with the orbit's size"
    parser = parser_for("models", "List the models.", orbits, "print a JSON object a model")
    parser.add_argument("--limit", type=int, metavar="N", help="stop after this many")
    formats, what = ("values", "elements", "graph6"), "how a model is shown; default: values"
    parser.add_argument("--format", choices=formats, default="values", help=what)
    parser.add_argument("--proof", metavar="FILE", help="certify that no model is missing")
    args: Namespace = parser.parse_args(arguments)
    if args.json and args.format == "graph6":
        raise OptionError("--format graph6 prints nothing but graphs, so it has no --json")
    if args.proof == "-":
        raise OptionError("the models go to standard output, so --proof needs a file")
    refuse_overwriting(filter(None, [args.file, args.group]), [args.proof])
    refuse_replacing(args.proof)
    return args


def main(arguments: list[str]) -> int:
    args = _arguments(arguments)
    is_bare = args.json or args.format == "graph6"
    printer, listed = _Printer(args, None if is_bare else "c"), 0
    exact, reason, at_limit = True, None, False
    try:
        load, request = prepared(args, "auto", is_named=args.format != "values")
        request = request._replace(limit=require_limit(args.limit))
        with closing(events(load, request, args.proof, listing=True)) as stream:
            for kind, value in stream:
                printer.listen(kind, value)
                if kind == "models":
                    emit("".join([printer.text(packed, size) for packed, size, _ in value]))
                    printer.counts["models"] = listed = listed + len(value)
                    exact &= not args.up_to_symmetry or all(size for _, size, _ in value)
                elif kind == "stopped":
                    reason = value
                elif kind == "done" and not value:
                    reason, at_limit = "limit on models", True
    except Terminated as ending:
        reason = printer.reason_for(ending)
    if not is_bare:
        emit_lines(_summary(listed, reason, exact, args))
    if is_bare and not exact:
        complain("warning", UPPER_BOUND)
    if is_bare and reason is not None and not at_limit:
        complain("warning", f"stopped before the last model: {reason}")
    if args.proof and reason is not None:
        complain("warning", "no certificate was written, since the list is not whole")
    printer.pass_signal_on()
    return 0
