"""Whether a long sum of products is 0 as a quadratic polynomial in the atoms of its factors."""

from __future__ import annotations

import numpy as np

from phage.verification.algebra.linear import ones
from phage.verification.algebra.packed import Array, pack, product, unpack
from phage.verification.boolean.graph import Form, Graph

_FEW, _LONG = 48, 1 << 14
"""The fewest atoms, and the fewest terms once they are multiplied out, that repay a matrix."""
_WIDEST = 1 << 13
"""The most atoms in the factors, since the matrix is square in them."""


class Bilinear:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._failures_left = 3
        self._numbers: dict[int, int] = {}
        self._factors: dict[int, tuple[int, int]] = {}
        """The factors of each product that was seen, as masks over `_numbers`."""

    def is_zero(self, form: Form) -> bool:
        """False also if the form is too short, or too far from quadratic, to be worth a matrix."""
        if not self._failures_left or len(form) < _FEW:
            return False
        products = [atom for atom in form if atom in self._graph.factors]
        factors = map(self._graph.factors.__getitem__, products)
        if sum(len(u) * len(v) for u, v in factors) < _LONG:
            return False
        is_zero = self._vanishes(products, form.difference(products))
        self._failures_left += 1 if is_zero else -1
        return is_zero

    def _vanishes(self, products: list[int], rest: Form) -> bool:
        linear = self._numbered(rest)
        left, right = zip(*map(self._factors_of, products), strict=True)
        width = len(self._numbers)
        if width > _WIDEST:
            self._numbers, self._factors = {}, {}
            return False
        u, v = _rows(left, width), _rows(right, width)
        matrix = unpack(product(u, v, transposed=True))
        return bool((matrix == matrix.T).all()) and np.array_equal(
            np.flatnonzero(matrix.diagonal()), np.array([*ones(linear)][::-1], np.int64)
        )

    def _factors_of(self, atom: int) -> tuple[int, int]:
        if atom not in self._factors:
            u, v = self._graph.factors[atom]
            self._factors[atom] = self._numbered(u), self._numbered(v)
        return self._factors[atom]

    def _numbered(self, form: Form) -> int:
        numbers = self._numbers
        return sum(1 << numbers.setdefault(atom, len(numbers)) for atom in form)


def _rows(masks: tuple[int, ...], width: int) -> Array:
    return pack(masks, width // 64 + 1)
