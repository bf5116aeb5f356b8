"""A polynomial as a set of points in affine space, and the shifts that act on it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phage.plugin import ONE, Array, PhasePolynomial, bits, lean_kernel


class Shift(NamedTuple):
    """Adding a difference z to a set Y of points. Pairs p, p + z that Y splits then cancel."""

    gain: int
    first: int
    second: int
    """Two points whose difference is z."""
    moved: Array
    """Y, as a matrix of one packed row with a bit for each point."""


@dataclass(frozen=True, eq=False)
class Points:
    """The parities and the origin, which is the empty parity and costs nothing."""

    wires: int
    rows: Array
    """Packed rows with one more coordinate than wires. It is 1, so that affine means linear."""
    keys: Array
    """A random linear hash of each row. It is zero for a dead point: one that has cancelled."""
    origin: int

    @classmethod
    def of(cls, polynomial: PhasePolynomial, rng: np.random.Generator) -> Points:
        wires, (count, words) = polynomial.wires, polynomial.parities.shape
        rows = bits.zero_rows(count + 1, wires + 1)
        rows[1:, :words] = polynomial.parities
        rows[:, -1] |= ONE << np.uint64(wires % 64)
        keys = bits.selected_sums(rows, rng.bit_generator.random_raw((wires + 1, 1)))
        return cls(wires, rows, keys[:, 0], 0)

    def __len__(self) -> int:
        """The T-count."""
        return int(np.count_nonzero(self.keys)) - 1

    def parities(self, chosen: Array) -> Array:
        rows: Array = (self.rows[chosen] ^ self.rows[self.origin])[:, : bits.word_count(self.wires)]
        return np.ascontiguousarray(rows)

    def polynomial(self) -> PhasePolynomial:
        return PhasePolynomial.of(self.wires, self.parities(self.keys.nonzero()[0]))

    @cached_property
    def slots(self) -> Array:
        """The hash table in which `bits.find` looks keys up."""
        return bits.slots_of(self.keys)

    def arranged(self, order: Array) -> Points:
        """The live points in the given order."""
        order = order[self.keys[order] != 0]
        origin = int((order == self.origin).argmax())
        return Points(self.wires, self.rows[order], self.keys[order], origin)

    def identity(self, shift: Shift) -> Array:
        """The parities that a shift toggles."""
        before = self.parities(self._members(shift))
        z = self.rows[shift.first] ^ self.rows[shift.second]
        return bits.odd_rows(np.concatenate([before, before ^ z[: before.shape[1]]]))

    def shifted(self, shift: Shift) -> Points:
        """After a shift whose gain is not negative. Points keep their rows."""
        rows, keys = self.rows.copy(), self.keys.copy()
        origin = _shift(self.rows, self.keys, self.slots, self.origin, *shift[1:], rows, keys)
        return Points(self.wires, rows, keys, origin)

    def still_null(self, null_sets: Array, shift: Shift) -> Array:
        """A basis of those combinations of the null sets that stay null after the shift.

        Their moved points must sum to 0 or z, and they may split no pair that cancels.
        The rows of `null_sets` are overwritten.
        """
        members, words = self._members(shift), self.rows.shape[1]
        landings = self.keys[members] ^ self.keys[shift.first] ^ self.keys[shift.second]
        staying = np.setdiff1d(self.keys.nonzero()[0], members, assume_unique=True)
        _, movers, hit = np.intersect1d(landings, self.keys[staying], True, return_indices=True)
        labels = bits.zero_rows(len(self.keys), 64 * words + len(hit) + 1)
        labels[members, :words] = self.rows[members]
        labels[members[movers], words:] = labels[staying[hit], words:] = bits.unit_rows(
            len(hit) + 1
        )[1:]
        relevant = bits.pack((labels != 0).any(axis=1).reshape(1, -1))
        z = labels[:1] * 0
        z[0, :words] = self.rows[shift.first] ^ self.rows[shift.second]
        basis, coordinates = bits.rebase(
            np.concatenate([z, bits.selected_sums(null_sets & relevant, labels)])
        )
        pivots = null_sets[basis - 1] if len(null_sets) else null_sets
        pivots[:1] = 0
        null_sets ^= bits.selected_sums(coordinates[1:], pivots)
        kept = np.delete(null_sets, basis[1:] - 1, axis=0)
        alive = np.ones((1, len(self.keys)), np.uint8)
        alive[0, members[movers]] = alive[0, staying[hit]] = 0
        kept &= bits.pack(alive)
        return kept

    def _members(self, shift: Shift) -> Array:
        return np.flatnonzero(bits.unpack(shift.moved, len(self.keys)))


@lean_kernel
def _shift(
    rows: Array,
    keys: Array,
    slots: Array,
    origin: int,
    first: int,
    second: int,
    moved: Array,
    new_rows: Array,
    new_keys: Array,
) -> int:
    """Returns the origin's row. If no point is left there, one that cancelled takes its place."""
    z, spare, new_origin = keys[first] ^ keys[second], origin, -1
    for point in range(len(keys)):
        if moved[0, point >> 6] >> np.uint64(point & 63) & ONE:
            new_keys[point] ^= z
            for word in range(rows.shape[1]):
                new_rows[point, word] ^= rows[first, word] ^ rows[second, word]
            other = bits.find(keys, slots, new_keys[point])
            if other >= 0 and not moved[0, other >> 6] >> np.uint64(other & 63) & ONE:
                new_keys[point] = new_keys[other] = 0
                spare = other
    for point in range(len(keys)):
        if new_keys[point] == keys[origin]:
            new_origin = point
    if new_origin < 0:
        new_origin, new_keys[spare] = spare, keys[origin]
        for word in range(rows.shape[1]):
            new_rows[spare, word] = rows[origin, word]
    return new_origin
