"""The certificate of a list of models, in the format of docs/certificates.md."""

from __future__ import annotations

from itertools import compress
from typing import IO

from symssc._backends.run import Run
from symssc._files.output import scratch_file
from symssc._model_counting.problem import Problem
from symssc._proofs.answer import Answer
from symssc._proofs.steps import Writer


class ListWriter:
    def __init__(self, run: Run, problem: Problem, shown: list[int]) -> None:
        self._run = run
        self.file: IO[bytes] = run.resources.enter_context(scratch_file())
        self._writer = Writer(run.numbering, lambda text: self.file.write(text.encode()))
        free = "".join([f"{v} " for v in problem.free])
        self._writer.write(f"p ssc 4\nj {run.numbering.text(shown)}0 {free}0\n")

    def add(self, point: bytes) -> None:
        self._writer.line("v", list(compress(range(self._run.formula._cnf.variables + 1), point)))

    def close(self, refutation: Answer) -> None:
        self._writer.steps(self._run.formula, refutation.proof)
        self._writer.write("0\n")
        self.file.flush()
        self.file.seek(0)
