"""Switches for experiments: the variable SYMSSC_WITHOUT names techniques to leave out.

Where it is set at all, a line on standard output names each technique that acts in the run.
"""

from __future__ import annotations

import os
from functools import cache


def is_left_out(technique: str) -> bool:
    return technique in os.environ.get("SYMSSC_WITHOUT", "").split(",")


def acts(technique: str) -> None:
    if "SYMSSC_WITHOUT" in os.environ:
        os.write(1, f"c technique: {technique}\n".encode())


@cache
def is_on(technique: str) -> bool:
    acts(technique)
    return not is_left_out(technique)
