"""Telling when two wires hold the same Boolean function, and where a circuit is an oracle."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phage.circuit import CODE, GATES, Circuit
from phage.circuit.rows import DETAIL, is_gate
from phage.kernels import Array
from phage.views.logic import Products, toffolis
from phage.views.stretches import DIAGONAL_OPERANDS

X, CX, CCX = CODE["x"], CODE["cx"], CODE["ccx"]
_RESET, _WIDE = CODE["reset"], (CODE["barrier"], CODE["opaque"])
_CLASSICAL = ("x", "cx", "ccx", "cz", "ccz", *(gate.name for gate in GATES if gate.eighths))
_READS, _KEY_BITS = DIAGONAL_OPERANDS.tolist(), 128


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


class OracleStretch(NamedTuple):
    start: int
    stop: int
    zeros: set[int]
    """Those of its wires that it finds in |0⟩."""


def oracle_stretches(circuit: Circuit, zeros: Collection[int]) -> Iterator[OracleStretch]:
    """Long stretches with Toffolis that leave each wire that they read as it was, or negated.

    They end only where no product is held. The circuit is followed once.
    """
    rows, places = circuit.rows, toffolis(circuit)
    held = Products.of(circuit, zeros).held
    firsts, lasts = places[np.r_[0, held[:-1]] == 0], places[held == 0] + 1
    others = np.flatnonzero(~is_classical(rows))
    cuts = np.unique(np.r_[0, firsts, lasts, others, others + 1, len(rows)]).tolist()
    is_first, is_other = set(firsts.tolist()), set(others.tolist())
    walker, growing = _Walker(zeros), _Growing(0)
    for start, stop in pairwise(cuts):
        if start in is_other:
            yield from growing.finished(places)
            walker.forget(*rows[start].tolist())
            growing = _Growing(stop)
            continue
        began, read = walker.follow(rows[start:stop])
        growing.extend(began, read, walker.keys, stop)
        if start in is_first and growing.stop < stop and growing.has_toffolis:
            yield from growing.finished(places)
            (growing := _Growing(start)).extend(began, read, walker.keys, stop)
        growing.has_toffolis |= start in is_first
    yield from growing.finished(places)


class _Walker(Keys):
    def __init__(self, zeros: Collection[int]) -> None:
        super().__init__()
        self.keys = defaultdict(self.fresh, dict.fromkeys(zeros, 0))

    def follow(self, rows: Array) -> tuple[dict[int, int], set[int]]:
        """Returns the key that each of their wires began with, and the wires that they read."""
        keys, began, read = self.keys, {}, set()
        for code, *wires in rows[:, :4].tolist():
            count = _READS[code]
            read.update(wires[:count])
            for wire in wires:
                if wire >= 0 and wire not in began:
                    began[wire] = keys[wire]
            if code == CCX:
                keys[wires[2]] ^= self.product(keys[wires[0]], keys[wires[1]])
            elif code in (X, CX):
                keys[wires[count]] ^= keys[wires[0]] if count else 1
        return began, read

    def forget(self, code: int, a: int, b: int, c: int, detail: int) -> None:
        if code in _WIDE:
            self.keys.clear()
        for wire in (a, b, c)[_READS[code] :]:
            self.keys[wire] = 0 if code == _RESET and not detail else self.fresh()


class _Growing:
    """A stretch that is an oracle up to `stop`, and may be one again further on."""

    def __init__(self, start: int) -> None:
        self.start = self.stop = start
        self.has_toffolis = False
        self._began: dict[int, int] = {}
        self._read, self._changed = set[int](), set[int]()

    def extend(
        self, began: dict[int, int], read: set[int], keys: dict[int, int], stop: int
    ) -> None:
        self._read |= read
        for wire, key in began.items():
            first = self._began.setdefault(wire, key)
            is_changed = first > 1 and first ^ keys[wire] > 1 and wire in self._read
            (self._changed.add if is_changed else self._changed.discard)(wire)
        self.stop = self.stop if self._changed else stop

    def finished(self, places: Array) -> Iterator[OracleStretch]:
        if self.has_toffolis and np.diff(places.searchsorted([self.start, self.stop])).any():
            zeros = {wire for wire, key in self._began.items() if not key}
            yield OracleStretch(self.start, self.stop, zeros)
