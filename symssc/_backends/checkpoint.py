"""The cubes that a run has finished, kept on disk. docs/engines.md describes the format."""

from __future__ import annotations

import hashlib
import json
import os
import zlib
from typing import IO, Any

from symssc._files.output import replacing, writing
from symssc._terms.errors import InputError, cause, printable
from symssc._terms.formula import Formula
from symssc._terms.options import Options

_FORMAT = "symssc checkpoint"
_VERSION = 2
# The options that decide which formula the cubes belong to, and what is kept of them.
_DECISIVE = ("engine", "seed", "symmetry", "proof", "proof_format")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _constraints(formula: Formula) -> bytes:
    outer = formula._numbering.outer
    linear = [(c.weights, outer(c.literals), c.bound) for c in formula._linear]
    return "".join(map(str, [*linear, *map(outer, formula._xors)])).encode()


def _checksum(state: dict[str, Any]) -> str:
    return _digest(json.dumps(state, sort_keys=True).encode())


class Checkpoint:
    """A file that is replaced atomically, and a file of proof lines that only grows."""

    def __init__(self, formula: Formula, options: Options) -> None:
        self._path, self._lemma_path = options.checkpoint_files
        self._lemmas: IO[bytes] | None = None
        self._state: dict[str, Any] = {
            "format": _FORMAT,
            "version": _VERSION,
            "formula": _digest(formula._numbering.packed(formula._cnf) + _constraints(formula)),
            "options": {name: getattr(options, name) for name in _DECISIVE},
            "split": None,
            "cubes": None,
            "lemma_bytes": 0,
            "lemma_crc": 0,
        }
        if os.path.exists(self._path):
            self._state = self._load(self._state)
        elif (
            options.proof and os.path.exists(self._lemma_path) and os.path.getsize(self._lemma_path)
        ):
            raise self.refusal(f"its proof would replace {printable(self._lemma_path)}; move that")
        else:
            self._write()
        # Whether the checker has seen every task, in this run and in those before.
        self.is_checked = options.check and self._state.get("checked", not self._state["cubes"])
        self.cubes = self._state["cubes"]
        # The formula that they belong to, or in format 1 its digest.
        self.split: dict[str, Any] | None = self._state.get("split")
        self.old_digest: str | None = self._state.pop("searched", None)

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{printable(self._path)}: {reason}")

    def _load(self, expected: dict[str, Any]) -> dict[str, Any]:
        try:
            with open(self._path, "rb") as file:
                state = json.load(file)
        except OSError as error:
            raise self.refusal(cause(error)) from None
        except (ValueError, RecursionError):
            state = None
        if not isinstance(state, dict) or state.get("format") != _FORMAT:
            raise self.refusal("not a checkpoint, or a damaged one")
        if state.get("version") not in (1, _VERSION):
            raise self.refusal(f"a checkpoint of a later version than {_VERSION}")
        if state.pop("checksum", None) != _checksum(state):
            raise self.refusal("the checkpoint is damaged")
        if state["formula"] != expected["formula"]:
            raise self.refusal("the checkpoint belongs to another formula")
        for name, value in state["options"].items():
            if value != expected["options"][name]:
                raise self.refusal(f"the checkpoint was made with {name} = {value}")
        return state

    def _write(self) -> None:
        with writing(self._path), replacing(self._path) as file:
            file.write(json.dumps(self._state | {"checksum": _checksum(self._state)}).encode())
            file.flush()
            os.fsync(file.fileno())

    def open_lemmas(self) -> IO[bytes]:
        """The proof so far, without what a killed run wrote after it last saved."""
        path, crc = self._lemma_path, 0
        with writing(path):
            self._lemmas = file = open(path, "a+b")  # noqa: SIM115
            file.seek(0)
            while chunk := file.read(min(1 << 20, self._state["lemma_bytes"] - file.tell())):
                crc = zlib.crc32(chunk, crc)
            if (file.tell(), crc) != (self._state["lemma_bytes"], self._state["lemma_crc"]):
                file.close()
                raise self.refusal(f"its proof, {printable(path)}, is missing or damaged")
            file.truncate()
        return file

    def save(self, cubes: object) -> None:
        if (file := self._lemmas) is not None:
            with writing(self._lemma_path):
                file.seek(self._state["lemma_bytes"])
                while chunk := file.read(1 << 20):
                    self._state["lemma_crc"] = zlib.crc32(chunk, self._state["lemma_crc"])
                os.fsync(file.fileno())
            self._state["lemma_bytes"] = file.tell()
        self._state |= {"version": _VERSION, "split": self.split}
        self._state |= {"cubes": cubes, "checked": self.is_checked}
        self._write()
