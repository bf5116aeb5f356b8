"""Matrices by Qiskit, to judge the gate table and the formats from outside."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from phage.circuit import CircuitBuilder, lower


def circuit_of(wires, *operations):
    builder = CircuitBuilder()
    for operation in operations:
        builder.append(*operation)
    return builder.build(wires)


def matrix(circuit):
    """Of one of our circuits or of Qiskit's, with its global phase."""
    if isinstance(circuit, QuantumCircuit):
        return Operator(circuit).data
    theirs = QuantumCircuit(circuit.wires)
    for gate, wires, angles, *_ in lower(circuit, 0):
        if gate == "gphase":
            theirs.global_phase += float(angles[0])
        else:
            getattr(theirs, gate)(*map(float, angles), *wires)
    return Operator(theirs).data


def same(a, b):
    return np.allclose(matrix(a), matrix(b), rtol=0, atol=1e-10)


def same_up_to_phase(a, b):
    return Operator(matrix(a)).equiv(Operator(matrix(b)), rtol=0, atol=1e-10)
