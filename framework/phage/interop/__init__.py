"""Circuits of other libraries. A library is imported only once one of its circuits is seen."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from phage.circuit import Circuit
from phage.errors import InputError
from phage.interop.reading import Labels, Reading, undecided

if TYPE_CHECKING:
    from phage.verification import Verdict

__all__ = ["Labels", "Reading", "compare", "read", "read_pair", "read_whole", "without_inputs"]


def read(given: object, labels: Labels | None = None, *, keep_custom: bool = False) -> Reading[Any]:
    """A circuit of any library that is read. Those that will be compared must share `labels`.

    With `keep_custom`, a gate that its user defined is opened only where that shows T gates.
    """
    if isinstance(given, Reading):
        return given
    if isinstance(given, Circuit):
        return Reading(given, lambda circuit: circuit)
    if _is_instance(given, "qiskit", "QuantumCircuit"):
        from phage.interop.qiskit.reader import read_qiskit

        return read_qiskit(given, labels, keep_custom)
    if _is_instance(given, "pyzx", "Circuit"):
        from phage.interop.pyzx.reader import read_pyzx

        return read_pyzx(given, labels)
    if _is_instance(given, "cirq", "AbstractCircuit"):
        from phage.interop.cirq.reader import read_cirq

        return read_cirq(given)
    if _is_instance(given, "qualtran", "Bloq"):
        from phage.interop.qualtran.reader import read_bloq

        return read_bloq(given)
    kind = type(given).__name__
    raise InputError(
        f"expected a circuit of phage, Qiskit, PyZX or Cirq, or a Bloq, not {kind}{_remedy(given)}"
    )


def read_whole(given: object) -> Circuit:
    """For a circuit that will leave its library, so that nothing unread could be put back."""
    reading = read(given)
    if unread := reading.unread[:5] + ("a symbolic global phase",) * (not reading.knows_phase):
        raise InputError(
            f"phage cannot express {', '.join(unread)}; "
            "bind the circuit's parameters, and decompose or remove such operations"
        )
    return reading.circuit


def without_inputs(circuit: Circuit, library: str) -> Circuit:
    if circuit.layout.inputs:
        raise InputError(f"a circuit of {library} cannot hold classical input bits")
    return circuit


def read_pair(a: object, b: object) -> tuple[Reading[Any], Reading[Any]]:
    """Two circuits, ready for `compare`."""
    labels = Labels()
    return read(a, labels), read(b, labels)


def compare(
    a: Reading[Any],
    b: Reading[Any],
    *,
    zero: Iterable[int] = (),
    data_wires: int | None = None,
    **options: Any,
) -> Verdict:
    """`verification.verify`, claiming no more than holds of the libraries' own circuits."""
    from phage.verification import verify

    own = min(one.circuit.wires - one.circuit.layout.ancillas for one in (a, b))
    inputs = set(range(own if data_wires is None else data_wires))
    zeros = {*zero, *(inputs & a.prepared & b.prepared)}
    verdict = verify(a.circuit, b.circuit, zero=sorted(zeros), data_wires=data_wires, **options)
    if lopsided := sorted(inputs & (a.prepared ^ b.prepared) - zeros):
        cause = f"only one circuit starts wire {lopsided[0]} in |0⟩"
        return undecided(verdict, f"{cause}; to compare them on that input, name it in zero")
    if verdict.answer == "different" and (a.circuit.layout.derived or b.circuit.layout.derived):
        return undecided(
            verdict, "they differ, unless the logic on their classical inputs rules that out"
        )
    return b.qualify(a.qualify(verdict))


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
