"""A sum of odd multiples of parities as a Boolean function, bit by bit."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from phage.verification.algebra.linear import ones

Terms = tuple[tuple[int, int], ...]
"""Parities as masks over some basis, each with an odd weight."""


class Carry(NamedTuple):
    """The function linear + Σ u·v, in masks over the same basis."""

    linear: int
    pairs: tuple[tuple[int, int], ...]


@lru_cache(maxsize=1 << 12)
def carry(terms: Terms) -> Carry:
    """Bit 1 of Σ weight·parity, where bit 0 always vanishes, with the fewest products.

    Modulo 4, a parity is the sum of its variables plus twice the sum of their pairs.
    """
    weights: dict[int, int] = defaultdict(int)
    rows: dict[int, int] = defaultdict(int)
    for mask, weight in terms:
        for index in ones(mask):
            weights[index] += weight
            rows[index] ^= mask ^ 1 << index
    linear = sum(1 << index for index, weight in weights.items() if weight & 2)
    diagonal, pairs = fewest_products(rows)
    return _tidied(linear ^ diagonal, pairs)


def _tidied(linear: int, pairs: tuple[tuple[int, int], ...]) -> Carry:
    """With the factors that leave the least over, as a Toffoli's own do: u·v + u = u·(u + v)."""
    chosen = []
    for u, v in pairs:
        options = ((linear, u, v), (linear ^ u, u, u ^ v), (linear ^ v, u ^ v, v))
        linear, u, v = min(options, key=lambda option: option[0].bit_count())
        chosen.append((u, v))
    return Carry(linear, tuple(chosen))


def fewest_products(rows: dict[int, int]) -> Carry:
    """The sum of x_i·x_j over the edges of a graph, by Dickson's reduction. Uses up the rows."""
    linear, pairs = 0, []
    for i in sorted(rows):
        if rows[i]:  # x_i·x_j + x_i·p + x_j·q = (x_i + q)·(x_j + p) + p·q
            u, v = rows[next(ones(rows[i] & -rows[i]))], rows[i]
            pairs.append((u, v))
            linear ^= u & v
            for first, second in ((u, v), (v, u)):
                for index in ones(first):
                    rows[index] ^= second
    return Carry(linear, tuple(pairs))


@lru_cache(maxsize=1 << 12)
def top_bit(terms: Terms, size: int) -> tuple[int, ...]:
    """Bit 2 of Σ weight·parity over `size` variables, as the masks of its monomials."""
    totals = (
        sum(weight for mask, weight in terms if (mask & point).bit_count() & 1)
        for point in range(1 << size)
    )
    return monomials([total >> 2 & 1 for total in totals])


def monomials(table: list[int]) -> tuple[int, ...]:
    """The algebraic normal form of a truth table, which is used up."""
    for index in range(len(table).bit_length() - 1):
        for point in range(len(table)):
            if point >> index & 1:
                table[point] ^= table[point ^ 1 << index]
    return tuple(monomial for monomial, bit in enumerate(table) if bit)
