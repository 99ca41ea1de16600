"""The measurements behind one row of a comparison. docs/command-line.md says what each counts."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from symssc._api.run import search
from symssc._checker.certificate import check_certificate
from symssc._checker_kernel import Rules
from symssc._files.output import SCRATCH_FOLDER, scratch_file, writing
from symssc._scheduling.child import LimitReached, Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import InternalError
from symssc._terms.formula import Formula
from symssc._terms.options import Options

TIMEOUT = "timeout"

# A count, TIMEOUT, or None where there is nothing to count.
Cell = int | float | str | None
Row = dict[str, Cell]


class _Measurement(NamedTuple):
    options: Options
    columns: dict[str, str]  # each with the quantity that it holds


_MEASUREMENTS = (
    _Measurement(
        Options(engine="orbits", start="zero"),
        {
            "clusters": "clusters",
            "points": "points",
            "certificate_bytes": "bytes",
            "seconds": "seconds",
        },
    ),
    _Measurement(
        Options(engine="orbits"), {"searched_clusters": "clusters", "searched_points": "points"}
    ),
    _Measurement(Options(engine="points", start="zero"), {"points_engine": "clusters"}),
    _Measurement(Options(engine="cubes", start="zero"), {"cubes_engine": "clusters"}),
    _Measurement(
        Options(engine="resolution"),
        {
            "conflicts": "conflicts",
            "resolution_steps": "resolutions",
            "resolution_bytes": "bytes",
            "resolution_seconds": "seconds",
        },
    ),
)
_COUNTS = [column for measurement in _MEASUREMENTS for column in measurement.columns]
COLUMNS = ("size", "variables", "clauses", "status", *_COUNTS, "recovered")


def measure_row(
    size: int | str,
    formula: Formula | None,
    limit: float,
    seed: int,
    starting: Callable[[str], None],
) -> Row:
    """`starting` hears each measurement's name. The formula is None if loading it timed out."""
    if formula is None:
        return {
            **dict.fromkeys(COLUMNS, TIMEOUT),
            "size": size,
            "status": "UNKNOWN",
            "recovered": 0,
        }
    # Once here, rather than inside every cell's time.
    import sympy.combinatorics  # noqa: F401

    row: Row = {
        "size": size,
        "variables": formula.variables,
        "clauses": len(formula),
        "status": "UNKNOWN",
        "recovered": 0,
    }
    for options, columns in _MEASUREMENTS:
        starting(next(iter(columns)))
        try:
            found = Supervisor(limit).run(partial(_measure, formula, options._replace(seed=seed)))
        except LimitReached:
            row |= dict.fromkeys(columns, TIMEOUT)
            continue
        row["status"] = found["status"]
        row["recovered"] = int(bool(row["recovered"] or found.get("recovered")))
        row |= {column: found.get(quantity) for column, quantity in columns.items()}
    return row


def _measure(formula: Formula, options: Options, notify: Notify) -> Row:
    """A refutation counts only once its certificate has been checked."""
    with writing(SCRATCH_FOLDER), scratch_file() as proof:
        start = time.perf_counter()
        options = options._replace(proof=True, check=False)  # the check below is not timed
        found = search(formula, options, lambda text: proof.write(text.encode()), notify)
        seconds = round(time.perf_counter() - start, 4)
        if found["status"] == "SAT":
            return {"status": "SAT", "seconds": seconds, "conflicts": found["conflicts"]}
        size = proof.tell()
        proof.seek(0)
        rules = Rules()
        rules.count_resolutions()
        if not (verdict := check_certificate(formula, proof, 1, rules)):
            raise InternalError(f"the certificate fails: {verdict.reason}")
    return found | {"bytes": size, "seconds": seconds, "resolutions": rules.resolutions}
