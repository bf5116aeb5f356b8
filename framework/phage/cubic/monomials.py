"""The signature of a polynomial, read as monomials x_i x_j x_k in its wires."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, ZERO, Array, bit_mask, lean_kernel, lowest_bit
from phage.polynomial import PhasePolynomial, bits

_BATCH_WORDS = 1 << 22


class Pairs(NamedTuple):
    """The pairs of wires i < j that occur together in the signature."""

    first: Array
    second: Array
    label: Array
    """A 64-bit linear fingerprint of the pair's cofactor: 0 if it has none."""
    controlled_s: Array
    """Whether the signature holds a CS on the pair."""


class Monomials:
    """The cofactor of a pair of wires is the parity of the k for which x_i x_j x_k occurs."""

    def __init__(self, polynomial: PhasePolynomial) -> None:
        self.wires = polynomial.wires
        self._rows = np.ascontiguousarray(polynomial.parities)
        self._columns = bits.transpose(self._rows, self.wires)

    @cached_property
    def loads(self) -> Array:
        """For each wire, how many gadgets hold it. The signature has a T where that is odd."""
        return bits.weights(self._columns)

    @cached_property
    def pairs(self) -> Pairs:
        keys = np.random.default_rng(0).integers(1 << 63, size=(self.wires, 1), dtype=np.uint64) * 2
        # The lowest bit of a sum counts its gadgets, and the others are the fingerprint.
        marks = bits.selected_sums(self._rows, keys)[:, 0] | ONE
        weights = bits.weights(self._rows)
        room = min(int(weights @ weights), self.wires**2) // 2
        ends, sums = np.empty((2, room), np.int64), np.empty(room, np.uint64)
        scratch = np.zeros(self.wires, np.uint64), bits.zero_rows(1, self.wires)[0]
        count = _sum_pairs(self._rows, self._columns, marks, *scratch, ends, sums)
        (first, second), sums = ends[:, :count], sums[:count]
        odd = sums & ONE
        return Pairs(first, second, sums ^ odd * (keys[first, 0] ^ keys[second, 0] ^ ONE), odd == 1)

    def cofactors(self, first: Array, second: Array) -> Array:
        """The cofactor of each given pair of wires, as a packed row."""
        sums, units = bits.zero_rows(len(first), self.wires), bits.unit_rows(self.wires)
        step = max(1, _BATCH_WORDS // self._columns.shape[1])
        for start in range(0, len(first), step):
            i, j = first[start : start + step], second[start : start + step]
            both = bits.selected_sums(self._columns[i] & self._columns[j], self._rows)
            sums[start : start + step] = both & ~(units[i] | units[j])
        return sums

    def derivative(self, direction: int) -> list[int]:
        """The rows of the symmetric matrix that is left when one index is fixed to a vector."""
        odd = bits.selected_sums(bits.from_ints([direction], self.wires), self._columns)
        return bits.to_ints(bits.selected_sums(self._columns & odd, self._rows))


def components(polynomial: PhasePolynomial) -> list[PhasePolynomial]:
    """The finest split of the gadgets into parts that have no wire in common."""
    rows = polynomial.parities
    if not len(rows):
        return []
    index = (rows != 0).argmax(axis=1)
    word = rows[np.arange(len(rows)), index]
    lowest = 64 * index + np.bitwise_count(~word & (word - ONE))
    order = np.argsort(lowest, kind="stable")
    leaders, starts = np.unique(lowest[order], return_index=True)
    reaches = bits.to_ints(np.bitwise_or.reduceat(rows[order], starts))
    part = np.zeros(polynomial.wires, np.int64)
    for number, wires in enumerate(_unions(reaches)):
        part[[leader for leader in leaders.tolist() if wires >> leader & 1]] = number
    order = np.argsort(part[lowest], kind="stable")
    cuts = np.flatnonzero(np.diff(part[lowest[order]])) + 1
    return [PhasePolynomial(polynomial.wires, piece) for piece in np.split(rows[order], cuts)]


def _unions(masks: list[int]) -> list[int]:
    """Join the masks that overlap."""
    unions: list[int] = []
    for mask in masks:
        joined = mask | sum(union for union in unions if union & mask)
        unions = [union for union in unions if not union & mask] + [joined]
    return unions


@lean_kernel
def _sum_pairs(
    rows: Array,
    columns: Array,
    marks: Array,
    totals: Array,
    touched: Array,
    ends: Array,
    sums: Array,
) -> int:
    """List the wires i < j whose common gadgets' marks have a non-zero sum; return how many."""
    count = 0
    for wire in range(columns.shape[0]):
        for block in range(columns.shape[1]):
            holders = columns[wire, block]
            while holders:
                row = 64 * block + lowest_bit(holders)
                holders &= holders - ONE
                later = ~(bit_mask(wire) - ONE) << ONE
                for index in range(wire >> 6, rows.shape[1]):
                    word = rows[row, index] & later
                    later = ~ZERO
                    touched[index] |= word
                    while word:
                        totals[64 * index + lowest_bit(word)] ^= marks[row]
                        word &= word - ONE
        for index in range(len(touched)):
            while touched[index]:
                other = 64 * index + lowest_bit(touched[index])
                touched[index] &= touched[index] - ONE
                if totals[other]:
                    ends[0, count], ends[1, count], sums[count] = wire, other, totals[other]
                    totals[other] = ZERO
                    count += 1
    return count
