"""The bytes of an input, whatever its compression and encoding. Both are told by content."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterator
from typing import IO, Any

from symssc._terms.errors import InputError, cause, printable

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


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else printable(os.fspath(source))
    return printable(getattr(source, "name", "input"))


def read_chunks(source: Source, limit: int) -> Iterator[bytes]:
    """The text in pieces, as ASCII-compatible bytes. Refuses more than `limit` of them."""
    name = name_of(source)
    try:
        if source == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            yield from _read(sys.stdin.buffer, name, limit)
        elif isinstance(source, str | os.PathLike):
            if "\0" in os.fsdecode(source):
                raise InputError(f"{name}: not a file name")
            with open(source, "rb") as file:
                yield from _read(file, name, limit)
        elif hasattr(source, "read"):
            yield from _read(source, name, limit)
        else:
            raise InputError(f"expected a path or an open file, not {type(source).__name__}")
    except OSError as error:
        raise InputError(f"{name}: {cause(error)}") from None
    except UnicodeError:
        raise InputError(f"{name}: the text is damaged or not in the encoding it shows") from None


def _read(file: IO[Any], name: str, limit: int) -> Iterator[bytes]:
    def read(count: int) -> bytes:
        data = file.read(count)
        return data.encode(errors="replace") if isinstance(data, str) else bytes(data)

    head = b""
    while len(head) < _MAGIC_BYTES and (more := read(_MAGIC_BYTES)):
        head += more
    total = 0
    for chunk in _decoded(_decompressed(_Rewound(head, read), head, name)):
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
    # Without a mark, the zero bytes around the first ASCII characters tell.
    zeros = "".join("x" if byte else "0" for byte in start[:4])
    unmarked = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
    return unmarked.get(zeros)


def _decoded(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(chunks, b"")
    encoding = _wide_encoding(first)
    if encoding is None:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from chunks
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    yield decoder.decode(first).encode()
    for chunk in chunks:
        yield decoder.decode(chunk).encode()
    yield decoder.decode(b"", final=True).encode()
