"""Names the formats that people bring and symssc does not read."""

from __future__ import annotations

import re

_UNPACK = "unpack it, or use gzip, bzip2 or xz"
_CONVERT = "which symssc does not read; give it as OPB or as a CPMpy model"
LP = f"this is an LP file, {_CONVERT}"
_SIGNS = {
    rb"\APK\x03\x04": f"this is a zip file; {_UNPACK}",
    rb"\A7z\xbc\xaf": f"this is a 7z file; {_UNPACK}",
    rb"\A\x28\xb5\x2f\xfd": f"this is a zstd file; {_UNPACK}",
    rb"(?im)^[ \t]*(subject to|such that|s\.t\.|st)(\s|$)|^[ \t]*(int|bin) \w.*;": LP,
    rb"(?m)^ROWS\s*$": f"this is an MPS file, {_CONVERT}",
    rb"(?m)^(var |array ?\[|predicate |constraint |solve ).*;": f"this is FlatZinc, {_CONVERT}",
    rb"(?m)^[ \t]*\((set-logic|set-info|declare-|assert)": f"this is SMT-LIB, {_CONVERT}",
    rb"<instance\s[^>]*XCSP3": "this is XCSP3, which only `solve` reads, from a file named *.xml",
    rb"(?m)^o[0-9]+ .* 0\s*$": "this is MCNF, which has several objectives, and symssc takes one",
}


def foreign_format(head: bytes) -> str | None:
    """For a file that could not be read."""
    return next((what for sign, what in _SIGNS.items() if re.search(sign, head)), None)
