"""Building a small network in a window, with what the window has and with few XORs.

The *atoms* are the constant, the leaves, and those gates that are no sum of earlier ones. Every
other signal is a mask of atoms, whose bit 0 is the constant.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, ZERO, Array, lean_subkernel, lowest_bit, popcount, widened
from phage.views.xag import AND, XOR

ATOMS, SIGNALS = 0, 1
MOST_ANDS, MOST_SHARED = 16, 40
"""Together with the leaves, they fit the bits of a mask."""
MOST_GATES = 512
"""That one rewrite makes. Past this it is given up."""


class Sums(NamedTuple):
    sizes: Array
    """How many atoms there are, and how many signals."""
    pivots: Array
    pivot_masks: Array
    """Truth tables in echelon form, each with the atoms that add up to it."""
    atoms: Array
    """The truth table of each."""
    masks: Array
    literals: Array
    """Of the signals."""
    operands: Array
    """The masks of the two operands of each atom that is yet to be made."""
    made: Array
    """Rows of (kind, literal, literal)."""

    @classmethod
    def empty(cls) -> Sums:
        signals = MOST_GATES + 128
        tables, integers = (np.zeros((2, 64), kind) for kind in (np.uint64, np.int64))
        return cls(
            *(np.zeros(2, np.int64), tables[0], integers[0], tables[1]),
            *(np.zeros(signals, np.int64), np.zeros(signals, np.int64)),
            *(np.zeros((64, 2), np.int64), np.zeros((MOST_GATES, 3), np.int32)),
        )


@lean_subkernel
def clear(sums: Sums) -> None:
    sums.sizes[ATOMS] = sums.sizes[SIGNALS] = 0
    mask_of(sums, ~ZERO)


@lean_subkernel
def mask_of(sums: Sums, table: np.uint64) -> int:
    """A function that is no sum of the atoms becomes one."""
    rest, mask, count = table, 0, sums.sizes[ATOMS]
    for atom in range(count):
        if rest & sums.pivots[atom] & (~sums.pivots[atom] + ONE):
            rest, mask = rest ^ sums.pivots[atom], mask ^ sums.pivot_masks[atom]
    if not rest:
        return mask
    sums.pivots[count], sums.pivot_masks[count], sums.atoms[count] = rest, mask | 1 << count, table
    sums.sizes[ATOMS] += 1
    return widened(1 << count)


@lean_subkernel
def table_of(tables: Array, mask: int) -> np.uint64:
    total = ZERO
    while mask:
        total ^= tables[lowest_bit(np.uint64(mask))]
        mask &= mask - 1
    return total


@lean_subkernel
def offer(sums: Sums, mask: int, literal: int) -> None:
    """Note a signal that is there to be used."""
    count = sums.sizes[SIGNALS]
    sums.masks[count], sums.literals[count] = mask & -2, literal ^ (mask & 1)
    sums.sizes[SIGNALS] += 1


@lean_subkernel
def needed_atoms(sums: Sums, first: int, goal: int) -> int:
    """The mask of the atoms from `first` on that the goal needs."""
    for atom in range(sums.sizes[ATOMS] - 1, first - 1, -1):
        if goal >> atom & 1:
            goal |= sums.operands[atom, 0] | sums.operands[atom, 1]
    return goal >> first << first


@lean_subkernel
def build(sums: Sums, needed: int, goal: int, node: int) -> tuple[int, int]:
    """The goal's literal, and how many gates are made for it. They are numbered from `node`.

    An AND of a and b may be taken with either negated, which adds a sum of the two to it. And any
    two of a, b and a + b + 1 have the same AND. The forms with the fewest terms are chosen.
    """
    first, operands = sums.sizes[SIGNALS], sums.operands
    operands[63, 0] = operands[63, 1] = goal
    while needed:
        atom = lowest_bit(np.uint64(needed))
        needed &= needed - 1
        a, b = _cheapest_form(operands, atom, needed | 1 << 63)
        third = a ^ b ^ 1
        x, y, z = _terms(sums, a), _terms(sums, b), _terms(sums, third)
        a, b = (a, b) if z >= max(x, y) else (third, b) if x > y else (a, third)
        a, b = _summed(sums, a, node, first), _summed(sums, b, node, first)
        _gate(sums, AND, a, b, 1 << atom, node, first)
    literal = _summed(sums, operands[63, 0], node, first)
    return literal, sums.sizes[SIGNALS] - first


@lean_subkernel
def _cheapest_form(operands: Array, atom: int, later: int) -> tuple[int, int]:
    """The operands of the AND that leaves the later masks lightest. Those are put in its terms."""
    a, b = operands[atom, 0], operands[atom, 1]
    best, least = 0, 1 << 30
    for form in range(5):
        chosen = best if form == 4 else form
        added, weight, rest = (b * (chosen & 1)) ^ (a * (chosen >> 1)) ^ (chosen == 3), 0, later
        while rest:
            row = operands[lowest_bit(np.uint64(rest))]
            rest &= rest - 1
            for side in range(2):
                mask = row[side] ^ added * (row[side] >> atom & 1)
                weight += popcount(np.uint64(mask >> 1))
                row[side] = mask if form == 4 else row[side]
        if weight < least:
            best, least = chosen, weight
    return a ^ (best & 1), b ^ (best >> 1)


@lean_subkernel
def _nearest(sums: Sums, mask: int) -> int:
    best, least = 0, 65
    for signal in range(sums.sizes[SIGNALS]):
        distance = popcount(np.uint64(sums.masks[signal] ^ mask))
        if distance < least:
            best, least = signal, distance
    return best


@lean_subkernel
def _terms(sums: Sums, mask: int) -> int:
    count = 0
    while mask > 1:
        mask, count = mask ^ sums.masks[_nearest(sums, mask)], count + 1
    return count


@lean_subkernel
def _summed(sums: Sums, mask: int, node: int, first: int) -> int:
    total = literal = 0
    while mask ^ total > 1:
        signal = _nearest(sums, mask ^ total)
        term, total = sums.literals[signal], total ^ sums.masks[signal]
        literal = _gate(sums, XOR, literal, term, total, node, first) if literal else term
    return literal ^ (mask & 1)


@lean_subkernel
def _gate(sums: Sums, kind: int, a: int, b: int, mask: int, node: int, first: int) -> int:
    count = min(sums.sizes[SIGNALS] - first, MOST_GATES - 1)
    sums.made[count, 0], sums.made[count, 1], sums.made[count, 2] = kind, a, b
    sums.sizes[SIGNALS] = first + count
    offer(sums, mask, 2 * (node + count))
    return widened(2 * (node + count))
