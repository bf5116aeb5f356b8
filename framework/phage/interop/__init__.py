"""Circuits of other libraries. A library is imported only once one of its circuits is seen."""

from __future__ import annotations

import os
import sys
from typing import Any

from phage.circuit import Circuit
from phage.errors import InputError
from phage.interop.reading import Labels, Reading

__all__ = ["Labels", "Reading", "read", "read_whole"]


def read(given: object, labels: Labels | None = None) -> Reading[Any]:
    """A circuit of phage, Qiskit or PyZX. Circuits that will be compared must share `labels`."""
    if isinstance(given, Circuit):
        return Reading(given, lambda circuit: circuit)
    if _is_instance(given, "qiskit", "QuantumCircuit"):
        from phage.interop.qiskit_reader import read_qiskit

        return read_qiskit(given, labels or Labels())
    if _is_instance(given, "pyzx", "Circuit"):
        from phage.interop.pyzx_reader import read_pyzx

        return read_pyzx(given, labels or Labels())
    kind = type(given).__name__
    raise InputError(f"expected a circuit of phage, Qiskit or PyZX, not {kind}{_remedy(given)}")


def read_whole(given: object) -> Circuit:
    """For a circuit that will leave its library, so that nothing unread could be put back."""
    reading = read(given)
    if unread := reading.unread[:5] + ("a symbolic global phase",) * (not reading.knows_phase):
        raise InputError(
            f"phage cannot express {', '.join(unread)}; "
            "bind the circuit's parameters, and decompose or remove such operations"
        )
    return reading.circuit


def _is_instance(given: object, module: str, name: str) -> bool:
    return isinstance(given, getattr(sys.modules.get(module), name, ()))


def _remedy(given: object) -> str:
    if isinstance(given, str | os.PathLike):
        return "; read a file with phage.load(path), or a text with phage.parse(text)"
    if hasattr(given, "t_count_before"):
        return "; pass result.circuit"
    if _is_instance(given, "pyzx.graph.base", "BaseGraph"):
        return "; make a circuit of the graph with pyzx.extract_circuit"
    if _is_instance(given, "qiskit.dagcircuit", "DAGCircuit"):
        return "; in a pass manager, use phage.qiskit.ReduceTCount"
    return ""
