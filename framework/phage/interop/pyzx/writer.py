"""From our circuit to one of PyZX, which has no global phase and no barrier."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import pyzx
from pyzx.circuit import gates as zx

from phage.circuit import Circuit, Condition, Layout, Operation
from phage.circuit.lower import CORE, restrict
from phage.errors import InputError
from phage.interop.reading import Originals

FIXED = {
    "h": zx.HAD,
    "x": zx.NOT,
    "z": zx.Z,
    "cx": zx.CNOT,
    "cz": zx.CZ,
    "swap": zx.SWAP,
    "ccz": zx.CCZ,
    "ccx": zx.Tofolli,
}
"""Gates that are their class and their wires, and nothing more."""
_WITH_ADJOINTS = {"s": zx.S, "sdg": zx.S, "t": zx.T, "tdg": zx.T}
_LARGEST_DENOMINATOR = 10**15


def write_pyzx(circuit: Circuit, source: pyzx.Circuit | None, originals: Originals) -> pyzx.Circuit:
    """With the name and the settings of `source`."""
    circuit = restrict(circuit, CORE - {"y"})
    output = _frame(circuit, source)
    writer = _Writer(circuit.layout, originals)
    output.gates = [gate for operation in circuit for gate in writer.gates(operation)]
    return output


def _frame(circuit: Circuit, source: pyzx.Circuit | None) -> pyzx.Circuit:
    ancillas = circuit.layout.ancillas
    output = pyzx.Circuit(circuit.wires - ancillas) if source is None else copy.copy(source)
    if not ancillas:
        return output
    if output.qubits + ancillas != circuit.wires or output._postselect_qubits:
        raise InputError(
            "ancillas cannot be added to a PyZX circuit that makes wires or postselects; "
            "pass ancillas=0"
        )
    prepared = output._initialize_qubits or [False] * output.qubits
    output.qubits += ancillas
    output.initialize_qubits([*prepared, *[True] * ancillas])
    return output


class _Writer:
    def __init__(self, layout: Layout, originals: Originals) -> None:
        self._originals = originals
        self._bits = [(name, index) for name, size in layout.bit_registers for index in range(size)]

    def gates(self, operation: Operation) -> Iterator[Any]:
        if (original := self._originals.take(operation)) is not None:
            yield original.copy()
        elif operation.gate == "cz" and operation.condition:
            yield from (gate for part in _cz_by_phases(operation) for gate in self.gates(part))
        elif operation.gate not in ("gphase", "barrier"):
            gate = self._gate(operation)
            yield self._guarded(gate, operation.condition) if operation.condition else gate

    def _gate(self, operation: Operation) -> Any:
        name, wires = operation.gate, operation.wires
        if name in FIXED:
            return FIXED[name](*wires)
        if name in _WITH_ADJOINTS:
            return _WITH_ADJOINTS[name](*wires, adjoint=name.endswith("dg"))
        if name == "p":
            (angle,) = operation.angles
            rest = Fraction(float(angle.radians) / math.pi).limit_denominator(_LARGEST_DENOMINATOR)
            return zx.ZPhase(*wires, angle.pis + rest)
        if name == "reset":
            return zx.Reset(*wires)
        if operation.bit is None:
            raise InputError(f"PyZX cannot hold the opaque gate '{operation.label}'")
        return zx.Measurement(*wires, result_symbol="{}[{}]".format(*self._bits[operation.bit]))

    def _guarded(self, gate: Any, condition: Condition) -> Any:
        places = [self._bits[bit] for bit in condition.bits]
        register = places[0][0]
        if places != [(register, index) for index in range(len(places))]:
            raise InputError(f"PyZX cannot hold a condition on part of the register '{register}'")
        return zx.ConditionalGate(register, condition.value, gate, len(places))


def _cz_by_phases(cz: Operation) -> list[Operation]:
    """PyZX's graphs take conditions only on rotations. Without those, the CNOTs cancel."""
    (first, second), cx = cz.wires, Operation("cx", cz.wires)
    s, sdg = cz._replace(gate="s"), cz._replace(gate="sdg", wires=(second,))
    return [s._replace(wires=(first,)), s._replace(wires=(second,)), cx, sdg, cx]
