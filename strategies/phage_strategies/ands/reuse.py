"""The pass `reuse`."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from phage.plugin import (
    Array,
    Circuit,
    Condition,
    Context,
    Detail,
    Guarantee,
    Layout,
    Pass,
    expand,
    option,
    rows,
)
from phage_strategies.ands.gadgets import Gadgets
from phage_strategies.ands.job import Limits
from phage_strategies.ands.parts import is_plain_toffoli
from phage_strategies.ands.tape import Tape


@dataclass(frozen=True)
class Reuse(Pass):
    """Make each Toffoli an AND, held until its last use. It finds less than `ands`, far sooner."""

    name = "reuse"
    guarantee = Guarantee.ZEROS

    ancillas: int = option(Limits.ancillas, "As for the pass `ands`.", minimum=1)

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        cap = context.ancillas
        if cap is None:
            added = circuit.layout.ancillas
            cap = max(self.ancillas, circuit.wires - added) - added
        toffolis = _toffolis(circuit.rows)
        if cap < 1 or not toffolis or context.postselect or not context.measurements:
            return circuit
        writer = _Writer(expand(circuit, "swap"), min(cap, toffolis), context)
        output = writer.output()
        if context.price(output) >= context.price(circuit):
            return circuit
        context.note("ANDs", writer.ands)
        return output


class _Writer:
    def __init__(self, circuit: Circuit, cap: int, context: Context) -> None:
        from phage_strategies.ands.words import Ancillas

        self._circuit, self._gadgets = circuit, _gadgets(context)
        free, linear = np.r_[cap, np.arange(cap)[::-1]], np.zeros(cap, np.uint64)
        self._ancillas = Ancillas(circuit.wires, len(circuit.details), free, linear)
        self._is_zero = np.isin(np.arange(circuit.wires), context.zeros)
        self._rng = np.random.default_rng(context.seed)
        self.ands = 0

    def output(self) -> Circuit:
        """Nothing is held across a barrier or an opaque gate. Each ancilla has one outcome bit."""
        circuit, size = self._circuit, 0
        most_for_toffolis = (2 * self._gadgets.shape[1] + 3) * _toffolis(circuit.rows)
        out = _room(2 * len(circuit) + most_for_toffolis)
        is_fixed = rows.is_gate(circuit.rows, "barrier", "opaque")
        for start, stop in pairwise([0, *np.flatnonzero(np.diff(is_fixed)) + 1, len(circuit)]):
            part = rows.part(circuit, slice(start, stop))
            if _toffolis(part.rows):
                size += self._write(part.rows, out[size:])
            else:
                out[size : size + len(part)] = part.rows
                size += len(part)
            if self._is_zero.any():
                self._is_zero[rows.touched_wires(part)] = False
        taken = max(0, int(out[:size, 1 : rows.DETAIL].max(initial=0)) + 1 - circuit.wires)
        details = list(circuit.details)
        for bit in range(circuit.layout.bits, circuit.layout.bits + taken):
            details += Detail(bit=bit), Detail(condition=Condition((bit,), 1))
        self.ands = _measurements(out[:size]) - _measurements(circuit.rows)
        return Circuit(circuit.layout.extended(taken, taken), out[:size], tuple(details))

    def _write(self, gates: Array, out: Array) -> int:
        from phage_strategies.ands.words import carry_hadamards, find_planes, write_ands

        wires, carried = self._circuit.wires, _room(2 * len(gates))
        waits = np.zeros(wires, np.bool_)
        carried = carried[: carry_hadamards(np.ascontiguousarray(gates), waits, carried)]
        words = self._rng.integers(1 << 63, size=(wires, 2), dtype=np.uint64) << np.uint64(1)
        words[self._is_zero] = 0
        planes, factors = np.empty((2, _toffolis(carried), 2), np.uint64)
        find_planes(carried, words, planes, factors)
        return write_ands(carried, _uses(planes), factors, self._gadgets, self._ancillas, out)


def _uses(planes: Array) -> Array:
    """As `write_ands` takes them."""
    uses = np.zeros((len(planes), 3), np.int32)
    uses[:, 0], uses[:, 2] = ~planes.any(axis=1), -1
    order = np.argsort(planes[:, 0], kind="stable")
    order = order[uses[order, 0] == 0]
    is_same = (planes[order[:-1]] == planes[order[1:]]).all(axis=1)
    uses[order[:-1][is_same], 1] = order[1:][is_same]
    return uses


def _gadgets(context: Context) -> Array:
    """The AND of wires 0 and 1 on wire 2, and its erasure where none, 0, 1 or both were added."""
    written = []
    for added in (None, (), (0,), (1,), (0, 1)):
        gadgets = Gadgets(Tape(Layout.plain(3)), context.identities, context.objective.keeps_cczs)
        if added is None:
            gadgets.compute(2, {0}, {1})
        else:
            gadgets.erase(2, [({0}, {1})], frozenset(added))
        written.append(gadgets.tape.build().rows)
    table = np.full((len(written), max(map(len, written)), written[0].shape[1]), -1, np.int32)
    for entry, gates in zip(table, written, strict=True):
        entry[: len(gates)] = gates
    return table


def _room(gates: int) -> Array:
    """Rows that are never written take no memory."""
    return np.empty((gates, rows.DETAIL + 1), np.int32)


def _toffolis(gates: Array) -> int:
    return int(is_plain_toffoli(gates).sum())


def _measurements(gates: Array) -> int:
    return int(rows.is_gate(gates, "measure").sum())
