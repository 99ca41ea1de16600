"""The proof, as yet unwritten, that a constraint follows from some clauses."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from symssc._proofs.linear import Template
from symssc._proofs.steps import Step, Writer
from symssc._terms.linear import Linear


class Proof:
    """`derive` adds the claim. The clauses have the first `shared` variables, and it `own` more."""

    def __init__(
        self, claim: Linear, shared: int, own: int, derive: Callable[[Template], object]
    ) -> None:
        self.claim = claim
        self._shared, self._own, self._derive = shared, own, derive

    @cached_property
    def _template(self) -> Template:
        template = Template()
        self._derive(template)
        template.close([self.claim])
        return template

    def step(self, names: Sequence[int], top: int) -> Step:
        """For the copy with the literal names[v] for each v, in a formula of `top` variables."""

        def step(writer: Writer) -> None:
            own = writer.linear.scratch(self._own, top)
            writer.linear.replay(self._template, [*names[: self._shared + 1], *own])

        return step
