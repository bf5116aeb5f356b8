"""Splitting a polynomial into products and a remainder."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from phage.plugin import Array, PhasePolynomial, bits, cubic, gf2

from .algebra import recognise
from .grids import Grid, find_grids
from .product import Product

_LEAST_GADGETS = 18
"""No product that could be rebuilt with a gain has fewer."""
_MOST_GROWTH = 8
"""Rounds in a row. A product that is only in the signature makes the remainder grow for a round.
Dense logic, such as a look-up, has small grids by chance, and makes it grow without end."""


class Split(NamedTuple):
    products: list[Product]
    remainder: PhasePolynomial


def extract(polynomial: PhasePolynomial, stopped: Callable[[], bool]) -> Split:
    """Products that, with the remainder, have the polynomial's signature."""
    splits = [_split_part(part, stopped) for part in cubic.components(polynomial)]
    rows = np.concatenate([polynomial.parities[:0], *(s.remainder.parities for s in splits)])
    return Split([p for s in splits for p in s.products], PhasePolynomial(polynomial.wires, rows))


def _split_part(part: PhasePolynomial, stopped: Callable[[], bool]) -> Split:
    products, remainder = _peel_fully(part, stopped)
    if products:
        remainder = _tidied(remainder)
    unexplained = len(remainder) > 0 or len(products) > 1
    if unexplained and len(part) >= _LEAST_GADGETS and not stopped() and (whole := recognise(part)):
        return Split([whole], PhasePolynomial(part.wires, part.parities[:0]))
    return Split(products, remainder)


def _peel_fully(part: PhasePolynomial, stopped: Callable[[], bool]) -> Split:
    """Peel until a remainder comes back. Grids that are found need not bring progress: where a
    factor's wires are also among the results, their CCZs may cancel each other.
    """
    products, remainders, growth = list[Product](), [part], 0
    while len(remainders[-1]) >= _LEAST_GADGETS and growth < _MOST_GROWTH and not stopped():
        found, remainder = _peel(remainders[-1])
        if not found or any(_same_gadgets(remainder, earlier) for earlier in remainders):
            break
        products += found
        growth = growth + 1 if len(remainder) > len(remainders[-1]) else 0
        remainders.append(remainder)
    return Split(products, remainders[-1])


def _same_gadgets(one: PhasePolynomial, other: PhasePolynomial) -> bool:
    return len(one) == len(other) and not len(one.toggled(other.parities))


def _peel(polynomial: PhasePolynomial) -> Split:
    """Take out the best grids that do not overlap. Of equal ones, prefer those that are there as
    gadgets, and not only in the signature.
    """
    grids = _candidates(polynomial)
    products: list[Product] = []
    while grids:
        top = max(grid.score for grid in grids)
        tied = [grid.product for grid in grids if grid.score == top]
        tied = [product for product in tied if _overlap(product, tied[0])]
        product, polynomial = min(
            (
                (product, polynomial.toggled(_gadgets(product, polynomial.wires)))
                for product in tied
            ),
            key=lambda pair: len(pair[1]),
        )
        products.append(product)
        grids = [grid for grid in grids if not _overlap(grid.product, product)]
    return Split(products, polynomial)


def _candidates(polynomial: PhasePolynomial) -> list[Grid]:
    return [
        Grid(score, _restored(product, view))
        for view in cubic.views(polynomial)[::-1]
        for score, product in find_grids(cubic.Monomials(view.polynomial))
    ]


def _restored(product: Product, view: cubic.Rebased) -> Product:
    rows = (bits.from_ints(p, view.polynomial.wires) for p in (product.a, product.b, product.outs))
    a, b, outs = (bits.to_ints(view.restore(part)) for part in rows)
    return Product(a, b, outs).compacted()


def _overlap(one: Product, other: Product) -> bool:
    """Whether their parities are dependent, as those of two products with a CCZ in common are."""
    parities = [[*product.a, *product.b, *product.outs] for product in (one, other)]
    first, second, both = (gf2.rank(each) for each in (*parities, parities[0] + parities[1]))
    return both < first + second


def _gadgets(product: Product, wires: int) -> Array:
    """The schoolbook circuit's gadgets, not fused."""
    a, b, outs = (bits.from_ints(part, wires) for part in (product.a, product.b, product.outs))
    i, j = np.divmod(np.arange(len(a) * len(b)), len(b))
    x, y, z = a[i], b[j], outs[i + j]
    singles = bits.odd_rows(
        np.concatenate([a[: len(a) * (len(b) % 2)], b[: len(b) * (len(a) % 2)]])
    )
    odd_diagonals = outs[np.bincount(i + j) % 2 == 1]
    return np.concatenate([x ^ y, x ^ z, y ^ z, x ^ y ^ z, singles, odd_diagonals])


def _tidied(remainder: PhasePolynomial) -> PhasePolynomial:
    """If the products were not there as schoolbook gadgets, most of what is left is Clifford."""
    parts = [
        min(part, cubic.to_gadgets(cubic.recover_form(part)), key=len).parities
        for part in cubic.components(remainder)
    ]
    return PhasePolynomial.of(remainder.wires, np.concatenate([remainder.parities[:0], *parts]))
