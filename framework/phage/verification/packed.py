"""Matrices over GF(2), as rows of 64-bit words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_COMPILED_FROM = 1 << 26
"""The size of product, in bit operations, for which it pays to load a compiled kernel."""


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
    if left.size * right.shape[1] * 64 * 64 < _COMPILED_FROM:
        factor = unpack(left).astype(np.float32)
        counts = (factor.T if transposed else factor) @ unpack(right).astype(np.float32)
        return np.packbits(counts.astype(np.int32) & 1, axis=1, bitorder="little").view("<u8")
    from phage.verification.multiply import multiply

    result = np.zeros((64 * left.shape[1] if transposed else len(left), right.shape[1]), "<u8")
    left, right = (np.require(matrix, None, ["C", "W"]) for matrix in (left, right))
    multiply(left, right, result, transposed)
    return result
