"""The check behind every rewrite.

T gadgets on the parities P multiply to a Clifford exactly when Σ_{p∈P} p_a p_b p_c is even for all
wires a, b, c, equal ones included. That symmetric tensor is the signature of P.
"""

from __future__ import annotations

import numpy as np

from phage.kernels import ONE, ZERO, Array, bit_mask, lean_kernel, lean_subkernel, lowest_bit
from phage.polynomial.bits import selected_sums, transpose, weights, zero_rows

MOST_EXACT_WORK = 10**10
"""In word operations, by a bound. Past it, the signature is tested at random points."""
_POINTS, _CHUNK = 1024, 1 << 14


def is_clifford(parities: Array) -> bool:
    """Whether T gadgets on these packed parities have a zero signature."""
    parities = np.ascontiguousarray(parities)
    width = 64 * parities.shape[1]
    if width > 64 and (weights(parities) ** 2).sum() * parities.shape[1] > MOST_EXACT_WORK:
        return _vanishes_at_random(parities)
    gram = zero_rows(width, width)
    return _slices_vanish(parities, transpose(parities, width), gram, zero_rows(1, width)[0])


def _vanishes_at_random(parities: Array) -> bool:
    """Whether Σ (p·x)(p·y)(p·z) is even for many random x, y and z.

    Unless the signature is zero, it is odd for at least an eighth of them. So a wrong rewrite
    passes with a chance below 2^-197, and then still has the verifier before it.
    """
    shape = 64 * parities.shape[1], 3 * _POINTS // 64
    points = np.random.default_rng().integers(1 << 64, size=shape, dtype=np.uint64)
    total = np.zeros(_POINTS // 64, np.uint64)
    for start in range(0, len(parities), _CHUNK):
        x, y, z = np.hsplit(selected_sums(parities[start : start + _CHUNK], points), 3)
        total ^= np.bitwise_xor.reduce(x & y & z, axis=0)
    return not total.any()


@lean_kernel
def _slices_vanish(parities: Array, columns: Array, gram: Array, touched: Array) -> bool:
    """For each wire a, sum the slice b, c >= a of the signature into `gram`, which stays zero."""
    for wire in range(columns.shape[0]):
        for index in range(columns.shape[1]):
            word = columns[wire, index]
            while word:
                _add_square(parities, 64 * index + lowest_bit(word), wire, gram, touched)
                word &= word - ONE
        if not _touched_rows_vanish(gram, touched):
            return False
    return True


@lean_subkernel
def _add_square(parities: Array, row: int, first_wire: int, gram: Array, touched: Array) -> None:
    words = parities.shape[1]
    for index in range(first_wire >> 6, words):
        word = parities[row, index]
        if index == first_wire >> 6:
            word &= ~(bit_mask(first_wire) - ONE)
        touched[index] |= word
        while word:
            wire = np.uint64(64 * index + lowest_bit(word))
            for later in range(np.uint64(index), np.uint64(words)):
                gram[wire, later] ^= parities[row, later]
            word &= word - ONE


@lean_subkernel
def _touched_rows_vanish(gram: Array, touched: Array) -> bool:
    residue = ZERO
    for index in range(len(touched)):
        while touched[index]:
            wire = 64 * index + lowest_bit(touched[index])
            for later in range(index, gram.shape[1]):
                residue |= gram[wire, later]
            touched[index] &= touched[index] - ONE
    return bool(residue == ZERO)
