"""Leaving out data wires that no gate touches, since some provers are quadratic in the width."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from phage.circuit import Circuit, Layout
from phage.circuit.rewrites import Rewrites
from phage.circuit.rows import relabelled, touched_wires
from phage.verification.hints.chain import Hint, parts
from phage.verification.verdict import Witness

_KEPT = 2048
"""So many cost little, and gates with many controls may borrow them."""


class Narrowing:
    def __init__(self, data: int, circuits: Sequence[Hint]) -> None:
        whole = [parts(hint)[0] for hint in circuits]
        self._is_kept = np.ones(max(circuit.wires for circuit in whole), np.bool_)
        self._data = self.data = data
        if data > _KEPT and all(circuit.wires >= data for circuit in whole):
            busy = np.concatenate([touched_wires(circuit) for circuit in whole])
            self._is_kept[np.setdiff1d(np.arange(data), busy)[_KEPT:]] = False
            self.data = int(self._is_kept[:data].sum())
        self._numbers = np.cumsum(self._is_kept) - 1

    def wires(self, wires: Iterable[int]) -> frozenset[int]:
        return frozenset(int(self._numbers[wire]) for wire in wires if self._is_kept[wire])

    def circuit(self, circuit: Circuit) -> Circuit:
        if self.data == self._data:
            return circuit
        registers = Layout.plain(circuit.wires - self._data + self.data).qubit_registers
        layout = replace(circuit.layout, qubit_registers=registers, zeros=(), initialised=())
        details = tuple(
            detail._replace(more_wires=tuple(self._numbers[list(detail.more_wires)].tolist()))
            for detail in circuit.details
        )
        return Circuit(layout, relabelled(circuit.rows, self._numbers), details)

    def hint(self, hint: Hint) -> Hint:
        if self.data == self._data:
            return hint
        circuit, cuts, rewrites = parts(hint)
        return self.circuit(circuit), cuts, [*map(self._rewrites, rewrites)]

    def _rewrites(self, rewrites: Rewrites) -> Rewrites:
        """An input on an idle wire moves to another. No gate reads it, and any value is sound."""
        places, wires = np.reshape(rewrites.sources, (-1, 2)).T
        wires = self._numbers.take(wires, mode="clip")
        return rewrites._replace(sources=np.column_stack([places, wires]))

    def widened(self, witness: Witness) -> Witness:
        """With |0⟩ on the wires that were left out."""

        def state(letters: str) -> str:
            rest = iter(letters)
            return "".join(
                next(rest) if is_kept else "0" for is_kept in self._is_kept[: self._data]
            )

        other = witness.other_state and state(witness.other_state)
        return replace(witness, state=state(witness.state), other_state=other)
