"""The transpiler pass, and conversions to and from Qiskit."""

from __future__ import annotations

from phage.errors import MissingExtraError

try:
    from qiskit import QuantumCircuit
except ImportError as error:
    raise MissingExtraError.of("qiskit", "phage.qiskit") from error

from phage.circuit import Circuit
from phage.interop import read_whole, without_inputs
from phage.interop.qiskit.writer import QiskitWriter
from phage.qiskit.transpiler import ReduceTCount

__all__ = ["ReduceTCount", "from_qiskit", "to_qiskit"]


def from_qiskit(circuit: QuantumCircuit) -> Circuit:
    """Raises `InputError` for an operation that phage cannot express, such as a loop."""
    return read_whole(circuit)


def to_qiskit(circuit: Circuit) -> QuantumCircuit:
    """The same circuit, with its registers and its global phase."""
    return QiskitWriter().write(without_inputs(read_whole(circuit), "Qiskit"))
