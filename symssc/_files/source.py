"""The bytes of an input, whatever its compression and encoding. Both are told by content."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Iterator
from importlib import import_module
from itertools import chain
from typing import IO, Any

from symssc._terms.errors import InputError, cause, printable
from symssc._terms.limits import MAX_CERTIFICATE_BYTES

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK_BYTES = 1 << 20
# A package that tells these apart takes longer to import than most files take to solve.
_PACKED = {b"\x1f\x8b": ("gzip", "gzip"), b"BZ": ("bzip2", "bz2"), b"\xfd7": ("xz", "lzma")}
_PACKED[b"]\0"] = "lzma", "lzma"
# What word processors and web pages put in for plain text. The last blank is Latin-1's.
_BLANKS = (0xA0, 0x1680, *range(0x2000, 0x200C), 0x202F, 0x205F, 0x3000, 0xFEFF, 0xDCA0)
_SIGNS = {"–": "-", "−": "-", "≥": ">=", "≤": "<=", "≠": "!="}
_LOOK_ALIKES = dict.fromkeys(_BLANKS, " ") | str.maketrans(_SIGNS)


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else printable(os.fspath(source))
    return printable(getattr(source, "name", "input"))


def suffix_of(name: str) -> str:
    """In lower case, behind that of a compression."""
    stem, suffix = os.path.splitext(name.lower())
    return os.path.splitext(stem)[1] if suffix in (".gz", ".bz2", ".xz", ".lzma") else suffix


class Portable:
    """A source on its way to a child. A fork shares an open file; a pickle holds its content."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def __getstate__(self) -> dict[str, Source]:
        if isinstance(self.source, str | os.PathLike) and self.source != "-":
            return {"source": os.fspath(self.source)}
        copy = io.BytesIO(b"".join(read_bytes(self.source, MAX_CERTIFICATE_BYTES)))
        copy.name = name_of(self.source)
        return {"source": copy}


def read_chunks(source: Source, limit: int) -> Iterator[bytes]:
    """The text in pieces, as `as_text` gives it. Refuses more than `limit` bytes."""
    return as_text(read_bytes(source, limit), name_of(source))


def read_bytes(source: Source, limit: int) -> Iterator[bytes]:
    """The content in pieces, decompressed but not decoded. Refuses more than `limit` bytes."""
    name = name_of(source)
    try:
        if isinstance(source, str) and source == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            yield from _read(sys.stdin.buffer, name, limit)
        elif isinstance(source, str | os.PathLike):
            if "\0" in os.fsdecode(source):
                raise InputError(f"{name}: not a file name")
            with open(source, "rb") as file:
                yield from _read(file, name, limit)
        elif getattr(source, "closed", False):
            raise InputError(f"{name}: the file is closed")
        elif hasattr(source, "read") and not isinstance(source, type):
            yield from _read(source, name, limit)
        else:
            raise InputError(f"expected a path or an open file, not {type(source).__name__}")
    except io.UnsupportedOperation:
        raise InputError(f"{name}: the file is not open for reading") from None
    except OSError as error:
        raise InputError(f"{name}: {cause(error)}") from None
    except UnicodeError:
        raise InputError(f"{name}: the text is not in the encoding it was opened with") from None


def peek(chunks: Iterator[bytes], count: int) -> tuple[bytes, Iterator[bytes]]:
    """The first `count` bytes, wherever the pieces end, and all the pieces again."""
    taken, size = [], 0
    for chunk in chunks:
        taken.append(chunk)
        size += len(chunk)
        if size >= count:
            break
    return b"".join([chunk[:count] for chunk in taken])[:count], chain(taken, chunks)


class _Bytes(io.RawIOBase):
    """Any open file, text or binary, as a stream that can be peeked at."""

    def __init__(self, file: IO[Any], name: str) -> None:
        self._file, self._name, self._held = file, name, bytearray()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while len(self._held) < len(buffer):
            if (data := self._file.read(len(buffer) - len(self._held))) is None:
                cause = "the stream does not block, so its end cannot be told"
                raise InputError(f"{self._name}: {cause}")
            if not data:
                break
            self._held += data.encode(errors="replace") if isinstance(data, str) else data
        count = min(len(buffer), len(self._held))
        buffer[:count] = self._held[:count]
        del self._held[:count]
        return count


def _read(file: IO[Any], name: str, limit: int) -> Iterator[bytes]:
    stream, total = io.BufferedReader(_Bytes(file, name)), 0
    kind, module = _PACKED.get(stream.peek()[:2], ("", None))
    read = stream.read if module is None else import_module(module).open(stream).read
    while True:
        try:
            chunk = read(_CHUNK_BYTES)
        except EOFError:
            raise InputError(f"{name}: the {kind} data is cut short") from None
        except Exception as error:  # the formats share no class of error
            if module is None or isinstance(error, MemoryError | InputError):
                raise
            raise InputError(f"{name}: the {kind} data is damaged ({error})") from None
        if not chunk:
            return
        if (total := total + len(chunk)) > limit:
            raise InputError(f"{name}: more than the limit of {limit:,} bytes once decompressed")
        yield chunk


def as_text(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """UTF-8 with plain spaces and signs, and a line feed for a line end. Other bytes stay."""
    start, chunks = peek(chunks, 4)
    # The usual file is spared the import.
    encoding = (
        "utf-8" if start[:2] in (b"p ", b"c ") else import_module("json").detect_encoding(start)
    )
    characters = codecs.getincrementaldecoder(encoding)("surrogateescape")
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    try:
        for chunk in chain(filter(None, chunks), [b""]):
            text = decoder.decode(chunk, final=not chunk)
            text = text if text.isascii() else text.translate(_LOOK_ALIKES)
            yield text.encode(errors="surrogateescape")
    except UnicodeError:
        raise InputError(f"{name}: the text is damaged or not in the encoding it shows") from None
