"""The compiled kernels, in a file of their own so that small circuits never import Numba."""

from __future__ import annotations

import numpy as np

from phage.kernels import ONE, Array, kernel, lowest_bit


@kernel
def multiply(left: Array, right: Array, result: Array, transposed: bool) -> None:
    """result ^= left·right, or leftᵀ·right, over GF(2). The work is one row sum for each 1."""
    for row in range(left.shape[0]):
        for index in range(left.shape[1]):
            word = left[row, index]
            while word:
                column = 64 * index + lowest_bit(word)
                target, source = (column, row) if transposed else (row, column)
                for place in range(right.shape[1]):
                    result[target, place] ^= right[source, place]
                word &= word - ONE


@kernel
def multiply_by_bytes(left: Array, right: Array, result: Array, sums: Array) -> None:
    """result ^= leftᵀ·right, with one row sum for each byte of `left` that is not 0.

    `sums[k, v]` collects the rows whose k-th byte, in the word at hand, is v. It starts as 0.
    """
    for index in range(left.shape[1]):
        for row in range(left.shape[0]):
            word = left[row, index]
            for byte in range(8 if word else 0):
                value = word >> np.uint64(8 * byte) & np.uint64(255)
                for place in range(right.shape[1] if value else 0):
                    sums[byte, value, place] ^= right[row, place]
        for byte in range(8):
            for bit in range(7, -1, -1):  # take the top bit off the values, and pass the sums down
                for rest in range(1 << bit):
                    for place in range(right.shape[1]):
                        total = sums[byte, rest + (1 << bit), place]
                        result[64 * index + 8 * byte + bit, place] ^= total
                        sums[byte, rest, place] ^= total
            sums[byte] = 0
