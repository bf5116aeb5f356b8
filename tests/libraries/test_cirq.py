"""Cirq circuits come back as Cirq circuits, which Cirq simulates."""

import numpy as np
import pytest

import phage
from phage.errors import InputError
from phage.interop import read

cirq = pytest.importorskip("cirq")
a, b, c, d = QUBITS = cirq.LineQubit.range(4)


@pytest.mark.parametrize(
    "gate",
    [
        *(cirq.X**0.3, cirq.Y**-0.5, cirq.rz(0.7), cirq.rx(np.pi), cirq.H**0.5, cirq.CZ**0.25),
        *(cirq.ISWAP, cirq.CSWAP, cirq.CCZ**0.5, cirq.ZZ**0.1, cirq.QuantumFourierTransformGate(3)),
        *(cirq.ry(0.4).controlled(2, control_values=[0, 1]), cirq.X.controlled(2), cirq.T**-1),
    ],
    ids=str,
)
def test_a_gate_keeps_its_matrix(gate):
    reading = read(circuit := cirq.Circuit(gate.on(*QUBITS[: cirq.num_qubits(gate)][::-1])))
    assert np.allclose(reading.restore(reading.circuit).unitary(), circuit.unitary())


def test_without_ancillas_the_matrix_is_the_same():
    circuit = cirq.FrozenCircuit(cirq.CCZ(a, b, c), cirq.CCZ(a, b, d), cirq.rz(0.3).on(a))
    result = phage.optimize(circuit, ancillas=0)
    assert isinstance(result.circuit, cirq.FrozenCircuit) and result.t_count == 7
    assert np.allclose(result.circuit.unitary(), circuit.unitary())


def test_measurements_keep_their_keys():
    circuit = cirq.Circuit(cirq.H(a), cirq.X(b), cirq.CCX(a, b, c), cirq.measure(c, key="c"))
    circuit += [
        cirq.X(d).with_classical_controls("c"),
        cirq.measure(d, a, b, key="all", invert_mask=(0, 1)),
    ]
    result = phage.optimize(circuit)
    assert result.t_count < 7 and result.verified == "proved"
    shots = cirq.Simulator(seed=1).run(result.circuit, repetitions=20).measurements
    found = np.hstack([shots["c"], shots["all"]]).tolist()
    assert set(map(tuple, found)) == {(0, 0, 1, 1), (1, 1, 0, 1)}


def test_ands_and_allocated_qubits_are_known():
    And = pytest.importorskip("qualtran.bloqs.mcmt").And
    (work,) = cirq.ops.SimpleQubitManager().qalloc(1)
    circuit = cirq.Circuit(cirq.H(a), cirq.H(b))
    for target in (c, d):
        circuit += [And().on(a, b, work), cirq.CX(work, target), And().adjoint().on(a, b, work)]
    result = phage.optimize(circuit + cirq.measure(*QUBITS, key="out"))
    assert (result.cczs, result.verified) == (1, "proved")
    shots = cirq.Simulator(seed=1).run(result.circuit, repetitions=30).records["out"][:, 0].tolist()
    assert set(map(tuple, shots)) == {(x, y, x & y, x & y) for x in (0, 1) for y in (0, 1)}


def test_what_is_no_gate_is_refused_by_name():
    import sympy

    with pytest.raises(InputError, match="depolarize"):
        phage.optimize(cirq.Circuit(cirq.depolarize(0.1).on(a)))
    with pytest.raises(InputError, match="unbound parameter t"):
        phage.optimize(cirq.Circuit(cirq.X(a) ** sympy.Symbol("t")))
