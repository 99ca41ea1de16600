"""What all pictures need from matplotlib, which is an optional extra."""

from __future__ import annotations

import io
import os
import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING

from symssc._files.output import COMPRESSIONS
from symssc._terms.errors import OptionError, SymsscError, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg")


def picture_format(path: str) -> str:
    """Called before the work, so that a picture that cannot be made is refused early."""
    stem, suffix = os.path.splitext("-.svg" if path == "-" else path.lower())
    suffix = (os.path.splitext(stem)[1] if suffix in COMPRESSIONS else suffix)[1:]
    if suffix not in _FORMATS:
        raise OptionError(f"{printable(path)}: a picture's name must end in .png or .svg")
    if find_spec("matplotlib") is None:
        raise SymsscError("pictures need matplotlib: install symssc's extra `plot`")
    return suffix


def plain(text: str) -> str:
    """Keeps a name from being read as a formula."""
    return printable(text).replace("$", r"\$")


def rendered(figure: Figure, file_format: str) -> bytes:
    from matplotlib import rc_context

    buffer = io.BytesIO()
    # Text stays text in an SVG, and the same data gives the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "symssc"}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about letters that the font lacks
        metadata = {"Date": None, "Creator": None} if file_format == "svg" else {"Software": None}
        figure.savefig(buffer, format=file_format, dpi=120, metadata=metadata)
    return buffer.getvalue()
