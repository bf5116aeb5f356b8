"""Cutting a polynomial into pieces that are small enough to work on, each on its own span."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phage.plugin import Array, PhasePolynomial, bits
from phage_strategies.todd.linear import rebase


class Piece(NamedTuple):
    polynomial: PhasePolynomial
    """Some of the gadgets, with one wire for each parity of the basis."""
    basis: Array

    @classmethod
    def of(cls, parities: Array) -> Piece:
        basis, coordinates = rebase(parities)
        return cls(PhasePolynomial(len(basis), coordinates), parities[basis])

    def lifted(self, parities: Array) -> Array:
        """The piece's parities on the wires of the whole."""
        return bits.selected_sums(parities, self.basis)


def runs(polynomial: PhasePolynomial, longest: int) -> Iterator[Piece]:
    """Equal runs of consecutive gadgets, as few as possible."""
    if len(polynomial):
        yield from map(
            Piece.of, np.array_split(polynomial.parities, -(-len(polynomial) // longest))
        )
