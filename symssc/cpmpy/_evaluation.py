"""Whether a constraint holds for its variables' values, by CPMpy's own evaluation."""

from __future__ import annotations

from copy import copy
from typing import Any

import numpy as np
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.utils import argval


def is_satisfied(constraint: Any) -> bool:
    try:
        return bool(argval(constraint)) or holds(constraint)
    except NotImplementedError:  # a user's own constraint may have only its decomposition
        return True


def holds(constraint: Any) -> bool:
    """A function without a value falsifies the nearest condition around it, as CPMpy documents.

    Its `value` lets that pass through a product, so the inner conditions are evaluated first.
    """
    return bool(argval(_inside_out(constraint)))


def _inside_out(item: Any) -> Any:
    if isinstance(item, np.ndarray) and item.dtype == object:
        items = item.copy()
        items.flat[:] = list(map(_inside_out, item.flat))
        return items
    if isinstance(item, list | tuple):
        return list(map(_inside_out, item))
    if not isinstance(item, Expression) or not item.has_subexpr():
        return item
    item = copy(item)
    item.update_args(_inside_out(item.args))
    return BoolVal(argval(item)) if item.is_bool() else item
