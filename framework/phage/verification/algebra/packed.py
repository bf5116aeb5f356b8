"""Matrices over GF(2), as rows of 64-bit words."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_COMPILED_FROM = 1 << 17
"""The size of product, in word operations, for which it pays to load the compiled kernels."""
_BYTES_FROM = 1 << 13
"""The ones in a column of words for which it pays to take them a byte at a time."""
_KERNELS = "phage.verification.algebra.multiply"


def pack(values: Sequence[int], words: int) -> Array:
    data = b"".join([value.to_bytes(8 * words, "little") for value in values])
    return np.frombuffer(data, "<u8").reshape(len(values), words)


def integer(row: Array) -> int:
    return int.from_bytes(row.tobytes(), "little")


def integers(rows: Array) -> list[int]:
    data, size = rows.tobytes(), 8 * rows.shape[1]
    return [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]


def unpack(rows: Array) -> Array:
    """One byte for each bit."""
    return np.unpackbits(np.ascontiguousarray(rows).view(np.uint8), axis=1, bitorder="little")


def product(left: Array, right: Array, transposed: bool = False) -> Array:
    """left·right, or leftᵀ·right."""
    result = np.zeros((64 * left.shape[1] if transposed else len(left), right.shape[1]), "<u8")
    weight = int(np.bitwise_count(left).sum())
    if (
        max(weight * right.shape[1], 16 * left.size) < _COMPILED_FROM
        and _KERNELS not in sys.modules
    ):
        targets, sources = np.nonzero(unpack(left).T if transposed else unpack(left))
        starts = np.flatnonzero(np.diff(targets, prepend=-1))
        result[targets[starts]] = np.bitwise_xor.reduceat(right[sources], starts)
        return result
    from phage.verification.algebra.multiply import multiply, multiply_by_bytes

    left, right = (np.require(matrix, None, ["C", "W"]) for matrix in (left, right))
    if transposed and weight > _BYTES_FROM * left.shape[1]:
        multiply_by_bytes(left, right, result, np.zeros((8, 256, right.shape[1]), "<u8"))
    else:
        multiply(left, right, result, transposed)
    return result
