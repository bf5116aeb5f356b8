"""Compiled kernels: the decorators that make them, and the word operations that they share."""

from phage.kernels.decorators import kernel, lean_kernel, lean_subkernel, subkernel
from phage.kernels.words import (
    ONE,
    ZERO,
    Array,
    bit_mask,
    flip_bit,
    has_bit,
    lowest_bit,
    mix,
    popcount,
    random_below,
    random_word,
    row_hash,
    rows_equal,
    widened,
    xor_row,
)

__all__ = [
    "ONE",
    "ZERO",
    "Array",
    "bit_mask",
    "flip_bit",
    "has_bit",
    "kernel",
    "lean_kernel",
    "lean_subkernel",
    "lowest_bit",
    "mix",
    "popcount",
    "random_below",
    "random_word",
    "row_hash",
    "rows_equal",
    "subkernel",
    "widened",
    "xor_row",
]
