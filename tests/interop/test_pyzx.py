from fractions import Fraction
from inspect import signature

import pytest

import phage

zx = pytest.importorskip("pyzx")

from pyzx.circuit import gates  # noqa: E402
from pyzx.symbolic import new_var  # noqa: E402

from phage.pyzx import from_pyzx, to_pyzx  # noqa: E402

WIRES = {"ctrl1": 2, "ctrl2": 0, "control": 2, "target": 1}
ANGLES = {"phase": Fraction(3, 7), "theta": Fraction(1, 3), "phi": Fraction(-1, 4)}
ANGLES |= {"rho": Fraction(2, 5), "gamma": Fraction(1, 8), "adjoint": True}
KINDS = "ZPhase XPhase YPhase Z S T NOT Y SX HAD CNOT CZ CY XCX SWAP CSX CHAD CRX CRY CRZ CPhase "
KINDS += "RXX RZZ CCZ Tofolli CSWAP U2 U3 CU3 CU"


def two_cczs(*between):
    circuit = zx.Circuit(4, name="mine")
    pair = [gates.CCZ(0, 1, 2), gates.CCZ(0, 1, 3)]
    circuit.gates = [*pair, *between, *pair] if between else pair
    return circuit


def same(a, b):
    return zx.compare_tensors(a, b, preserve_scalar=False)


@pytest.mark.parametrize("name", KINDS.split())
def test_each_gate_keeps_its_meaning(name):
    kind, circuit = getattr(gates, name), zx.Circuit(3)
    circuit.add_gate(kind(*((WIRES | ANGLES)[key] for key in signature(kind).parameters)))
    assert same(to_pyzx(from_pyzx(circuit)), circuit)


def test_the_result_is_a_unitary_pyzx_circuit():
    circuit = two_cczs(gates.HAD(0), gates.ParityPhase(Fraction(1, 3), 0, 2, 3), gates.T(1))
    result = phage.optimize(circuit, "nests")
    assert (result.circuit.name, result.circuit.qubits, len(circuit.gates)) == ("mine", 4, 7)
    assert result.circuit.tcount() == result.t_count + result.rotations < 20
    assert same(result.circuit, circuit)
    assert phage.verify(circuit, result.circuit).answer == "equal"


def test_a_decimal_phase_is_read():
    circuit = zx.Circuit(1)
    circuit.add_gate(gates.ZPhase(0, 0.25))
    assert [operation.gate for operation in from_pyzx(circuit)] == ["t"]


def test_unreadable_gates_are_kept():
    strangers = (
        gates.FSim(0, 2, Fraction(1, 2), Fraction(1, 6)),
        gates.ZPhase(1, new_var("a", False)),
    )
    circuit = two_cczs(*strangers)
    result = phage.optimize(circuit, "nests")
    kept = [vars(gate) for gate in result.circuit.gates if gate.name in ("FSim", "ZPhase")]
    assert kept == [vars(gate) for gate in strangers] and result.t_count <= 14
    assert phage.verify(circuit, result.circuit).answer == "equal"
    with pytest.raises(phage.InputError, match="cannot express 'FSim', 'ZPhase'"):
        from_pyzx(circuit)


def test_measurements_and_conditions_are_kept():
    classical = [
        gates.Measurement(0, result_symbol="out[1]"),
        gates.Measurement(1, result_bit=0),
        gates.ConditionalGate("out", 2, gates.NOT(2), 2),
        gates.Reset(0),
    ]
    output = phage.optimize(two_cczs(*classical), "nests").circuit
    assert [gate for gate in output.gates if type(gate) in map(type, classical)] == classical
    assert phage.verify(two_cczs(*classical), output).answer == "equal"


def test_wires_that_begin_and_end_inside_the_circuit():
    circuit = two_cczs(gates.InitAncilla(4), gates.CCZ(0, 1, 4), gates.PostSelect(4))
    result = phage.optimize(circuit, "nests")
    assert result.changed and result.circuit.qubits == 4 and same(result.circuit, circuit)


def test_ancillas_on_request_give_a_circuit_that_pyzx_can_use():
    circuit = to_pyzx(phage.generate_circuit("toffoli", 5))
    result = phage.optimize(circuit, "nests", ancillas=20)
    assert result.circuit.qubits - circuit.qubits == result.ancillas > 0
    assert len(result.circuit.to_graph().inputs()) == circuit.qubits
    assert phage.verify(circuit, phage.parse(result.circuit.to_qasm())).answer == "equal"


def test_a_graph_is_told_what_to_do():
    with pytest.raises(phage.InputError, match="extract_circuit"):
        phage.optimize(two_cczs().to_graph())
