"""Output files that are written whole or not at all."""

from __future__ import annotations

import io
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from symssc._terms.errors import OptionError, SymsscError, cause, printable

Path = str | os.PathLike[str]
Target = Path | IO[bytes] | IO[str]

SCRATCH_FOLDER = "the folder for temporary files"
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
# The default levels take many times as long on a large proof, to save a few per cent.
_LEVEL = 3
_COPY_BYTES = 1 << 20
_DESCRIPTORS = "/proc/self/fd"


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


def _standard_stream(path: str) -> int | None:
    """Replacing the file that an output is redirected to would lose what else is written there."""
    for descriptor in (1, 2):
        with suppress(OSError, ValueError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


class _Replacement:
    """A file that takes its name on `commit`. Where the system allows, it has none until then."""

    def __init__(self, name: str) -> None:
        self._part: str | None = None
        self._target: str | None = None
        if (descriptor := _standard_stream(name)) is not None:
            self.file: IO[bytes] = os.fdopen(os.dup(descriptor), "wb")
            return
        # A device or a pipe cannot be replaced, and a folder should fail here.
        exists = os.path.exists(name)
        if not os.path.basename(name) or (exists and not os.path.isfile(name)):
            self.file = open(name, "wb")  # noqa: SIM115
            return
        if exists:
            os.close(os.open(name, os.O_WRONLY))
        self._target = os.path.realpath(name)
        with suppress(FileNotFoundError):
            os.stat(self._target)  # finds a name that is too long
        try:
            os.stat(_DESCRIPTORS)
            self.file = os.fdopen(os.open(self.folder, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
        except (OSError, AttributeError):
            self.file = open(self._new_part(), "x+b")  # noqa: SIM115
        if exists:
            os.fchmod(self.file.fileno(), stat.S_IMODE(os.stat(self._target).st_mode))

    @property
    def folder(self) -> str:
        """Empty for a device or a pipe."""
        return os.path.dirname(self._target or "")

    def _new_part(self) -> str:
        base = os.path.basename(self._target or "")
        self._part = os.path.join(self.folder, f".{base[:40]}.{os.urandom(4).hex()}.part")
        return self._part

    def commit(self) -> None:
        self.file.flush()
        if self._target is not None and self._part is None:
            # A link cannot replace a file, so the name is taken in two steps.
            descriptors = os.open(_DESCRIPTORS, os.O_RDONLY)
            try:
                os.link(str(self.file.fileno()), self._new_part(), src_dir_fd=descriptors)
            finally:
                os.close(descriptors)
        self.file.close()
        if self._target is not None and self._part is not None:
            os.replace(self._part, self._target)
            self._part = None

    def close(self) -> None:
        with suppress(OSError):
            self.file.close()
        if self._part is not None:
            with suppress(OSError):
                os.unlink(self._part)


class OutputFile:
    """Reaches its target only on `commit`. Opening it early finds a bad path before the work.

    The target is a path, which is compressed as its suffix says, "-" for standard output, or an
    open file. Whichever it is, `file` takes plain bytes, from a child process too.
    """

    def __init__(self, target: Target, *, compress: bool = True) -> None:
        self._stream: IO[Any] | None = None
        self._replacement: _Replacement | None = None
        self._compression: str | None = None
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
                self._replacement = _Replacement(self.name)
            if compress:
                self._compression = COMPRESSIONS.get(os.path.splitext(self.name)[1].lower())
        if self._replacement is not None and self._compression is None:
            self.file = self._replacement.file
        else:
            self.file = scratch_file(self._replacement.folder if self._replacement else "")

    def __enter__(self) -> OutputFile:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self.file.close()
        if self._replacement is not None:
            self._replacement.close()

    def fileno(self) -> int:
        return self.file.fileno()

    def write(self, text: str | bytes) -> None:
        with writing(self.name):
            self.file.write(text.encode() if isinstance(text, str) else text)

    def flush(self) -> None:
        with writing(self.name):
            self.file.flush()

    def write_whole(self, text: Iterable[str], watch: Callable[[], object] = bool) -> None:
        for piece in text:
            watch()
            self.write(piece)
        self.commit(watch)

    def commit(self, watch: Callable[[], object] = bool) -> None:
        """`watch` is called all through a compression, and may end it with an exception."""
        with writing(self.name):
            if self._stream is not None:
                _copy(self.file, self._stream)
                getattr(self._stream, "flush", bool)()
            if self._replacement is not None:
                if self._compression is not None:
                    with _packing(self._compression, self._replacement.file) as packed:
                        self.file.flush()
                        for chunk in chunks_of(self.file):
                            watch()
                            packed.write(chunk)
                self._replacement.commit()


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


def _copy(file: IO[bytes], stream: IO[Any]) -> None:
    try:
        stream.write(b"")
        takes_text = False
    except TypeError:
        takes_text = True
    file.flush()
    at = 0
    while chunk := os.pread(file.fileno(), _COPY_BYTES, at):
        written = stream.write(chunk.decode("latin-1") if takes_text else chunk)
        at += written if isinstance(stream, io.RawIOBase) and written else len(chunk)


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    """From the start, without moving the position that a child process shares."""
    at = 0
    while chunk := os.pread(file.fileno(), 1 << 18, at):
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


def scratch_file(folder: str = "") -> IO[bytes]:
    """A temporary file with no name, so that not even a killed process leaves it behind."""
    import tempfile

    with writing(folder or SCRATCH_FOLDER):
        return tempfile.TemporaryFile(dir=folder or scratch_folder())
