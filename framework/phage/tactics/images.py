"""The linear image of a mask, for the matchers' kernels."""

from __future__ import annotations

import numpy as np

from phage.kernels import ONE, ZERO, Array, lean_subkernel, lowest_bit


@lean_subkernel
def image(mask: np.uint64, basis: Array) -> np.uint64:
    """The sum of the words of `basis` that the mask selects."""
    total = ZERO
    while mask:
        total ^= basis[lowest_bit(mask)]
        mask &= mask - ONE
    return total
