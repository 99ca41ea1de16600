"""The bytes of an input, whatever its compression and encoding. Both are told by content."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO, Any

from symssc._terms.errors import InputError, cause, printable
from symssc._terms.limits import MAX_CERTIFICATE_BYTES

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK_BYTES = 1 << 20
_MAGIC_BYTES = 6
_COMPRESSIONS = {
    b"\x1f\x8b": ("gzip", "gzip"),
    b"BZh": ("bzip2", "bz2"),
    b"\xfd7zXZ\x00": ("xz", "lzma"),
    b"\x5d\x00\x00\x80": ("lzma", "lzma"),
    b"\x5d\x00\x00\x00": ("lzma", "lzma"),
}
_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
# What word processors, web pages and byte-order marks put in for a space or a minus sign.
_BLANKS = (0xA0, 0x1680, *range(0x2000, 0x200C), 0x202F, 0x205F, 0x3000, 0xFEFF)
_LOOK_ALIKES = {
    **{chr(blank).encode(): b" " for blank in _BLANKS},
    **{dash.encode(): b"-" for dash in "\u2013\u2212"},
    b"\xa0": b" ",
}
_BEGINNINGS = {b"\r", *(key[:end] for key in _LOOK_ALIKES for end in range(1, len(key)))}


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else printable(os.fspath(source))
    return printable(getattr(source, "name", "input"))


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


def _read(file: IO[Any], name: str, limit: int) -> Iterator[bytes]:
    def read(count: int) -> bytes:
        data = file.read(count)
        if data is None:
            raise InputError(f"{name}: the stream does not block, so its end cannot be told")
        return data.encode(errors="replace") if isinstance(data, str) else bytes(data)

    head = b""
    while len(head) < _MAGIC_BYTES and (more := read(_MAGIC_BYTES)):
        head += more
    total = 0
    for chunk in _decompressed(_Rewound(head, read), head, name):
        total += len(chunk)
        if total > limit:
            raise InputError(f"{name}: more than the limit of {limit:,} bytes once decompressed")
        yield chunk


class _Rewound(io.BufferedIOBase):
    """Puts the bytes that were inspected back in front, since a pipe cannot seek."""

    def __init__(self, head: bytes, read: Callable[[int], bytes]) -> None:
        self._head = head
        self._read = read

    def read(self, size: int | None = -1, /) -> bytes:
        size = _CHUNK_BYTES if size is None or size < 0 else size
        taken, self._head = self._head[:size], self._head[size:]
        return taken + self._read(size - len(taken)) if len(taken) < size else taken


def _decompressed(file: _Rewound, head: bytes, name: str) -> Iterator[bytes]:
    for magic, kind in _ARCHIVES.items():
        if head.startswith(magic):
            raise InputError(f"{name}: this is a {kind} file; unpack it, or use gzip, bzip2 or xz")
    for magic, (kind, module) in _COMPRESSIONS.items():
        if head.startswith(magic):
            return _unpacked(__import__(module).open(file), kind, name)
    return iter(file.read, b"")


def _unpacked(file: IO[bytes], kind: str, name: str) -> Iterator[bytes]:
    while True:
        try:
            chunk = file.read(_CHUNK_BYTES)
        except EOFError:
            raise InputError(f"{name}: the {kind} data is cut short") from None
        except MemoryError:
            raise
        except Exception as error:  # the three formats share no class of error
            raise InputError(f"{name}: the {kind} data is damaged ({error})") from None
        if not chunk:
            return
        yield chunk


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, the zero bytes around the first character tell, which is ASCII.
    zeros = "".join("x" if byte else "0" for byte in start[:4])
    unmarked = {"x000": "utf-32-le", "000x": "utf-32-be", "x0": "utf-16-le", "0x": "utf-16-be"}
    return unmarked.get(zeros) or unmarked.get(zeros[:2])


def as_text(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """ASCII-compatible bytes, with plain spaces and minus signs, and a line feed for a line end.

    Joined, the pieces are the same wherever those of `chunks` end.
    """
    held = b""
    for chunk in _decoded(chunks, name):
        text = held + chunk
        # What may be the start of a look-alike or of a line end waits for the rest.
        waiting = 2 if text[-2:] in _BEGINNINGS else 1 if text[-1:] in _BEGINNINGS else 0
        cut = max(0, len(text) - waiting)
        text, held = text[:cut], text[cut:]
        yield _plain(text)
    yield _plain(held)


def _plain(text: bytes) -> bytes:
    if not text.isascii():
        for look_alike, plain in _LOOK_ALIKES.items():
            text = text.replace(look_alike, plain)
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _decoded(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    start, chunks = peek(chunks, 4)
    encoding = _wide_encoding(start)
    if encoding is None:
        yield from chunks
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError:
        raise InputError(f"{name}: the text is damaged or not in the encoding it shows") from None
