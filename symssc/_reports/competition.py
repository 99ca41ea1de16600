"""A result in the format of the SAT or the pseudo-Boolean competition, or as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from sys import byteorder

from symssc._kernel import rows
from symssc._terms.digits import decimal
from symssc._terms.results import Result
from symssc._terms.spelling import Spelling

_EXIT_STATUS = {"SAT": 10, "UNSAT": 20, "UNKNOWN": 0}
_STATUS_LINE = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "UNKNOWN": "UNKNOWN"}
_LITERALS_A_LINE = 8
_BITS = b"1" * 128 + b"0" * 128  # by the byte that holds a literal's sign


def exit_status(result: Result) -> int:
    return 30 if result.optimal else _EXIT_STATUS[result.status]


def status_line(result: Result) -> str:
    return f"s {'OPTIMUM FOUND' if result.optimal else _STATUS_LINE[result.status]}\n"


def competition_text(result: Result, quiet: bool, spelling: Spelling) -> Iterator[str]:
    bases = {"the recovered constraints": result.recovered, "the symmetric part": result.partial}
    statistics = {
        "stopped": result.reason,
        "engine": result.engine,
        "canon": result.canon,
        "clusters": result.clusters,
        "found on": " and ".join(name for name, is_so in bases.items() if is_so) or None,
        "group order": result.group_order,
        "points": result.points,
        "conflicts": result.conflicts,
        "checked": result._assurance,
        "seconds": f"{result.seconds:.2f}",
    }
    if not quiet:
        yield from (
            f"c {name}: {value}\n" for name, value in statistics.items() if value is not None
        )
        if result.proof_statistics is not None:
            from symssc._checker.tally import describe

            yield from (f"c {line}\n" for line in describe(result.proof_statistics))
    if result.failed_assumptions is not None:
        yield " ".join(["c failed assumptions:", *spelling.words(result.failed_assumptions), "0\n"])
    if result.objective is not None and result.bound is not None and not result.optimal:
        yield f"c proved bound: {decimal(result.bound)}\n"
    yield status_line(result)
    if result.status == "SAT":
        yield from _model_text(result._packed_model(), spelling)


def _model_text(batches: Iterator[bytes], spelling: Spelling) -> Iterator[str]:
    """MaxSAT has one line: of literals in the old format, and of bits in that of 2022."""
    if not spelling.format.startswith("wcnf"):
        yield from (value_lines(batch, _LITERALS_A_LINE, spelling) for batch in batches)
        yield "" if spelling.is_opb else "v 0\n"
        return
    yield "v "
    for index, batch in enumerate(batches):
        if spelling.format == "wcnf":
            yield rows(batch, len(batch), " " * bool(index), " ", "")
        else:
            yield batch[3 if byteorder == "little" else 0 :: 4].translate(_BITS).decode()
    yield "\n"


def value_lines(packed: bytes, per_line: int, spelling: Spelling, end: str = "\n") -> str:
    if spelling.names is not None:
        words = spelling.words(memoryview(packed).cast("i"))
        starts = range(0, len(words), per_line)
        return "".join([f"v {' '.join(words[at : at + per_line])}{end}" for at in starts])
    if spelling.is_opb:
        return rows(packed, per_line, "v x", " x", end).replace("x-", "-x")
    return rows(packed, per_line, "v ", " ", end)


def json_text(result: Result, names: Sequence[str] | None = None) -> Iterator[str]:
    """In pieces, since a model may have millions of entries."""
    import json

    fields = {
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "optimal": result.optimal,
        "falsified": result.falsified,
        "checked": result.checked,
        "engine": result.engine,
        "canon": result.canon,
        "clusters": result.clusters,
        "recovered": result.recovered,
        "partial": result.partial,
        "group_order": None if result.group_order is None else str(result.group_order),
        "points": None if result.points is None else str(result.points),
        "conflicts": result.conflicts,
        "seconds": round(result.seconds, 4),
        "reason": result.reason,
        "failed_assumptions": result.failed_assumptions,
        "proof_statistics": result.proof_statistics,
        "warnings": result.warnings,
        "names": names,
    }
    yield json.dumps(fields)[:-1] + ', "model": '
    if result.status == "SAT":
        yield "["
        for index, batch in enumerate(result._packed_model()):
            yield rows(batch, len(batch), ", " if index else "", ", ", "")
        yield "]}\n"
    else:
        yield "null}\n"
