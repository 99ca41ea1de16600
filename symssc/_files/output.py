"""Output files that are written whole or not at all."""

from __future__ import annotations

import errno
import io
import os
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any

from symssc._terms.errors import OptionError, SymsscError, cause, printable

Path = str | os.PathLike[str]
Target = Path | IO[bytes] | IO[str]

SCRATCH_FOLDER = "the folder for temporary files"
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
# The default levels take many times as long on a large proof, to save a few per cent.
_LEVEL = 3
_COPY_BYTES = 1 << 20
_READER_SECONDS = 0.01  # between looks for a named pipe's reader


@contextmanager
def writing(name: object) -> Iterator[None]:
    """Turn a full disk or the like into one line that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SymsscError(f"{printable(name)}: cannot write: {cause(error)}") from None


def refuse_overwriting(inputs: Iterable[Path], outputs: Iterable[Target | None]) -> None:
    """No output may be an input or another output, under whatever name, "-" included."""

    def identity(path: Path | int) -> object:
        try:
            status = os.stat(path)
        except ValueError:
            raise OptionError(f"{printable(path)}: not a file name") from None
        except OSError:
            return None if isinstance(path, int) else os.path.realpath(path)
        return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

    taken = {identity(0 if path == "-" else path): "the input" for path in inputs}
    for path in outputs:
        if not isinstance(path, str | os.PathLike):
            continue
        key = identity(1) or path if path == "-" else identity(path)
        if key is None:
            continue
        if key in taken:
            raise OptionError(f"{printable(path)}: writing it would overwrite {taken[key]}")
        taken[key] = "another output"


def _in_place(name: str, watch: Callable[[], object]) -> IO[bytes] | None:
    """A target that cannot be replaced: a device, a pipe, or where an output is redirected to."""
    try:
        status = os.stat(name)
    except FileNotFoundError:
        if not os.path.basename(name):
            raise
        return None
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return os.fdopen(os.dup(descriptor), "wb")
    while True:
        try:
            descriptor = os.open(name, os.O_WRONLY | os.O_NONBLOCK)
            break
        except OSError as error:
            if error.errno != errno.ENXIO or not stat.S_ISFIFO(status.st_mode):
                raise
        watch()
        time.sleep(_READER_SECONDS)
    if stat.S_ISREG(status.st_mode):
        os.close(descriptor)
        return None
    os.set_blocking(descriptor, True)
    return os.fdopen(descriptor, "wb")


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """A file that takes the name only once it is complete."""
    import shutil
    import tempfile

    target = os.path.realpath(path)
    with tempfile.TemporaryDirectory(".part", ".symssc-", os.path.dirname(target)) as folder:
        with open(os.path.join(folder, "output"), "wb") as file:
            yield file
        with suppress(FileNotFoundError):
            shutil.copymode(target, file.name)
        os.replace(file.name, target)


class OutputFile:
    """Reaches its target only on `commit`. Opening it early finds a bad path before the work.

    The target is a path, which is compressed as its suffix says, "-" for standard output, or an
    open file. Whichever it is, `file` takes plain bytes, from a child process too. `watch` is
    called all through a wait or a long write, and may end it with an exception.
    """

    def __init__(self, target: Target, watch: Callable[[], object] = bool) -> None:
        self._stream: IO[Any] | None = None
        self._device: IO[bytes] | None = None
        self._watch, self._format, folder = watch, "", ""
        if not isinstance(target, str | os.PathLike):
            self.name, self._stream = str(getattr(target, "name", "output")), _writable(target)
        elif target == "-":
            if sys.stdout is None:
                raise SymsscError("standard output is closed")
            self.name = "standard output"
            self._stream = _writable(getattr(sys.stdout, "buffer", sys.stdout))
        else:
            self.name = os.fsdecode(target)
            if "\0" in self.name:
                raise OptionError(f"{printable(self.name)}: not a file name")
            with writing(self.name):
                self._stream = self._device = _in_place(self.name, watch)
            self._format = COMPRESSIONS.get(os.path.splitext(self.name)[1].lower(), "")
            folder = "" if self._device else os.path.dirname(os.path.realpath(self.name))
        is_direct = not self._format and self._device
        self.file = is_direct or scratch_file(folder, self.name if folder else SCRATCH_FOLDER)

    def __enter__(self) -> OutputFile:
        return self

    def __exit__(self, *_: object) -> None:
        for file in filter(None, (self.file, self._device)):
            with suppress(OSError):
                file.close()

    def fileno(self) -> int:
        return self.file.fileno()

    def write(self, text: str | bytes) -> None:
        with writing(self.name):
            self.file.write(text.encode() if isinstance(text, str) else text)

    def flush(self) -> None:
        with writing(self.name):
            self.file.flush()

    def write_whole(self, text: Iterable[str]) -> None:
        for piece in text:
            self._watch()
            self.write(piece)
        self.commit()

    def commit(self) -> None:
        self.flush()
        if self.file is self._device:
            return
        with writing(self.name), ExitStack() as stack:
            stream: Any = self._stream
            if stream is None:
                stream = stack.enter_context(replacing(self.name))
            stack.callback(getattr(stream, "flush", bool))
            if self._format:
                stream = stack.enter_context(_packing(self._format, stream))
            _copy(self.file, stream, self._watch)


def _writable(stream: Any) -> IO[Any]:
    if isinstance(stream, type) or not callable(getattr(stream, "write", None)):
        raise OptionError(f"an output must be a path or an open file, not {type(stream).__name__}")
    if getattr(stream, "closed", False) or not getattr(stream, "writable", lambda: True)():
        name = printable(getattr(stream, "name", "output"))
        raise OptionError(f"{name}: the file is not open for writing")
    return stream  # type: ignore[no-any-return]


def _packing(module: str, file: IO[bytes]) -> Any:
    library = __import__(module)
    if module == "gzip":  # without a name or a time, so that one seed gives one file
        return library.GzipFile("", "wb", _LEVEL, file, mtime=0)
    return library.open(file, "wb", **{"preset" if module == "lzma" else "compresslevel": _LEVEL})


def _copy(file: IO[bytes], stream: IO[Any], watch: Callable[[], object]) -> None:
    try:
        stream.write(b"")
        takes_text = False
    except TypeError:
        takes_text = True
    at = 0
    while chunk := os.pread(file.fileno(), _COPY_BYTES, at):
        watch()
        written = stream.write(chunk.decode("latin-1") if takes_text else chunk)
        at += written if isinstance(stream, io.RawIOBase) and written else len(chunk)


def chunks_of(file: IO[bytes], size: int = sys.maxsize) -> Iterator[bytes]:
    """From the start, without moving the position that a child process shares."""
    at = 0
    while chunk := os.pread(file.fileno(), min(1 << 18, size - at), at):
        at += len(chunk)
        yield chunk


def scratch_folder() -> str:
    """Where temporary files go. `gettempdir` tries a folder with a file that a kill would leave."""
    import tempfile

    named = [tempfile.tempdir, *map(os.environ.get, ("TMPDIR", "TEMP", "TMP"))]
    for folder in filter(None, [*named, "/tmp", "/var/tmp"]):
        if os.path.isdir(folder) and os.access(folder, os.W_OK | os.X_OK):
            return os.path.abspath(folder)
    return tempfile.gettempdir()


def scratch_file(folder: str = "", name: str = SCRATCH_FOLDER) -> IO[bytes]:
    """A temporary file with no name, so that not even a killed process leaves it behind."""
    import tempfile

    with writing(name):
        return tempfile.TemporaryFile(dir=folder or scratch_folder())
