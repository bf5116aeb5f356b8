"""Outputs with measured ANDs, judged by other people's simulators."""

import pytest

import phage

aer = pytest.importorskip("qiskit_aer")

from qiskit import QuantumCircuit, qasm2, qasm3  # noqa: E402
from qiskit.quantum_info import Statevector, random_statevector  # noqa: E402

from phage.qiskit import ReduceTCount, to_qiskit  # noqa: E402

SHOTS = 12


def many_controls():
    circuit = QuantumCircuit(6)
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.h(4)
    circuit.mcx([0, 1, 2, 4], 5, ctrl_state=5)
    return circuit


def adder():
    return to_qiskit(phage.generate_circuit("adder", 3))


def fidelities(circuit, output):
    """With the right answer, in each shot of Aer on one random state; and the outcomes seen."""
    state = random_statevector(2**circuit.num_qubits, seed=1)
    run = output.copy_empty_like()
    run.set_statevector(state.expand(Statevector.from_int(0, 2**output.num_ancillas)))
    run.compose(output, inplace=True)
    run.save_statevector(pershot=True)
    result = (
        aer.AerSimulator(max_parallel_threads=1).run(run, shots=SHOTS, seed_simulator=1).result()
    )
    right = state.evolve(circuit).data.conj()
    ends = (end.data.reshape(-1, len(right)) for end in result.data()["statevector"])
    return [(abs((end * right).sum(axis=1)) ** 2).sum() for end in ends], result.get_counts()


@pytest.mark.parametrize("make", [adder, many_controls])
def test_aer_finds_the_right_state_whatever_the_outcomes(make):
    result = phage.optimize(circuit := make(), passes="ands")
    assert result.ands > 0 and result.circuit.count_ops()["measure"] > 0
    found, outcomes = fidelities(circuit, result.circuit)
    assert found == pytest.approx([1] * SHOTS) and len(outcomes) > 1
    assert phage.verify(circuit, result.circuit).answer == "equal"
    for text in (qasm2.dumps(result.circuit), qasm3.dumps(result.circuit)):
        assert phage.stats(phage.parse(text)).t_count == result.t_count


def test_aer_notices_a_missing_correction():
    output = ReduceTCount(passes="ands", ancillas=None)(circuit := adder())
    output.data.remove(next(i for i in output.data if i.name == "if_else"))
    assert min(fidelities(circuit, output)[0]) < 0.9


def test_pyzx_can_use_such_an_output():
    pytest.importorskip("pyzx")
    circuit = phage.pyzx.to_pyzx(phage.generate_circuit("adder", 3))
    result = phage.optimize(circuit, passes="ands", ancillas=8)
    assert result.ands > 0 and len(result.circuit.to_graph().inputs()) == circuit.qubits
    assert phage.verify(circuit, result.circuit).answer == "equal"
