"""What a certificate's permutations do to literals and constraints."""

from __future__ import annotations

from collections.abc import Mapping

from symssc._terms.linear import Linear
from symssc._terms.permutations import image_of

# Each moved variable's image.
Images = Mapping[int, int]


def permuted(images: Images, constraint: Linear) -> Linear:
    terms = [(weight, image_of(images, literal)) for weight, literal in constraint.terms]
    return Linear.at_least(terms, constraint.bound)
