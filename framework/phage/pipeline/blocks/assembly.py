"""Putting the parts of a circuit together again, with ancillas and outcome bits for them."""

from __future__ import annotations

import numpy as np

from phage.circuit import Circuit, CircuitBuilder, Condition, Detail, Layout
from phage.circuit.rows import gate_rows, relabelled
from phage.kernels import Array


class Assembly:
    """Measured ancillas are reset and reused; postselected ones are not."""

    def __init__(self, layout: Layout, postselect: bool) -> None:
        self.ancillas = 0
        self._layout, self._postselect = layout, postselect
        self._wires, self._bits = layout.wires, layout.bits
        self._builder, self._outcomes = CircuitBuilder(), 0

    def __len__(self) -> int:
        return len(self._builder)

    def copy(self, circuit: Circuit) -> None:
        """Append gates that are already on the whole circuit's wires."""
        self._builder.extend(circuit.rows, circuit.details)

    def place(self, circuit: Circuit, wires: Array) -> None:
        """Append a circuit whose first wires are the given ones, and whose others are ancillas."""
        first, count = self.ancillas if self._postselect else 0, circuit.wires - len(wires)
        ancillas = self._wires + np.arange(first, first + count)
        if count:
            self._builder.extend(gate_rows("reset", ancillas[: self.ancillas - first]))
        rows = relabelled(circuit.rows, np.concatenate([wires, ancillas]))
        self._builder.extend(rows, [self._shifted(detail) for detail in circuit.details])
        self.ancillas = max(self.ancillas, first + count)
        self._outcomes += circuit.layout.bits

    def build(self) -> Circuit:
        return self._builder.build(self._layout.extended(self.ancillas, self._outcomes))

    def _shifted(self, detail: Detail) -> Detail:
        shift = self._bits + self._outcomes
        if detail.condition is not None:
            bits = tuple(bit + shift for bit in detail.condition.bits)
            return Detail(condition=Condition(bits, detail.condition.value))
        return detail if detail.bit is None else Detail(bit=detail.bit + shift)
