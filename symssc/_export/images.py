"""What a certificate's permutations do to literals and constraints."""

from __future__ import annotations

from collections.abc import Mapping

from symssc._terms.linear import Linear

# Each moved variable's image.
Images = Mapping[int, int]


def image_of(images: Images, literal: int) -> int:
    return images.get(literal, literal) if literal > 0 else -images.get(-literal, -literal)


def permuted(images: Images, constraint: Linear) -> Linear:
    terms = [(weight, image_of(images, literal)) for weight, literal in constraint.terms]
    return Linear.at_least(terms, constraint.bound)
