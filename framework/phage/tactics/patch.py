"""A patch of a polynomial: all its T gadgets in one subspace, each written as a single word."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import (
    ZERO,
    Array,
    bit_mask,
    has_bit,
    kernel,
    lean_subkernel,
    lowest_bit,
    xor_row,
)
from phage.polynomial import bits

RANK = 64
_SEEDS = 256
_RUN_LENGTHS = (4, 8, 16, 64, _SEEDS)
_WORK_A_WORD = 2


class Patch(NamedTuple):
    """A move made from its points stays in the subspace, so its gain is known exactly."""

    members: Array
    """The places of the gadgets among the rows."""
    points: Array
    """Their coordinates in `basis`."""
    basis: Array
    work: int

    def parities(self, points: Array) -> Array:
        return bits.selected_sums(points[:, None], self.basis)


def draw_patch(rows: Array, wires: int, size: int, rng: np.random.Generator) -> Patch:
    """At most `size` of the rows, of which there is at least one. Zero rows are passed over.

    The subspace is spanned by runs of consecutive gadgets: neighbours in a circuit tend to be
    related, whatever basis they are written in.
    """
    if wires <= RANK and len(rows) <= size:
        members = np.flatnonzero(rows[:, 0])
        return Patch(members, rows[members, 0], bits.unit_rows(wires), len(rows))
    length = int(rng.choice(_RUN_LENGTHS))
    starts = rng.integers(len(rows), size=(_SEEDS // length, 1))
    seeds = (starts + np.arange(length)).ravel() % len(rows)
    basis, pivots = bits.zero_rows(RANK + 1, wires), np.empty(RANK, np.int64)
    rank = _span(rows, seeds, basis, pivots)
    points = np.zeros(len(rows), np.uint64)
    _coordinates(rows, basis, pivots[:rank], np.bitwise_or.reduce(basis[:rank]), points)
    members = np.flatnonzero(points)
    if len(members) > size:
        rank = int(np.partition(points[members], size)[size]).bit_length() - 1
        members = members[points[members] < np.uint64(1 << rank)]
    work = _WORK_A_WORD * (rows.size + RANK * (_SEEDS + len(members)) * rows.shape[1])
    return Patch(members, points[members], basis[:rank], work)


@lean_subkernel
def _reduce(rows: Array, row: int, basis: Array, pivots: Array, rank: int) -> np.uint64:
    """The row's coordinates in an echelon basis. What is left over goes to basis[RANK]."""
    for word in range(rows.shape[1]):
        basis[RANK, word] = rows[row, word]
    coordinates = ZERO
    for index in range(rank):
        if has_bit(basis, RANK, pivots[index]):
            xor_row(basis, RANK, basis, index)
            coordinates |= bit_mask(index)
    return coordinates


@lean_subkernel
def _first_left_over(basis: Array) -> int:
    for word in range(basis.shape[1]):
        if basis[RANK, word]:
            return 64 * word + lowest_bit(basis[RANK, word])
    return -1


@kernel
def _span(rows: Array, seeds: Array, basis: Array, pivots: Array) -> int:
    """Fill an echelon basis from the seed rows, in their order, and return its rank."""
    rank = 0
    for row in seeds:
        _reduce(rows, row, basis, pivots, rank)
        pivot = _first_left_over(basis)
        if pivot >= 0 and rank < RANK:
            xor_row(basis, rank, basis, RANK)
            pivots[rank] = pivot
            rank += 1
    return rank


@kernel
def _coordinates(rows: Array, basis: Array, pivots: Array, support: Array, points: Array) -> None:
    """Write the coordinates of the rows that lie in the span, which has only these wires."""
    for row in range(rows.shape[0]):
        stray = ZERO
        for word in range(rows.shape[1]):
            stray |= rows[row, word] & ~support[word]
        if not stray:
            coordinates = _reduce(rows, row, basis, pivots, len(pivots))
            if _first_left_over(basis) < 0:
                points[row] = coordinates
