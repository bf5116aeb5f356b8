"""What is handed to Qiskit or PyZX means the same there, and can be read back for the check."""

from dataclasses import replace

import pytest

import phage
from phage import interop
from phage.circuit import CircuitBuilder, Condition, Layout

qiskit, zx = pytest.importorskip("qiskit"), pytest.importorskip("pyzx")

from pyzx.circuit import gates  # noqa: E402
from qiskit.circuit import ControlledGate, Gate, Parameter  # noqa: E402
from qiskit.quantum_info import Statevector  # noqa: E402

from phage.pyzx import from_pyzx, to_pyzx  # noqa: E402
from phage.qiskit import from_qiskit, to_qiskit  # noqa: E402

HEAD = "qubit[4] q; bit[2] c; bit[2] d; h q; c[0] = measure q[0];"
BOTH = f"{HEAD} c[1] = measure q[1];"
CONDITIONS = [
    f"{BOTH} if (c[0]) x q[2];",
    f"{BOTH} if (!c[1]) t q[2];",
    f"{BOTH} if (c == 1) x q[2]; if (c == 2) cz q[2],q[3];",
    f"{BOTH} if (c[1]) reset q[2];",
    f"{HEAD} if (c == 1) x q[2]; if (c == 2) x q[3];",
    f"{HEAD} if (c == 1) x q[2]; if (d == 0) s q[3]; c[1] = measure q[1];",
]
ONLY_QISKIT = {
    f"{BOTH} d[1] = measure q[3]; if (c[0] && !d[1]) x q[2];": "several registers",
    f"{BOTH} if (c == 2) d[1] = measure q[2];": "conditioned measurement",
    "qubit q; bit[9] c; c[0] = measure q; c[8] = measure q; if (c[0]) x q;": "1 bit of the",
}


def outcomes(circuit):
    """With each final value of the bits, by name, what the gates leave of |0…0⟩."""
    names = [(name, k) for name, size in circuit.layout.bit_registers for k in range(size)]
    branches = [(frozenset(), Statevector.from_int(0, 2**circuit.wires))]
    for gate, wires, angles, condition, bit, _ in circuit:
        bits, value = condition or ((), 0)
        after = []
        for ones, state in branches:
            if sum((names[b] in ones) << k for k, b in enumerate(bits)) != value:
                after.append((ones, state))
            elif gate == "reset":
                after += [
                    (ones, state.evolve(m, wires)) for m in ([[1, 0], [0, 0]], [[0, 1], [0, 0]])
                ]
            elif gate == "measure":
                after.append((ones - {names[bit]}, state.evolve([[1, 0], [0, 0]], wires)))
                after.append((ones | {names[bit]}, state.evolve([[0, 0], [0, 1]], wires)))
            else:
                step = qiskit.QuantumCircuit(circuit.wires)
                getattr(step, gate)(*map(float, angles), *wires)
                after.append((ones, state.evolve(step)))
        branches = after
    total = {}
    for ones, state in branches:
        if abs(state.data).max() > 1e-9:
            total[ones] = total.get(ones, 0) + state.data[:, None] * state.data.conj()
    return {ones: matrix.round(9).tolist() for ones, matrix in total.items()}


@pytest.mark.parametrize("text", CONDITIONS)
def test_pyzx_gets_the_same_condition(text):
    circuit = phage.parse(text)
    assert outcomes(phage.parse(to_pyzx(circuit).to_qasm())) == outcomes(circuit)


@pytest.mark.parametrize("text", CONDITIONS[:5])
def test_conditions_come_back_from_pyzx(text):
    circuit = phage.parse(text)
    assert outcomes(from_pyzx(to_pyzx(circuit))) == outcomes(circuit)


@pytest.mark.parametrize(("text", "cause"), ONLY_QISKIT.items())
def test_what_pyzx_cannot_test_is_refused(text, cause):
    with pytest.raises(phage.InputError, match=cause):
        to_pyzx(phage.parse(text))


@pytest.mark.parametrize("text", [*CONDITIONS, *ONLY_QISKIT])
def test_conditions_come_back_from_qiskit(text):
    circuit = phage.parse(text)
    assert from_qiskit(to_qiskit(circuit)) == circuit


@pytest.mark.parametrize("convert", [to_pyzx, to_qiskit, phage.dumps])
def test_a_value_that_is_too_long_for_its_bits_never_holds(convert):
    builder = CircuitBuilder()
    builder.append("measure", [0], bit=1)
    builder.append("x", [0], condition=Condition((1,), 3))
    made = convert(builder.build(Layout.plain(1, 2)))
    back = phage.parse(made) if isinstance(made, str) else interop.read_whole(made)
    assert [operation.gate for operation in back] == ["measure"]


def test_a_pyzx_test_that_is_shorter_than_its_register_is_not_read():
    circuit = zx.Circuit(3)
    circuit.gates = [gates.Measurement(k, result_bit=k) for k in (0, 1)]
    circuit.gates.append(gates.ConditionalGate("c", 1, gates.NOT(2), 1))
    with pytest.raises(phage.InputError, match="ConditionalGate"):
        from_pyzx(circuit)


def test_pyzx_gets_prepared_wires_and_no_second_register_q():
    circuit = phage.parse("qreg a[2]; creg q[1]; measure a[0] -> q[0];")
    made = to_pyzx(replace(circuit, layout=replace(circuit.layout, initialised=(1,))))
    assert made._initialize_qubits == [False, True]
    assert phage.parse(made.to_qasm()) == circuit


def test_a_wide_controlled_gate_is_not_trusted_for_its_name():
    definition = qiskit.QuantumCircuit(10)
    definition.x(9)
    base = qiskit.circuit.library.HGate()
    liar = ControlledGate("c9h", 10, [], None, 9, definition, base_gate=base)
    for gate, expected in ((liar, {"x"}), (base.control(9, annotated=False), {"mcx"})):
        circuit = qiskit.QuantumCircuit(10)
        circuit.append(gate, range(10))
        found = {operation.gate for operation in from_qiskit(circuit)}
        assert found & {"x", "mcx"} == expected


def with_strangers_in_qiskit():
    circuit = to_qiskit(phage.generate_circuit("adder", 3))
    circuit.add_register(bits := qiskit.ClassicalRegister(2, "out"))
    circuit.append(Gate("magic", 1, []), [1])
    circuit.rz(Parameter("a"), 0)
    circuit.measure([0, 1], bits)
    with circuit.if_test((bits, 2)):
        circuit.x(2)
    with circuit.while_loop((bits[0], 1)):
        circuit.measure(0, 0)
    return circuit


def with_strangers_in_pyzx():
    circuit = to_pyzx(phage.generate_circuit("adder", 3))
    circuit.gates += [gates.FSim(0, 2, 0.5, 0.25), gates.Measurement(0, result_symbol="out[0]")]
    circuit.gates += [gates.ConditionalGate("out", 1, gates.NOT(2), 1)]
    return circuit


@pytest.mark.parametrize("make", [with_strangers_in_qiskit, with_strangers_in_pyzx])
def test_a_result_is_read_back_in_the_terms_of_its_input(make):
    reading = interop.read(make(), keep_custom=True)
    result = phage.optimize(reading.circuit, ancillas=3, verify=False).circuit
    back = reading.read_back(reading.restore(result), result.layout)
    assert result.layout.ancillas and back.layout.bits == result.layout.bits
    events = [[o for o in c if o.gate in ("measure", "opaque")] for c in (back, result)]
    assert events[0] == events[1]
    verdict = phage.verify(reading.circuit, back)
    assert (verdict.answer, verdict.evidence) == ("equal", "proved")
