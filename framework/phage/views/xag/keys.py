"""Telling when two wires of a classical circuit hold the same Boolean function."""

from __future__ import annotations

import random

from phage.circuit import CODE, GATES
from phage.circuit.rows import DETAIL, is_gate
from phage.kernels import Array

X, CX, CCX = CODE["x"], CODE["cx"], CODE["ccx"]
_CLASSICAL = ("x", "cx", "ccx", "cz", "ccz", *(gate.name for gate in GATES if gate.eighths))
_KEY_BITS = 128


def is_classical(rows: Array) -> Array:
    """For each gate: whether it takes basis states to basis states, and has no condition."""
    return is_gate(rows, *_CLASSICAL) & (rows[:, DETAIL] == 0)  # type: ignore[no-any-return]


class Keys:
    """A value's key is a random number that sums as values do. Its lowest bit is the constant term.

    A product's key depends on the plane of its factors, so that it cancels however it is undone.
    """

    def __init__(self) -> None:
        self._draw = random.Random(0).getrandbits
        self._planes: dict[tuple[int, ...], int] = {}

    def fresh(self) -> int:
        return self._draw(_KEY_BITS) << 1

    def product(self, u: int, v: int) -> int:
        x, y = u & -2, v & -2
        key = (v & 1) * x ^ (u & 1) * v  # (x + α)(y + β) = xy + βx + αv
        if x == y or not x or not y:
            return key ^ (x if x == y else 0)
        if (either := self._planes.get(plane := tuple(sorted((x, y, x ^ y))[:2]))) is None:
            either = self._planes[plane] = self.fresh()
        return key ^ either ^ x ^ y
