"""Where a circuit needs its internal Hadamards, when it has as few as possible."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, ZERO, Array, bit_mask, lean_kernel, lean_subkernel, lowest_bit
from phage.polynomial import bits
from phage.views.paulis.steps import ARGUMENT, CNOT, HADAMARD, KIND, PHASE, WIRE


class _Group(NamedTuple):
    """A maximal group of commuting Paulis."""

    columns: Array
    """Bit g of rows 2q and 2q + 1 says that generator g has X and Z on wire q. One is spare."""
    holders: Array
    """For each word of 64 generators, bit q is set if they may act on wire q."""


def find_pivots(steps: Array, wires: int) -> Array:
    """For each step, whether it is a pivot: a rotation that is not diagonal with those before."""
    pivots = np.zeros(len(steps), np.bool_)
    _follow_group(steps, _opening(steps, wires), pivots)
    return pivots


def opening_group(steps: Array, wires: int) -> Array:
    """The commuting Paulis that are best made diagonal at the start, as `_Group.columns`."""
    return _opening(steps, wires).columns


def _opening(steps: Array, wires: int) -> _Group:
    """A pass in reverse finds it. The pass before lets those that do not matter come back as Z."""
    group = _Group(
        bits.zero_rows(2 * wires + 1, wires), bits.zero_rows(bits.word_count(wires), wires)
    )
    group.columns[1 : 2 * wires : 2] = bits.unit_rows(wires)
    np.fill_diagonal(group.holders, ~ZERO)
    ignored = np.zeros(len(steps), np.bool_)
    _follow_group(steps, group, ignored)
    _follow_group(steps[::-1].copy(), group, ignored)
    return group


@lean_kernel
def _follow_group(steps: Array, group: _Group, pivots: Array) -> None:
    """Carry the group along, and make it hold each rotation's axis."""
    columns = group.columns
    for step in range(steps.shape[0]):
        kind, x, argument = steps[step, KIND], 2 * steps[step, WIRE], steps[step, ARGUMENT]
        if kind == HADAMARD:
            for word in range(columns.shape[1]):
                columns[x, word], columns[x + 1, word] = columns[x + 1, word], columns[x, word]
        elif kind == CNOT:
            _add(group, 2 * argument, x)
            _add(group, x + 1, 2 * argument + 1)
        elif kind == PHASE and argument & 1 == 0:
            if argument & 2:
                _add(group, x + 1, x)
        else:
            pivots[step] = _take_in(group, x)


@lean_subkernel
def _take_in(group: _Group, x: int) -> bool:
    """Put the Z after row x in place of a generator that does not commute with it, if any."""
    columns, holders = group
    spare, found = columns.shape[0] - 1, -1
    for word in range(columns.shape[1]):
        columns[spare, word] = columns[x, word]
        if columns[x, word] != ZERO:
            found = word
    if found < 0:
        return False
    generator = bit_mask(lowest_bit(columns[x, found]))
    for index in range(holders.shape[1]):
        wires = holders[found, index]
        while wires:
            wire = 64 * index + lowest_bit(wires)
            for row in range(2 * wire, min(2 * wire + 2, spare)):
                if columns[row, found] & generator:
                    _add(group, row, spare)
            wires &= wires - ONE
    columns[x + 1, found] ^= generator
    holders[found, x >> 7] |= bit_mask(x >> 1)
    return True


@lean_subkernel
def _add(group: _Group, row: int, other: int) -> None:
    columns, holders = group
    for word in range(columns.shape[1]):
        if columns[other, word]:
            columns[row, word] ^= columns[other, word]
            holders[word, row >> 7] |= bit_mask(row >> 1)
