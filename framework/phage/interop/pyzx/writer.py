"""From our circuit to one of PyZX, which has no global phase and no barrier."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import pyzx
from pyzx.circuit import gates as zx

from phage.circuit import Circuit, Condition, Operation
from phage.circuit.circuit import case_of
from phage.circuit.lower import CORE, restrict
from phage.errors import InputError, counted
from phage.formats.writing.names import unique_names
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
_MOST_FREE_BITS = 3
"""Each doubles the copies of a conditioned gate."""


def write_pyzx(circuit: Circuit, source: pyzx.Circuit | None, originals: Originals) -> pyzx.Circuit:
    """With the name and the settings of `source`."""
    circuit = restrict(circuit, CORE - {"y"})
    output = _frame(circuit, source)
    writer = _Writer(circuit, source, originals)
    output.gates = [gate for operation in circuit for gate in writer.gates(operation)]
    return output


def _frame(circuit: Circuit, source: pyzx.Circuit | None) -> pyzx.Circuit:
    ancillas = circuit.layout.ancillas
    output = pyzx.Circuit(circuit.wires - ancillas) if source is None else copy.copy(source)
    zeros = set(circuit.layout.initialised)
    if not ancillas and not zeros:
        return output
    if output.qubits + ancillas != circuit.wires or output._postselect_qubits:
        raise InputError(
            "ancillas cannot be added to a PyZX circuit that makes wires or postselects; "
            "pass ancillas=0"
        )
    prepared = output._initialize_qubits or [wire in zeros for wire in range(output.qubits)]
    output.qubits += ancillas
    output.initialize_qubits([*prepared, *[True] * ancillas])
    return output


class _Writer:
    def __init__(self, circuit: Circuit, source: pyzx.Circuit | None, originals: Originals) -> None:
        self._originals, registers = originals, circuit.layout.bit_registers
        names = [name for name, _ in registers]
        if source is None:  # PyZX's OpenQASM calls the qubits q
            names = unique_names(names, str, reserved=["q"])
        sized = zip(names, registers, strict=True)
        self._bits = [(name, k) for name, (_, size) in sized for k in range(size)]
        written = sorted(self._bits[o.bit] for o in circuit if o.bit is not None)
        self._sizes = {name: index + 1 for name, index in written}
        """PyZX declares no register, and takes each to end with its last measured bit."""
        self._measured: set[tuple[str, int]] = set()

    def gates(self, operation: Operation) -> Iterator[Any]:
        condition = operation.condition
        if condition and operation.bit is not None:
            raise InputError("PyZX cannot hold a conditioned measurement")
        if operation.bit is not None:
            self._measured.add(self._bits[operation.bit])
        if (original := self._originals.take(operation)) is not None:
            yield original.copy()
        elif condition and (holds := self._settled(condition)) is not None:
            yield from self.gates(operation._replace(condition=None)) if holds else ()
        elif operation.gate == "cz" and operation.condition:
            yield from (gate for part in _cz_by_phases(operation) for gate in self.gates(part))
        elif operation.gate in ("gphase", "barrier"):
            return
        elif condition:
            for name, value in self._tests(condition):
                yield zx.ConditionalGate(name, value, self._gate(operation), self._sizes[name])
        else:
            yield self._gate(operation)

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

    def _tests(self, condition: Condition) -> list[tuple[str, int]]:
        """Values of a whole register, which is all that PyZX can test. They exclude one another.

        A bit that was not measured yet is 0, but to PyZX's graphs it is a free variable. So the
        gate is applied for either value of it, as of any other bit that does not matter.
        """
        wanted = {self._bits[bit]: one for bit, one in case_of(condition).items()}
        known = {place: one for place, one in wanted.items() if place in self._measured}
        register, *others = {name for name, _ in known}
        if others:
            raise InputError("PyZX cannot hold a condition on several registers")
        free = [1 << k for k in range(self._sizes[register]) if (register, k) not in known]
        if len(free) > _MOST_FREE_BITS:
            raise InputError(
                f"PyZX cannot hold a condition on {counted(len(known), 'bit')} of the register "
                f"'{register}', which has {self._sizes[register]}"
            )
        values = [sum(one << k for (_, k), one in known.items())]
        for weight in free:
            values += [value + weight for value in values]
        return [(register, value) for value in values]

    def _settled(self, condition: Condition) -> bool | None:
        """Whether it holds, if the bits that are still 0 decide that."""
        wanted = case_of(condition)
        early = [one for bit, one in wanted.items() if self._bits[bit] not in self._measured]
        return not any(early) if any(early) or len(early) == len(wanted) else None


def _cz_by_phases(cz: Operation) -> list[Operation]:
    """PyZX's graphs take conditions only on rotations. Without those, the CNOTs cancel."""
    (first, second), cx = cz.wires, Operation("cx", cz.wires)
    s, sdg = cz._replace(gate="s"), cz._replace(gate="sdg", wires=(second,))
    return [s._replace(wires=(first,)), s._replace(wires=(second,)), cx, sdg, cx]
