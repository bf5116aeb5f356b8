"""Getting rid of Hadamards, since kickmix has one only as part of a measurement.

The logic view carries each as far as it can, and there it must meet a measurement or a reset.
"""

from __future__ import annotations

from array import array

from phage.circuit import CODE, GATES, Circuit, CircuitBuilder, Condition, Detail
from phage.circuit.circuit import DETAIL
from phage.circuit.rows import is_gate
from phage.errors import InputError

_H, _MEASURE, _RESET, _X = (CODE[name] for name in ("h", "measure", "reset", "x"))
ADVICE = "write a .qasm file, or, if the circuit is classical, optimise with --objective ccz"


def without_hadamards(circuit: Circuit) -> Circuit:
    """With Hadamards only in runs of a Hadamard, a measurement and a reset on one wire."""
    if not is_gate(circuit.rows, "h", "measure").any():
        return circuit
    if (is_gate(circuit.rows, "h")[:-1] & ~is_gate(circuit.rows, "measure")[1:]).any():
        from phage.views.logic.hadamards import carry_hadamards

        circuit = carry_hadamards(circuit)
    sweep = _Sweep(circuit)
    for start in range(0, len(circuit), 1 << 16):
        for row in circuit.rows[start : start + (1 << 16)].tolist():
            sweep.take(row)
    return sweep.finished()


class _Sweep:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._output = CircuitBuilder()
        self._places = [self._output.detail_index(detail) for detail in circuit.details]
        self._rows = array("i")
        self._waiting: dict[int, Condition | None] = {}
        """The wires that are owed a Hadamard, and under which condition."""
        self._cleared: dict[int, Detail] = {}
        """Measured wires. The output has reset them, while the circuit still has the outcome."""
        self._conditioned: set[int] = set()
        """Wires that have had a conditioned Hadamard, which may not wait past a measurement."""
        self._holder: dict[int, int] = {}
        """The last wire that was measured into each bit."""

    def take(self, row: list[int]) -> None:
        gate, *wires, place = row
        wires, detail = [wire for wire in wires if wire >= 0], self._circuit.details[place]
        row[DETAIL] = self._places[place]
        for wire in (wire for wire in wires if wire in self._cleared):
            if gate == _RESET and detail.condition in (None, self._cleared[wire].condition):
                if detail.condition == self._cleared.pop(wire).condition:
                    return
            else:
                self._restore(wire)
        if gate == _H:
            self._hadamard(wires[0], detail.condition)
        elif gate == _MEASURE:
            self._measure(wires[0], detail)
        else:
            for wire in (wire for wire in wires if wire in self._waiting):
                if self._waiting.pop(wire):
                    raise self._stuck(wire, "under a condition")
                if gate != _RESET or detail.condition:
                    raise self._stuck(wire, f"before '{GATES[gate].name}'")
            self._rows.extend(row)

    def finished(self) -> Circuit:
        layout = self._circuit.layout
        for wire in self._waiting:
            raise self._stuck(wire, "at the end")
        for wire in [wire for wire in self._cleared if wire < layout.wires - layout.ancillas]:
            self._restore(wire)
        self._output.extend_packed(self._rows.tobytes())
        return self._output.build(layout)

    def _hadamard(self, wire: int, condition: Condition | None) -> None:
        if wire not in self._waiting:
            self._waiting[wire] = condition
            self._conditioned.update([wire] if condition else [])
        elif self._waiting.pop(wire) != condition:
            raise self._stuck(wire, "under a condition")

    def _measure(self, wire: int, detail: Detail) -> None:
        condition, bit = detail.condition, detail.bit or 0
        if wire not in self._waiting:
            name = self._circuit.layout.name_of(wire)
            raise InputError(
                f".kmx measures only in the X basis, so it cannot hold the measurement of {name}, "
                "which follows no Hadamard; leave the measurement out, or write a .qasm file"
            )
        if self._waiting.pop(wire) != condition or (condition and bit in condition.bits):
            raise self._stuck(wire, "under a condition")
        self._before_writing(bit)
        plain = Detail(condition=condition)
        for gate, extra in ((_H, plain), (_MEASURE, detail), (_RESET, plain)):
            self._emit(gate, wire, extra)
        self._cleared[wire], self._holder[bit] = detail, wire
        self._conditioned.update([wire] if condition else [])

    def _before_writing(self, bit: int) -> None:
        """Settle all that still depends on the bit's old outcome."""
        wire = self._holder.get(bit)
        if wire in self._cleared and self._cleared[wire].bit == bit:
            self._restore(wire)
        for wire in self._conditioned:
            if wire in self._waiting or wire in self._cleared:
                raise self._stuck(wire, "under a condition")
        self._conditioned.clear()

    def _restore(self, wire: int) -> None:
        _, condition, bit, *_ = self._cleared.pop(wire)
        if condition is not None:
            raise InputError(".kmx holds a conditioned measurement only if a reset follows it")
        self._emit(_X, wire, Detail(condition=Condition((bit or 0,), 1)))

    def _emit(self, gate: int, wire: int, detail: Detail) -> None:
        self._rows.extend((gate, wire, -1, -1, self._output.detail_index(detail)))

    def _stuck(self, wire: int, where: str) -> InputError:
        name = self._circuit.layout.name_of(wire)
        return InputError(f".kmx cannot hold the Hadamard ('h') on {name} {where}; {ADVICE}")
