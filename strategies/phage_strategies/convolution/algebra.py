"""Recognising a modular product in any basis, and however its gadgets were arranged.

As an alternating form, the product in a ring K = GF(2)[x]/(f) is a linear function of the
determinant on K³. Fix one argument to a vector u, and the null space of what is left is the line
K·u. So three random vectors give three lines, which serve as the two factors and the result. Two
vectors on one line differ by an element of K, whose powers give the factors their terms.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from phage.plugin import PhasePolynomial, bits, cubic, gf2, is_clifford

from .product import Product

_TRIES = 24
_SURE_AFTER = 2
"""After this many tries, the slices that were seen span all that the form depends on."""
_MOST_WORK = 10**11
"""A bound on the word operations that it takes to check the result."""


def recognise(part: PhasePolynomial) -> Product | None:
    """The product that equals the whole polynomial, if there is one."""
    monomials, rng = cubic.Monomials(part), random.Random(0)
    used = int((monomials.loads > 0).sum())
    if used**4 * part.parities.shape[1] > 64 * _MOST_WORK or (monomials.loads % 2).any():
        return None
    support = gf2.LinearMap()
    for attempt in range(1, _TRIES + 1):
        directions = [rng.getrandbits(part.wires) for _ in range(3)]
        slices, ranks = [], []
        for direction in directions:
            slices.append(rows := monomials.derivative(direction))
            if any(row >> wire & 1 for wire, row in enumerate(rows)):
                return None
            ranks.append(gf2.rank(rows))
            if 3 * ranks[-1] > 2 * (used if attempt <= _SURE_AFTER else len(support)):
                return None
            for row in rows:
                support.define(row, 0)
        if len(support) > 3 and all(3 * rank == 2 * len(support) for rank in ranks):
            product = _on_lines(monomials, directions, slices, len(support) // 3, rng)
            if product is not None:
                expanded = cubic.form_of(part.wires, product.cczs()).expanded()
                return product if is_clifford(part.toggled(expanded.parities).parities) else None
    return None


def _on_lines(
    monomials: cubic.Monomials,
    directions: list[int],
    slices: list[list[int]],
    size: int,
    rng: random.Random,
) -> Product | None:
    """The product on the lines through three vectors, if they are independent."""
    lines = [list(gf2.relations(rows)) for rows in slices]
    scaled = monomials.derivative(gf2.combine(rng.getrandbits(len(lines[2])), lines[2]))
    us, vs = (_orbit(directions[k], lines[k], slices[2], scaled, size) for k in (0, 1))
    coordinates = gf2.LinearMap.coordinates([*us, *vs, *lines[2]])
    if len(coordinates) < monomials.wires:
        return None
    columns = bits.from_ints((coordinates(1 << w) for w in range(monomials.wires)), monomials.wires)
    duals = bits.to_ints(bits.transpose(columns, monomials.wires))
    last = monomials.derivative(us[-1])
    outs = [gf2.combine(v, slices[0]) for v in vs] + [gf2.combine(v, last) for v in vs[1:]]
    return Product(duals[:size], duals[size : 2 * size], outs)


def _orbit(
    start: int, line: Sequence[int], base: Sequence[int], scaled: Sequence[int], size: int
) -> list[int]:
    """start, θ·start, θ²·start, … on a line, where `scaled` is the slice `base` times θ."""
    solve = gf2.LinearMap((gf2.combine(vector, base), vector) for vector in line)
    orbit = [start]
    while len(orbit) < size:
        orbit.append(solve(gf2.combine(orbit[-1], scaled)))
    return orbit
