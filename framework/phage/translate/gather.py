"""Sorting rotations into groups that each need only a few Hadamards."""

from __future__ import annotations

from functools import reduce
from operator import xor

import numpy as np

from phage.polynomial import bits
from phage.translate.rotations import Rotations


def gather(rotations: Rotations, hadamards: int, late: bool = False) -> list[list[int]]:
    """Put each rotation in the earliest group, or the latest, that it can commute its way into.

    A group needs as many internal Hadamards as the rank of its triangular anticommutation matrix.
    """
    waiting = list(range(len(rotations)))[:: -1 if late else 1]
    clashes, groups = _clashes(rotations), []
    while waiting:
        group, waiting = _first_group(waiting, clashes, hadamards)
        groups.append(sorted(group))
    return groups[::-1] if late else groups


def _clashes(rotations: Rotations) -> list[int]:
    """For each rotation, the set of those that anticommute with it."""
    paulis = rotations.paulis[: len(rotations)]
    width = 64 * paulis.shape[1]
    columns = bits.to_ints(np.roll(bits.transpose(paulis, width), width // 2, axis=0))
    supports = (row.nonzero()[0].tolist() for row in bits.unpack(paulis, width))
    return [reduce(xor, (columns[place] for place in places), 0) for places in supports]


def _first_group(waiting: list[int], clashes: list[int], rank: int) -> tuple[list[int], list[int]]:
    group: list[int] = []
    rest: list[int] = []
    basis: dict[int, int] = {}
    inside = outside = 0
    for index in waiting:
        row = clashes[index] & inside
        blocked = clashes[index] & outside
        while not blocked and row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if blocked or (row and len(basis) == rank):
            rest.append(index)
            outside |= 1 << index
        else:
            group.append(index)
            inside |= 1 << index
            if row:
                basis[row.bit_length()] = row
    return group, rest
