"""The one compiled kernel, in a file of its own so that small circuits never import Numba."""

from __future__ import annotations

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
