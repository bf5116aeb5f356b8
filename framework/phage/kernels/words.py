"""The operations on 64-bit words, and on rows of them, that kernels share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from phage.kernels.decorators import INTERPRETED, lean_subkernel

Array = NDArray[Any]

ZERO = np.uint64(0)
ONE = np.uint64(1)

if TYPE_CHECKING or INTERPRETED:

    def widened(number: Any) -> int:
        """In kernels: as a 64-bit integer, so that a helper is compiled for only one type."""
        return int(number)

    def popcount(word: Any) -> int:
        """In kernels: the number of ones in a 64-bit word."""
        return (int(word) % 2**64).bit_count()

    def lowest_bit(word: Any) -> int:
        """In kernels: the position of the lowest one in a 64-bit word; 64 if there is none."""
        return (int(word) & -int(word)).bit_length() - 1 if word else 64

else:
    widened = np.int64

    @intrinsic
    def popcount(_context, word):
        return numba.int64(numba.uint64), lambda _c, builder, _s, args: builder.ctpop(args[0])

    @intrinsic
    def lowest_bit(_context, word):
        def emit(context, builder, _signature, args):
            return builder.cttz(args[0], context.get_constant(numba.boolean, False))

        return numba.int64(numba.uint64), emit


@lean_subkernel
def bit_mask(position: int) -> np.uint64:
    """The word with only bit `position % 64` set."""
    return ONE << np.uint64(position & 63)


@lean_subkernel
def has_bit(rows: Array, row: int, position: int) -> bool:
    return bool(rows[row, position >> 6] & bit_mask(position))


@lean_subkernel
def flip_bit(rows: Array, row: int, position: int) -> None:
    rows[row, position >> 6] ^= bit_mask(position)


@lean_subkernel
def xor_row(target: Array, row: int, source: Array, other: int) -> None:
    """target[row] ^= source[other]"""
    for word in range(target.shape[1]):
        target[row, word] ^= source[other, word]


@lean_subkernel
def rows_equal(left: Array, row: int, right: Array, other: int) -> bool:
    difference = ZERO
    for word in range(left.shape[1]):
        difference |= left[row, word] ^ right[other, word]
    return bool(difference == ZERO)


@lean_subkernel
def mix(word: np.uint64) -> np.uint64:
    """A bijective scrambling of a word (the SplitMix64 finaliser)."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@lean_subkernel
def random_word(state: Array) -> np.uint64:
    """The next word from the generator whose state is the one-element uint64 array `state`."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return mix(state[0])


@lean_subkernel
def random_below(state: Array, bound: int) -> int:
    """A uniform integer in [0, bound), for a bound below 2^32."""
    return int(
        np.int64(((random_word(state) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))
    )


@lean_subkernel
def row_hash(rows: Array, row: int) -> np.uint64:
    value = ZERO
    for word in range(rows.shape[1]):
        if rows[row, word]:
            value += mix(mix(rows[row, word]) + np.uint64(word))
    return value
