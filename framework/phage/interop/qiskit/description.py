"""Exact descriptions of Qiskit's operations. Bits are known by their places, not their names."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from qiskit.circuit import (
    ClassicalRegister,
    Clbit,
    Instruction,
    ParameterExpression,
    QuantumCircuit,
)

from phage.interop.description import Describer

_APART = ("_label", "_definition")
"""A label changes no meaning, and a definition may or may not have been made yet."""


class QiskitDescriber(Describer):
    def __init__(self, bits: Mapping[Clbit, int]) -> None:
        super().__init__()
        self._bits = bits
        self.named_bits: set[int] = set()
        """Those that the conditions and expressions so far have named."""

    def _parts(self, value: Any) -> Hashable:
        if isinstance(value, Clbit) and value in self._bits:
            self.named_bits.add(self._bits[value])
            return "bit", self._bits[value]
        if isinstance(value, ClassicalRegister):
            return "register", self.describe(list(value))
        if isinstance(value, ParameterExpression):
            return "expression", str(value), frozenset(value.parameters)
        if isinstance(value, QuantumCircuit):
            return _circuit(value)
        if isinstance(value, Instruction):
            state = {name: part for name, part in vars(value).items() if name not in _APART}
            return value.base_class, self.describe(state), _Definition(value)
        return super()._parts(value)


def _circuit(circuit: QuantumCircuit) -> Hashable:
    """A body or a definition, which has bits of its own."""
    describer = QiskitDescriber({bit: place for place, bit in enumerate(circuit.clbits)})
    wire = {qubit: place for place, qubit in enumerate(circuit.qubits)}
    gates = [(i.operation, [wire[qubit] for qubit in i.qubits], i.clbits) for i in circuit.data]
    own = [list(circuit.iter_declared_vars()), list(circuit.iter_declared_stretches())]
    return describer.describe([len(wire), circuit.num_clbits, circuit.global_phase, own, gates])


class _Definition:
    """Making one can be slow, so two are compared only if all else agrees and either is made."""

    def __init__(self, operation: Instruction) -> None:
        self._operation = operation

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Definition):
            return False
        ours, theirs = self._operation, other._operation
        if ours is theirs or all(vars(one).get("_definition") is None for one in (ours, theirs)):
            return True
        describe = QiskitDescriber({}).describe
        return describe(ours.definition) == describe(theirs.definition)
