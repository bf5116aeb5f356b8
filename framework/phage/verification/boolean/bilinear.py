"""Whether a long sum of products is 0 as a quadratic polynomial in the atoms of its factors."""

from __future__ import annotations

import numpy as np

from phage.verification.algebra.packed import Array, product, unpack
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
        self._factors: dict[int, tuple[Array, Array]] = {}
        """The factors of each product that was seen, as arrays of `_numbers`."""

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
        columns = np.concatenate(left), np.concatenate(right)
        used = np.zeros(len(self._numbers), np.bool_)
        used[columns[0]] = used[columns[1]] = True
        places, width = np.cumsum(used) - 1, int(used.sum())
        if width > _WIDEST or not used[linear].all():
            return False
        u, v = _rows(left, places[columns[0]], width), _rows(right, places[columns[1]], width)
        matrix = unpack(product(u, v, transposed=True))
        return bool((matrix == matrix.T).all()) and np.array_equal(
            np.flatnonzero(matrix.diagonal()), np.sort(places[linear])
        )

    def _factors_of(self, atom: int) -> tuple[Array, Array]:
        if atom not in self._factors:
            u, v = self._graph.factors[atom]
            self._factors[atom] = self._numbered(u), self._numbered(v)
        return self._factors[atom]

    def _numbered(self, form: Form) -> Array:
        numbers = self._numbers
        return np.array([numbers.setdefault(atom, len(numbers)) for atom in form], np.int32)


def _rows(forms: tuple[Array, ...], columns: Array, width: int) -> Array:
    bits = np.zeros((len(forms), (width + 63) // 64 * 64), np.bool_)
    bits[np.repeat(np.arange(len(forms)), [len(form) for form in forms]), columns] = True
    return np.packbits(bits, axis=1, bitorder="little").view("<u8")
