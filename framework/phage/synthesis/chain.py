"""Sparse gadgets, each made on its last wire by stepping from the one before."""

from __future__ import annotations

import numpy as np

from phage.circuit.rows import Rows, gate_rows, joined, with_phases
from phage.kernels import ONE, Array
from phage.polynomial import bits


class Chain:
    """Its cost is known before its gates are made."""

    def __init__(self, parities: Array, eighths: Array) -> None:
        keys = parities[:, ::-1].astype(">u8").view(f"S{8 * parities.shape[1]}")[:, 0]
        order = np.argsort(keys, kind="stable")
        controls = parities[order]
        gadgets, wires = set_bits(controls)
        targets = wires[np.searchsorted(gadgets, np.arange(len(order)), side="right") - 1]
        controls[np.arange(len(order)), targets >> 6] ^= ONE << (targets & 63).astype(np.uint64)
        ends = np.flatnonzero(np.diff(targets, append=-1)) + 1
        self._targets = np.insert(targets, ends, targets[ends - 1])
        self._eighths = np.insert(eighths[order], ends, 0)
        self._steps = np.insert(controls, ends, 0, axis=0)
        self._steps[1:] ^= self._steps[:-1].copy()
        self.cnots = int(bits.weights(self._steps).sum())

    def rows(self) -> Rows:
        stops, controls = set_bits(self._steps)
        rows = joined(
            [gate_rows("cx", controls, self._targets[stops]), gate_rows("t", self._targets)]
        )
        eighths = np.concatenate([np.full(len(stops), -1), self._eighths])
        order = np.argsort(np.append(stops, np.arange(len(self._targets))), kind="stable")
        return with_phases(rows[order], eighths[order])


def set_bits(rows: Array) -> tuple[Array, Array]:
    """The row and the position of every one, in order."""
    owners, words = np.nonzero(rows)
    found, offsets = np.nonzero(bits.unpack(rows[owners, words][:, None], 64))
    return owners[found], 64 * words[found] + offsets
