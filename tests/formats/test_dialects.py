"""What exporters write. The matrices are those that the tools themselves give for these gates."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import library
from scipy.linalg import expm, fractional_matrix_power

from phage.circuit import GATES, Angle, stats
from phage.circuit.definitions import Step
from phage.circuit.notices import notices
from phage.errors import InputError
from phage.formats import dumps, load, parse
from phage.formats.qasm.dialects import DIALECTS
from phage.formats.qasm.powers import raised
from qiskit_operators import circuit_of, matrix, same

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
A, B, C = 0.3, -1.1, 2.5
E = np.exp(1j * A)
ROOT = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2


def turn(angle, *paulis):
    return expm(-0.5j * angle * (np.kron(*paulis) if len(paulis) > 1 else paulis[0]))


def axis(phi):
    return np.cos(phi) * X + np.sin(phi) * Y


def control(gate):
    return np.block([[np.eye(len(gate)), 0 * gate], [0 * gate, gate]])


def qiskits(gate):
    return gate.to_matrix().reshape(2, 2, 2, 2).transpose(1, 0, 3, 2).reshape(4, 4)


MATRICES = {
    "Braket": {
        "i": np.eye(2),
        "si": np.diag([1, -1j]),
        "ti": np.diag([1, (-1j) ** 0.5]),
        "v": ROOT,
        "vi": ROOT.conj(),
        "cv": control(ROOT),
        "ccnot": control(control(X)),
        "phaseshift(A)": np.diag([1, E]),
        "cphaseshift(A)": np.diag([1, 1, 1, E]),
        "cphaseshift00(A)": np.diag([E, 1, 1, 1]),
        "cphaseshift01(A)": np.diag([1, E, 1, 1]),
        "cphaseshift10(A)": np.diag([1, 1, E, 1]),
        "xx(A)": turn(A, X, X),
        "yy(A)": turn(A, Y, Y),
        "zz(A)": turn(A, Z, Z),
        "xy(A)": turn(-A / 2, X, X) @ turn(-A / 2, Y, Y),
        "pswap(A)": np.diag([1, E, E, 1])[[0, 2, 1, 3]],
        "prx(A,B)": turn(A, axis(B)),
        "gpi(A)": axis(A),
        "gpi2(A)": turn(np.pi / 2, axis(A)),
        "ms(A,B,C)": turn(C, axis(A), axis(B)),
    },
    "pytket": {
        "U1q(A,B)": turn(A, axis(B)),
        "ZZ": turn(np.pi / 2, Z, Z),
        "RZZ(A)": turn(A, Z, Z),
        "Rz(A)": turn(A, Z),
        "Rxxyyzz(A,B,C)": turn(A, X, X) @ turn(B, Y, Y) @ turn(C, Z, Z),
    },
    "Qiskit and MQT": {
        "r(A,B)": turn(A, axis(B)),
        "ryy(A)": turn(A, Y, Y),
        "rzx(A)": turn(A, Z, X),
        "ecr": qiskits(library.ECRGate()),
        "dcx": qiskits(library.DCXGate()),
        "iswapdg": qiskits(library.iSwapGate()).conj(),
        "xx_plus_yy(A,B)": qiskits(library.XXPlusYYGate(A, B)),
        "xx_minus_yy(A,B)": qiskits(library.XXMinusYYGate(A, B)),
        "c3sx": control(control(control(ROOT))),
        "cs": np.diag([1, 1, 1, 1j]),
        "csdg": np.diag([1, 1, 1, -1j]),
        "cccx": control(control(control(X))),
        "mcx": control(control(control(X))),
        "mcphase(A)": np.diag([1] * 7 + [E]),
        "cU(A,B,C)": control(library.UGate(A, B, C).to_matrix()),
        "cryy(A)": control(turn(A, Y, Y)),
    },
}
HEADS = {"Braket": "OPENQASM 3.0;", "pytket": 'OPENQASM 2.0; include "hqslib1.inc";'}
V3 = 'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q;'


@pytest.mark.parametrize(("tool", "call"), [(t, call) for t in MATRICES for call in MATRICES[t]])
def test_each_gate_has_its_tools_matrix(tool, call):
    name, bracket, angles = call.partition("(")
    angles = angles.replace("A", str(A)).replace("B", str(B)).replace("C", str(C))
    wires = len(MATRICES[tool][call]).bit_length() - 1
    operands = ",".join(f"q[{k}]" for k in reversed(range(wires)))
    text = (
        f"{HEADS.get(tool, 'OPENQASM 2.0;')} qreg q[{wires}]; {name}{bracket}{angles} {operands};"
    )
    assert np.allclose(matrix(parse(text)), MATRICES[tool][call])


def test_every_row_is_tested():
    tested = {call.partition("(")[0] for calls in MATRICES.values() for call in calls}
    names = {row.split("(")[0].split()[0] for dialect in DIALECTS for row in dialect.rows}
    waits = {name for name in names if name.startswith(("order", "group", "sleep"))}
    assert names - tested - waits == {"rcccx"}
    circuit = parse(f"{HEADS['pytket']} qreg q[2]; order2 q[0],q[1]; sleep(1) q[0];")
    assert [operation.gate for operation in circuit] == ["barrier"] * 2


def test_a_files_own_names_do_not_reach_into_a_dialect():
    own = parse("qreg q[2]; gate rxx(a) b,c { x b; } ryy(0.3) q[0],q[1];")
    assert own == parse("qreg q[2]; ryy(0.3) q[0],q[1];")


def test_brakets_names_come_with_a_notice_where_the_file_is_not_brakets():
    assert notices(parse("OPENQASM 3.0; qubit q; v q;")) == []
    assert "Braket's" in notices(parse(f"{V3} v q[0];"))[0]


def test_a_tools_library_beside_the_file_is_read_and_its_opaque_gates_are_counted(tmp_path, cli):
    (path := tmp_path / "a.qasm").write_text(f"{HEADS['pytket']} qreg q[1]; t q[0]; t q[0];")
    assert stats(load(path)).t_count == 2
    (tmp_path / "hqslib1.inc").write_text("opaque Rz(a) q; gate t() a { Rz(pi/4) a; }")
    _, out, err = cli("stats", path, "--json")
    assert '"opaque_gates": 2' in out and "could not see into 2 opaque gates (Rz)" in err


@pytest.mark.parametrize("operands", ["", "q[0]", "q"])
def test_a_global_phase_may_name_qubits_and_is_pennylanes_in_version_2(operands):
    assert np.allclose(matrix(parse(f"{V3} gphase({A}) {operands};")), E * np.eye(4))
    assert np.allclose(matrix(parse(f"qreg q[2]; gphase({A}) {operands};")), np.eye(4) / E)


def specified_u(theta, phi, lam):
    t, p, m = np.exp(1j * np.array([theta, phi, lam]))
    return np.array([[1 + t, -1j * m * (1 - t)], [1j * p * (1 - t), p * m * (1 + t)]]) / 2


@pytest.mark.parametrize(
    ("call", "gate"),
    [
        (f"U({A},{B},{C})", specified_u(A, B, C)),
        (f"inv @ U({A},{B},{C})", specified_u(A, B, C).conj().T),
        (f"u3({A},{B},{C})", np.exp(-0.5j * (A + B + C)) * specified_u(A, B, C)),
        (f"u2({B},{C})", np.exp(-0.5j * (np.pi / 2 + B + C)) * specified_u(np.pi / 2, B, C)),
        ("nested", X),
    ],
)
def test_a_controlled_u_has_the_specifications_phase(call, gate):
    own = "gate flip a { U(pi, 0, pi) a; gphase(-pi/2); } gate nested a { flip a; } nested q[0];"
    circuit = parse(f"{V3} {own} inv @ nested q[0]; ctrl @ {call} q[1], q[0];")
    assert np.allclose(matrix(circuit), control(gate))
    assert "specification" in notices(circuit)[0]
    assert same(parse(dumps(circuit, "qasm3")), circuit)


def test_no_notice_where_the_readings_agree():
    assert (
        notices(parse(f"{V3} U(1,2,3) q[0]; ctrl @ U(0,1,2) q[0],q[1]; cu(1,2,3,0) q[0],q[1];"))
        == []
    )


@pytest.mark.parametrize("gate", [g for g in GATES if g.unitary], ids=lambda gate: gate.name)
@pytest.mark.parametrize("radians", [A, 7.5])
def test_fractional_powers(gate, radians):
    wires = 3 if gate.wires is None else gate.wires
    step = Step(gate.name, tuple(range(wires)), (Angle.of(radians),) * gate.angles)
    steps = raised(step, [Angle.of(0.3).radians])
    unknown = ("u", "u2", "cu", "cu3", "iswap", "peres", "rc3x")
    assert (steps is None) == (gate.name in unknown)
    if steps is not None:
        nudged = matrix(circuit_of(wires or 1, step)) * np.exp(-1e-9j)  # −1 counts as e^{iπ}
        assert np.allclose(
            matrix(circuit_of(wires or 1, *steps)), fractional_matrix_power(nudged, 0.3)
        )


def test_modifiers_apply_from_the_inside_out():
    theirs = QuantumCircuit(2)
    theirs.sdg(0), theirs.s(1), theirs.csx(0, 1, ctrl_state=0)
    calls = "inv @ pow(0.5) @ z q[0]; pow(0.5) @ inv @ z q[1]; pow(0.5) @ negctrl @ x q[0], q[1];"
    assert same(circuit := parse(V3 + calls), theirs) and stats(circuit).t_count == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("qreg q[1]; ti q;", "unknown gate 'ti'; Braket's needs OpenQASM 3"),
        ("qreg q[1]; U1q(1,2) q;", "unknown gate 'U1q'; pytket's needs include \"hqslib1.inc\""),
        ("qreg q[1]; tdag q;", "unknown gate 'tdag'; did you mean 'tdg'?"),
        ("qreg q[1]; tt q;", "unknown gate 'tt'"),
        ("qreg q[1]; gate f a { t a; } fdg q;", "unknown gate 'fdg'"),
        (".v a\nBEGIN\nTi a\nEND", "unknown gate 'Ti'; did you mean 'tdg'?"),
        (".v a\nBEGIN\nSx a\nEND", "unknown gate 'Sx'"),
        ('Inputs: 0:Qbit\nQGate["Td"](0)\nOutputs: 0:Qbit', "unknown gate 'Td'"),
    ],
)
def test_a_hint_means_the_same_or_there_is_none(text, message):
    with pytest.raises(InputError) as error:
        parse(text)
    assert error.value.problems[0].message == message


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(
    "name", ["Reset", "BARRIER", "Measure", "If", "Else", "Inv", "Let", "Gate"]
)
def test_a_files_own_name_is_no_keyword_in_another_case(version, name):
    head = f"OPENQASM {version}; qreg q[1];"
    body = f"gate {name} a {{ x a; }} gate f a {{ {name} a; }} RESET q; {name} q[0]; f q;"
    assert [operation.gate for operation in parse(head + body)] == ["reset", "x", "x"]
    assert parse(f"{head} qreg {name}[1]; H {name}[0]; RESET {name};")[1].wires == (1,)


@pytest.mark.parametrize("name", ["Magic", "swap", "t", "_é", "q"])
def test_an_opaque_gate_keeps_its_name_through_a_file(name):
    circuit = parse(f"opaque {name}(a) b; opaque magic b; qreg q[1]; {name}(0.5) q; magic q;")
    assert len(qasm2.loads(dumps(circuit), strict=True)) == 2
    assert parse(dumps(circuit)) == circuit


@pytest.mark.parametrize(
    ("test", "values"),
    [("c!=0", {1, 2, 3}), ("c>=2", {2, 3}), ("c[1]==0", {0, 1}), ("c[0]", {1, 3})],
)
def test_the_tests_that_exporters_add_to_version_2(test, values):
    circuit = parse(f"OPENQASM 2.0; qreg q[1]; creg c[2]; if ({test}) {{ x q[0]; }}")
    assert sorted(o.condition.value for o in parse(dumps(circuit))) == sorted(values)
