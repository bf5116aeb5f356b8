"""Whether a long sum of products is 0 as a quadratic polynomial in the atoms of its factors."""

from __future__ import annotations

import numpy as np

from phage.verification.algebra.packed import Array, product, unpack
from phage.verification.boolean.graph import Form, Graph

_WIDEST = 1 << 13
"""The most atoms in the factors, since the matrix is square in them."""


class Bilinear:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._numbers: dict[int, int] = {}
        self._factors: dict[int, tuple[Array, Array]] = {}
        """The factors of each product that was seen, as arrays of `_numbers`."""

    def is_zero(self, form: Form) -> bool:
        products = [atom for atom in form if atom in self._graph.factors]
        linear = self._numbered(form.difference(products))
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
