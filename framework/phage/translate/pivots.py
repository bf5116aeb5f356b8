"""Where a circuit needs its internal Hadamards, when it has as few as possible."""

from __future__ import annotations

import numpy as np

from phage.kernels import ONE, ZERO, Array, flip_bit, kernel, lowest_bit, xor_row
from phage.polynomial import bits
from phage.translate.steps import ARGUMENT, CNOT, HADAMARD, KIND, PHASE, WIRE


def find_pivots(steps: Array, wires: int) -> Array:
    """For each step, whether it is a pivot: a rotation that is not diagonal with those before."""
    pivots = np.zeros(len(steps), np.bool_)
    _follow_group(steps, opening_group(steps, wires), pivots)
    return pivots


def opening_group(steps: Array, wires: int) -> Array:
    """The commuting Paulis that are best made diagonal at the start, laid out as in the kernel.

    A pass in reverse finds them. The pass before it lets those that do not matter come back as Z.
    """
    group, ignored = bits.zero_rows(2 * wires + 1, wires), np.zeros(len(steps), np.bool_)
    group[1 : 2 * wires : 2] = bits.unit_rows(wires)
    _follow_group(steps, group, ignored)
    _follow_group(steps[::-1].copy(), group, ignored)
    return group


@kernel
def _follow_group(steps: Array, group: Array, pivots: Array) -> None:
    """Carry a maximal group of commuting Paulis along, and make it hold each rotation's axis.

    Bit g of rows 2q and 2q + 1 says that generator g has X and Z on wire q. The last row is spare.
    """
    spare = group.shape[0] - 1
    for step in range(steps.shape[0]):
        kind, x, argument = steps[step, KIND], 2 * steps[step, WIRE], steps[step, ARGUMENT]
        if kind == HADAMARD:
            for word in range(group.shape[1]):
                group[x, word], group[x + 1, word] = group[x + 1, word], group[x, word]
        elif kind == CNOT:
            xor_row(group, 2 * argument, group, x)
            xor_row(group, x + 1, group, 2 * argument + 1)
        elif kind == PHASE and argument & 1 == 0:
            if argument & 2:
                xor_row(group, x + 1, group, x)
        else:
            found = -1
            for word in range(group.shape[1]):
                group[spare, word] = group[x, word]
                if group[x, word] != ZERO:
                    found = word
            if found >= 0:
                pivots[step] = True
                bit = lowest_bit(group[x, found])
                for row in range(spare):
                    if group[row, found] & (ONE << np.uint64(bit)):
                        xor_row(group, row, group, spare)
                flip_bit(group, x + 1, 64 * found + bit)
