"""Telling whether one function is another after an affine change, by their Walsh spectra.

If f(x) = g(Ax + b) + c·x + d, then f's coefficient at Aᵀu + c is g's at u, times (−1)^(u·b + d). So
a change is sought one variable at a time, and a wrong guess shows in the next few coefficients.

A *signed mask* is twice a mask of variables, plus 1 for the constant. A signed spectrum has the
coefficient of mask u at 2u, and its negative at 2u + 1.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from phage.kernels import ZERO, Array, lean_kernel, lean_subkernel, lowest_bit, mix, popcount
from phage.support.gf2 import Span
from phage.views.xag import integers, variables

VARIABLES = variables(6)[:, 0].copy()
_WEIGHTS = np.random.default_rng(0).integers(1 << 63, size=(2, 65), dtype=np.uint64)


class Frame(NamedTuple):
    """A function's spectrum in a basis that puts its rarest coefficients first."""

    basis: list[int]
    spectrum: Array


def spectra(tables: Array, count: int) -> Array:
    """The Walsh spectrum of each row, as a truth table on so many variables."""
    bits = np.unpackbits(tables.view(np.uint8), axis=1, count=1 << count, bitorder="little")
    values = 1 - 2 * bits.astype(np.int32)
    for variable in range(count):
        halves = values.reshape(len(values), -1, 2, 1 << variable)
        low, high = halves[:, :, 0], halves[:, :, 1]
        low += high
        high *= -2
        high += low
    return values


def signed(spectrum: Array) -> Array:
    return integers(np.column_stack([spectrum, -spectrum]))


def frame_of(spectrum: Array) -> Frame:
    _, kinds, counts = np.unique(abs(spectrum), return_inverse=True, return_counts=True)
    weights = np.bitwise_count(np.arange(len(spectrum)))
    origin, *others = np.lexsort((weights, counts[kinds], spectrum == 0)).tolist()
    units = (1 << variable for variable in range(len(spectrum).bit_length() - 1))
    basis, places = Span([*(place ^ origin for place in others[:1024]), *units]).basis, [origin]
    for vector in basis:
        places += [place ^ vector for place in places]
    return Frame(basis, spectrum[places])


@cache
def lightest_first(count: int) -> Array:
    """The signed masks. The first 2 + 2·count are the constants and the literals."""
    return integers(np.argsort(np.bitwise_count(np.arange(2 << count) >> 1), kind="stable"))


class Ways(NamedTuple):
    """Which changes are tried."""

    masks: Array
    """The signed masks that a variable may become, in order."""
    origins: int
    """So many of them, from the first, may be the image of the pattern's place 0."""
    steps: int
    wanted: Array
    offered: Array
    """Flags by mask, or none. The image of each mask that is wanted must be offered."""
    scratch: Array

    @classmethod
    def affine(cls, count: int, steps: int) -> Ways:
        none, scratch = np.zeros(0, np.bool_), np.zeros((1 << count) + count + 1, np.int32)
        return cls(lightest_first(count), 2 << count, steps, none, none, scratch)

    @classmethod
    def permuting(cls, count: int, steps: int) -> Ways:
        """The inputs are only permuted and negated, and the output is only negated."""
        masks = lightest_first(count)[: 2 + 2 * count]
        return cls.affine(count, steps)._replace(masks=masks, origins=2)


def changes(pattern: Array, spectrum: Array, ways: Ways, most: int) -> Array:
    """Rows of signed masks, one for each of the pattern's variables, that give the function."""
    found = np.zeros((most, len(pattern).bit_length()), np.int32)
    return found[: find_changes(pattern, signed(spectrum), ways, found), 1:]


@lean_kernel
def find_changes(pattern: Array, spectrum: Array, ways: Ways, found: Array) -> int:
    """Fill rows with the image of the pattern's place 0 and of each variable. Returns how many."""
    masks, origins, steps, _, _, scratch = ways
    choice = scratch[len(pattern) :]
    level = filled = 0
    choice[0] = -1
    while level >= 0 and filled < len(found) and steps > 0:
        choice[level] += 1
        steps -= 1
        if choice[level] == (len(masks) if level else origins):
            level -= 1
        elif _extends(pattern, spectrum, ways, 1 << level >> 1, masks[choice[level]]):
            steps -= 1 << level >> 3
            if 1 << level < len(pattern):
                level += 1
                choice[level] = -1
            else:
                for place in range(level + 1):
                    found[filled, place] = masks[choice[place]]
                filled += 1
    return filled


@lean_subkernel
def _extends(pattern: Array, spectrum: Array, ways: Ways, known: int, mask: int) -> bool:
    """Whether the next variable can have this image, when so many places have theirs."""
    image = ways.scratch
    if known == 0:
        image[0] = mask
        return bool(spectrum[mask] == pattern[0])
    for place in range(known):
        image[known + place] = image[place] ^ mask
        is_dependent = (image[known + place] ^ image[0]) < 2
        if is_dependent or spectrum[image[known + place]] != pattern[known + place]:
            return False
        if (
            len(ways.wanted)
            and ways.wanted[known + place] > ways.offered[image[known + place] >> 1]
        ):
            return False
    return True


@lean_subkernel
def fill_spectrum(table: np.uint64, count: int, spectrum: Array) -> None:
    """The signed spectrum of a word's function of its first variables."""
    for step in range(1, 1 + (1 << count)):
        mask = (step - 1) ^ (step - 1) >> 1
        spectrum[2 * mask] = (64 - 2 * popcount(table)) >> (6 - count)
        spectrum[2 * mask + 1] = -spectrum[2 * mask]
        table ^= VARIABLES[min(lowest_bit(np.uint64(step)), 5)]


@lean_subkernel
def invariant(table: np.uint64, count: int) -> np.uint64:
    """A hash of the magnitudes in the spectrum, and in the autocorrelation.

    No affine change alters it, and it tells the 48 classes on five variables apart.
    """
    total, summed, moved = ZERO, table, table
    for step in range(1, 1 + (1 << count)):
        total += _WEIGHTS[0, abs(64 - 2 * popcount(summed))]
        total += _WEIGHTS[1, abs(64 - 2 * popcount(moved ^ table))]
        variable = min(lowest_bit(np.uint64(step)), 5)
        high, shift = VARIABLES[variable], np.uint64(1 << variable)
        summed, moved = summed ^ high, (moved & high) >> shift | (moved & ~high) << shift
    return mix(total)


def invariants(tables: Array, count: int) -> Array:
    found = np.array(tables, np.uint64)
    _invariants(found, count)
    return found


@lean_kernel
def _invariants(tables: Array, count: int) -> None:
    for place in range(len(tables)):
        tables[place] = invariant(tables[place], count)
