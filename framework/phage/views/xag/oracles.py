"""Circuits that add functions of some wires to others, and leave the rest as they were."""

from __future__ import annotations

import random
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from phage.circuit import CODE, Circuit
from phage.circuit.rows import DETAIL, is_gate, touched_wires
from phage.views.logic import AndWriter
from phage.views.xag.lowering import Lowering
from phage.views.xag.network import Builder, Xag

_X, _CX = CODE["x"], CODE["cx"]
_KEY_BITS = 128
_CHUNK = 1 << 16


class Oracle(NamedTuple):
    """Output k of the network, on the wires `inputs`, is added to the wire `targets[k]`."""

    network: Xag
    inputs: list[int]
    targets: list[int]

    @classmethod
    def of(cls, circuit: Circuit, zeros: Collection[int] = ()) -> Oracle | None:
        """None unless it has only X, CNOT and Toffoli gates, and restores each wire that it reads.

        Those among `zeros` start in |0⟩, and may be both read and left changed.
        """
        rows, wires = circuit.rows, touched_wires(circuit).tolist()
        if not is_gate(rows, "x", "cx", "ccx").all() or rows[:, DETAIL].any():
            return None
        read = np.union1d(rows[rows[:, 2] >= 0, 1], rows[rows[:, 3] >= 0, 2]).tolist()
        inputs = sorted(set(read).difference(zeros))
        follower = _Follower(inputs, circuit.wires)
        for start in range(0, len(rows), _CHUNK):
            follower.follow(*rows[start : start + _CHUNK, :4].T.tolist())
        held, builder = follower.literals, follower.builder
        if [held[wire] for wire in inputs] != builder.inputs:
            return None
        targets = [wire for wire in sorted(set(wires).difference(inputs)) if held[wire]]
        return cls(builder.build([held[wire] for wire in targets]), inputs, targets)

    def lower(self, gates: AndWriter) -> None:
        """Write it to the tape of `gates`, with an ancilla for each AND that another one reads."""
        Lowering(self.network, self.inputs, self.targets, gates).run()


class _Follower:
    """A value's key is a random number that sums as values do. Its lowest bit is the constant term.

    A product's key depends on the plane of its factors, so that it cancels however it is undone.
    """

    def __init__(self, inputs: list[int], wires: int) -> None:
        self.builder, self.literals = Builder(len(inputs)), [0] * wires
        self._keys, self._draw = [0] * wires, random.Random(0).getrandbits
        self._known = {0: 0}
        """The literal of each key, without the constant term."""
        self._planes: dict[tuple[int, ...], int] = {}
        for wire, literal in zip(inputs, self.builder.inputs, strict=True):
            self._keys[wire], self.literals[wire] = self._draw(_KEY_BITS) << 1, literal
            self._known[self._keys[wire] >> 1] = literal

    def follow(self, *columns: list[int]) -> None:
        keys, literals, known = self._keys, self.literals, self._known
        for code, a, b, c in zip(*columns, strict=True):
            if code == _X:
                keys[a] ^= 1
                literals[a] ^= 1
                continue
            target, key, added = (b, keys[a], literals[a]) if code == _CX else (c, *self._and(a, b))
            keys[target] = key = keys[target] ^ key
            if (literal := known.get(key >> 1)) is None:
                literal = known[key >> 1] = self.builder.xor(literals[target], added) ^ (key & 1)
            literals[target] = literal ^ (key & 1)

    def _and(self, a: int, b: int) -> tuple[int, int]:
        u, v = self._keys[a], self._keys[b]
        x, y = u & -2, v & -2
        key = (v & 1) * x ^ (u & 1) * v  # (x + α)(y + β) = xy + βx + αv
        if x == y:
            key ^= x
        elif x and y:
            if (either := self._planes.get(plane := tuple(sorted((x, y, x ^ y))[:2]))) is None:
                either = self._planes[plane] = self._draw(_KEY_BITS) << 1
            key ^= either ^ x ^ y
        if (literal := self._known.get(key >> 1)) is None:
            product = self.builder.and_(self.literals[a], self.literals[b])
            literal = self._known[key >> 1] = product ^ (key & 1)
        return key, literal ^ (key & 1)
