"""A circuit as rotations about Pauli axes, and then one Clifford.

A Pauli is i^k X^x Z^z: a packed row holding x and then z, and its power k.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phage.kernels import ZERO, Array, lean_kernel, lean_subkernel, popcount, xor_row
from phage.polynomial import bits
from phage.translate.steps import ARGUMENT, CNOT, HADAMARD, KIND, WIRE, has_axis


@dataclass(frozen=True, eq=False)
class Rotations:
    wires: int
    steps: Array
    eighths: Array
    """The angle of each rotation, in order."""
    paulis: Array
    """Their axes, and then the final X and Z of each wire, all seen from the circuit's start."""
    powers: Array

    @classmethod
    def of(cls, steps: Array, wires: int) -> Rotations:
        """From the steps of a Clifford+T circuit."""
        eighths, words = steps[has_axis(steps), ARGUMENT], bits.word_count(wires)
        paulis = np.zeros((len(eighths) + 2 * wires, 2 * words), np.uint64)
        ends, powers = paulis[len(eighths) :], np.zeros(len(paulis), np.int32)
        ends[0::2, :words] = ends[1::2, words:] = bits.unit_rows(wires)
        _pull_back(steps, paulis, powers, len(eighths))
        return cls(wires, steps, eighths, paulis, powers)

    def __len__(self) -> int:
        return len(self.eighths)


@lean_kernel
def _pull_back(steps: Array, paulis: Array, powers: Array, first: int) -> None:
    """Rows from `first` on are each wire's X and Z, pulled back through the Cliffords so far."""
    axis = 0
    for step in range(steps.shape[0]):
        kind, x, argument = steps[step, KIND], first + 2 * steps[step, WIRE], steps[step, ARGUMENT]
        z = x + 1
        if kind == HADAMARD:
            for word in range(paulis.shape[1]):
                paulis[x, word], paulis[z, word] = paulis[z, word], paulis[x, word]
            powers[x], powers[z] = powers[z], powers[x]
        elif kind == CNOT:
            _multiply(paulis, powers, x, first + 2 * argument)
            _multiply(paulis, powers, first + 2 * argument + 1, z)
        elif argument & 1:
            xor_row(paulis, axis, paulis, z)
            powers[axis] = powers[z]
            axis += 1
        else:
            if argument & 2:
                _multiply(paulis, powers, x, z)
            powers[x] = (powers[x] + 3 * (argument >> 1)) & 3


@lean_subkernel
def _multiply(paulis: Array, powers: Array, row: int, by: int) -> None:
    """The sign turns for each wire on which the left one has Z and the right one has X."""
    half, crossings = paulis.shape[1] >> 1, ZERO
    for word in range(half):
        crossings ^= paulis[row, half + word] & paulis[by, word]
    powers[row] = (powers[row] + powers[by] + 2 * popcount(crossings)) & 3
    xor_row(paulis, row, paulis, by)
