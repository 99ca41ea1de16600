"""Switches for experiments: the variable SYMSSC_WITHOUT names techniques to leave out.

Where it is set at all, a line on standard output names each technique that the run comes to.
"""

from __future__ import annotations

import os
from functools import cache


@cache
def is_on(technique: str) -> bool:
    if (left_out := os.environ.get("SYMSSC_WITHOUT")) is None:
        return True
    os.write(1, f"c technique: {technique}\n".encode())
    return technique not in left_out.split(",")
