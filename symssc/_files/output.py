"""Output files that are written whole or not at all."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from symssc._terms.errors import OptionError, SymsscError, cause, printable

Path = str | os.PathLike[str]

SCRATCH_FOLDER = "the folder for temporary files"


@contextmanager
def writing(name: object) -> Iterator[None]:
    """Turn a full disk or the like into one line that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SymsscError(f"{printable(name)}: cannot write: {cause(error)}") from None


def refuse_overwriting(inputs: Iterable[Path], outputs: Iterable[Path | None]) -> None:
    """No output may be an input or another output, under whatever name. "-" is standard input."""

    def identity(path: Path | int) -> object:
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            return None if isinstance(path, int) else os.path.realpath(path)
        return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

    taken = {identity(0 if path == "-" else path): "the input" for path in inputs}
    for path in outputs:
        if path is None or (key := identity(path)) is None:
            continue
        if key in taken:
            raise OptionError(f"{printable(path)}: writing it would overwrite {taken[key]}")
        taken[key] = "another output"


def _standard_stream(path: str) -> int | None:
    """Replacing the file that an output is redirected to would lose what else is written there."""
    for descriptor in (1, 2):
        with suppress(OSError, ValueError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


class OutputFile:
    """Takes the final name only on `commit`. Opening it early finds a bad path before the work."""

    def __init__(self, path: Path) -> None:
        self.name = os.fspath(path)
        self._temporary: str | None = None
        with writing(self.name):
            if (descriptor := _standard_stream(self.name)) is not None:
                self.file: IO[bytes] = os.fdopen(os.dup(descriptor), "wb")
                return
            # A device or a pipe cannot be replaced, and a folder should fail here.
            exists = os.path.exists(self.name)
            if not os.path.basename(self.name) or (exists and not os.path.isfile(self.name)):
                self.file = open(self.name, "wb")  # noqa: SIM115
                return
            if exists:
                os.close(os.open(self.name, os.O_WRONLY))
            self._target = os.path.realpath(self.name)
            folder, base = os.path.split(self._target)
            self._temporary = os.path.join(folder, f".{base[:40]}.{os.urandom(4).hex()}.part")
            self.file = open(self._temporary, "xb")  # noqa: SIM115
            if exists:
                os.chmod(self._temporary, stat.S_IMODE(os.stat(self._target).st_mode))

    def __enter__(self) -> OutputFile:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self.file.close()
        if self._temporary is not None:
            with suppress(OSError):
                os.unlink(self._temporary)

    def write(self, text: str | bytes) -> None:
        with writing(self.name):
            self.file.write(text.encode() if isinstance(text, str) else text)

    def flush(self) -> None:
        with writing(self.name):
            self.file.flush()

    def commit(self) -> None:
        with writing(self.name):
            self.file.close()
            if self._temporary is not None:
                os.replace(self._temporary, self._target)
                self._temporary = None


def scratch_file() -> IO[bytes]:
    """A temporary file with no name, so that not even a killed process leaves it behind."""
    import tempfile

    with writing(SCRATCH_FOLDER):
        return tempfile.TemporaryFile()
