"""Gadgets whose product is a Clifford, as S and CZ gates."""

from __future__ import annotations

import numpy as np

from phage.circuit.rows import Rows, gate_rows, joined, with_phases
from phage.kernels import ONE, ZERO, Array, lean_kernel, lowest_bit
from phage.polynomial import bits


def clifford_rows(parities: Array, eighths: Array, wires: int) -> Rows:
    """The gates, read from the coefficients of degree 1 and 2. Those of degree 3 must vanish."""
    linear, low, high = np.zeros(wires, np.int64), *np.zeros((2, wires, parities.shape[1]), "u8")
    _count(np.ascontiguousarray(parities), eighths.astype(np.int64), linear, low, high)
    active = np.flatnonzero(high.any(axis=1))
    rows, second = np.nonzero(bits.unpack(high[active], wires))
    pairs, phased = active[rows] < second, np.flatnonzero(linear & 7)
    phases = with_phases(gate_rows("z", phased), linear[phased] & 7)
    return joined([phases, gate_rows("cz", active[rows][pairs], second[pairs])])


@lean_kernel
def _count(parities: Array, eighths: Array, linear: Array, low: Array, high: Array) -> None:
    """Sum the angles on each wire a, and modulo 4, in two bit planes, on each pair a < b."""
    for gadget in range(parities.shape[0]):
        ones = ~ZERO if eighths[gadget] & 1 else ZERO
        twos = ~ZERO if eighths[gadget] & 2 else ZERO
        for index in range(parities.shape[1]):
            word = parities[gadget, index]
            while word:
                wire = 64 * index + lowest_bit(word)
                linear[wire] += eighths[gadget]
                for later in range(index, parities.shape[1]):
                    present = parities[gadget, later]
                    high[wire, later] ^= present & (twos ^ (ones & low[wire, later]))
                    low[wire, later] ^= present & ones
                word &= word - ONE
