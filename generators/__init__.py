"""Formula families, one a file. `symssc gen --help` lists them with their arguments.

>>> from symssc.generators import generate
>>> list(generate("ph", 2, 1))
[[1], [2], [-1, -2]]
"""

from __future__ import annotations

from ._families import family as _family
from ._family import Instance

__all__ = ["Instance", "generate"]


def generate(family: str, *arguments: int | str, seed: int = 0) -> Instance:
    """A formula of the family. Only the random families use the seed."""
    return _family(family).instance(arguments, seed)
