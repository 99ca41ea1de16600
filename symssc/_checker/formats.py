"""A proof's text, whether it is stored as text or as binary DRAT, and the formats of others."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symssc._checker_kernel import BinaryDrat
from symssc._files.source import Source, as_text, name_of, peek, read_bytes
from symssc._terms.errors import InputError
from symssc._terms.limits import MAX_CERTIFICATE_BYTES, MAX_CERTIFICATE_LINE_BYTES

# A format is told from this much of a file, which holds the first steps of any real proof.
_HEAD_BYTES = 1 << 16
_READABLE = "`check` reads symssc's certificates, DRAT and DSR"
_FIRST_LINES = {
    rb"pseudo-Boolean\s+proof": "a VeriPB proof",
    rb"p\s+(cnf|knf|wcnf)|\*\s*#variable": "a formula, not a proof",
    rb"s\s+(SAT|UNSAT|UNKNOWN)|v\s+-?x?\d": "a solver's answer, not a proof",
    rb"o\s+\d+\s": "a FRAT proof",
}
_CLAUSAL_LINE = rb"[-\d\sd]*(c.*)?"
# A number, then the numbers to delete, or a clause and its hints.
_HINTED_LINE = rb"([1-9]\d*)\s+(d\s[\d\s]*|(-?[1-9]\d*\s+)*0\s+(-?[1-9]\d*\s+)*0)"


class UnknownFormat(ValueError):
    """The file may be a good proof for another checker."""

    def __init__(self, what: str) -> None:
        super().__init__(f"this looks like {what}; {_READABLE}")


class ProofText:
    """Iterate for pieces that end with a line."""

    def __init__(self, source: Source) -> None:
        self._name = name_of(source)
        self.size = 0  # the bytes read so far, once decompressed
        head, chunks = peek(self._measured(source), _HEAD_BYTES)
        # Text holds no zero byte, except in UTF-16 and UTF-32, where one follows a `d` at once.
        self.is_binary = head[:1] in (b"a", b"d") and b"\0" in head and head[:2] != b"d\0"
        self._chunks = _spelled(chunks) if self.is_binary else as_text(chunks, self._name)
        self._head = b""

    def _measured(self, source: Source) -> Iterator[bytes]:
        for chunk in read_bytes(source, MAX_CERTIFICATE_BYTES):
            self.size += len(chunk)
            yield chunk

    def __iter__(self) -> Iterator[bytes]:
        self._head, chunks = peek(self._chunks, _HEAD_BYTES)
        unfinished: list[bytes] = []
        size = 0
        for chunk in chunks:
            lines, newline, rest = chunk.rpartition(b"\n")
            if newline:
                yield b"".join([*unfinished, lines, newline])
                unfinished, size = [], 0
            unfinished.append(rest)
            size += len(rest)
            if size > MAX_CERTIFICATE_LINE_BYTES:
                limit = f"{MAX_CERTIFICATE_LINE_BYTES:,} bytes"
                raise InputError(f"{self._name}: a line is longer than the limit of {limit}")
        yield b"".join([*unfinished, b"\n"])

    def other_format(self) -> UnknownFormat | None:
        """For a text without a header that has failed as DSR: what else it seems to be."""
        whole = self._head if len(self._head) < _HEAD_BYTES else self._head.rpartition(b"\n")[0]
        lines = [line for line in map(bytes.strip, whole.splitlines()) if line[:1] not in b"c"]
        if self.is_binary or not lines:
            return None
        for start, what in _FIRST_LINES.items():
            if re.match(start, lines[0]):
                return UnknownFormat(what)
        hinted = [re.fullmatch(_HINTED_LINE, line) for line in lines]
        numbers = [(len(match[1]), match[1]) for match in hinted if match and b"d" not in match[2]]
        if all(hinted) and numbers == sorted(set(numbers)):
            return UnknownFormat("an LRAT proof, or another with numbered steps and hints")
        if not all(re.fullmatch(_CLAUSAL_LINE, line) for line in lines):
            return UnknownFormat("a file of an unknown format")
        return None


def _spelled(chunks: Iterator[bytes]) -> Iterator[bytes]:
    reader = BinaryDrat()
    for chunk in chunks:
        try:
            yield reader.feed(chunk)
        except ValueError:
            raise UnknownFormat("binary LRAT, binary FRAT, or damaged binary DRAT") from None
