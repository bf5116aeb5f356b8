import random
from math import pi

import pytest

import phage
from phage.circuit import GATES, Angle, CircuitBuilder, Condition, Layout, lower

pytest.importorskip("qiskit")

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit import (
    AnnotatedOperation,
    Clbit,
    ControlledGate,
    Gate,
    Parameter,
    PowerModifier,
    Qubit,
    library,
)
from qiskit.circuit.classical import expr
from qiskit.quantum_info import (
    Operator,
    Pauli,
    SparseObservable,
    SparsePauliOp,
    random_clifford,
    random_unitary,
)

from phage.qiskit import from_qiskit, to_qiskit

STANDARD = {
    name: gate
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate)
}


def of_gate(gate):
    circuit = QuantumCircuit(max(1, gate.num_qubits))
    circuit.append(gate, range(gate.num_qubits)[::-1])
    return circuit


def bound(name):
    generator = random.Random(name)
    return STANDARD[name].base_class(*(generator.uniform(-7, 7) for _ in STANDARD[name].params))


def with_gain(circuit):
    """Add two CCZs that share two wires."""
    circuit.ccz(0, 1, 2)
    circuit.ccz(0, 1, 3)
    return circuit


def block():
    inner = QuantumCircuit(2, global_phase=0.4, name="block")
    inner.h(0)
    inner.t(0)
    inner.cx(0, 1)
    inner.ry(0.3, 1)
    return inner.to_gate()


def assert_read_exactly(circuit):
    """Through the core gates, so that our definition of each gate is put to the test."""
    assert Operator(to_qiskit(lower(from_qiskit(circuit), 0))) == Operator(circuit)


@pytest.mark.parametrize("name", STANDARD)
def test_each_standard_gate_is_read_exactly(name):
    assert_read_exactly(of_gate(bound(name)))


@pytest.mark.parametrize("name", ["x", "z", "h", "s", "sx", "swap", "ccx", "cz", "ch", "rccx"])
@pytest.mark.parametrize("annotated", [False, True])
def test_open_and_closed_controls(name, annotated):
    assert_read_exactly(of_gate(bound(name).control(2, ctrl_state=1, annotated=annotated)))


@pytest.mark.parametrize(
    "make",
    [
        block,
        lambda: (
            block()
            .inverse(annotated=True)
            .control(1, annotated=True)
            .control(2, ctrl_state=2, annotated=True)
        ),
        lambda: block().control(1, ctrl_state=0, annotated=False),
        lambda: library.CUGate(pi, pi / 2, 0, pi / 4, ctrl_state=0),
        lambda: library.CUGate(pi, pi / 2, 0, pi / 2).control(1, annotated=False),
        lambda: library.CXGate(ctrl_state=0).control(2, ctrl_state=2, annotated=False),
        lambda: library.MCXGate(4, ctrl_state=5),
        lambda: library.MCPhaseGate(pi / 2, 2),
        lambda: library.MCMTGate(library.XGate(), 2, 2),
        lambda: library.PermutationGate([2, 0, 1]),
        lambda: library.HalfAdderGate(2),
    ],
)
def test_composite_gates_keep_their_meaning(make):
    circuit = with_gain(QuantumCircuit(5))
    circuit.compose(of_gate(make()), inplace=True)
    result = phage.optimize(circuit, "fuse", ancillas=0)
    assert result.changed
    assert Operator(result.circuit).equiv(Operator(circuit))


def evolved(labels, time, weights=None):
    return library.PauliEvolutionGate(SparsePauliOp(labels, weights), time)


def miscontrolled():
    definition = QuantumCircuit(2)
    definition.cs(0, 1)
    return ControlledGate("cx", 2, [], definition=definition, base_gate=library.XGate())


COUNTED = {
    "evolution": (lambda: evolved("ZZ", pi / 8), 1, 0),
    "commuting terms": (lambda: evolved(["XXI", "YYZ", "III"], pi / 8, [1, -0.3, 0.7]), 1, 1),
    "listed terms": (lambda: library.PauliEvolutionGate([Pauli("XY"), Pauli("-ZZ")], pi / 8), 2, 0),
    "projectors": (lambda: library.PauliEvolutionGate(SparseObservable("+Y"), pi / 4), 2, 0),
    "all projectors": (lambda: library.PauliEvolutionGate(SparseObservable("l-0"), pi), 7, 0),
    "other projectors": (lambda: library.PauliEvolutionGate(SparseObservable("r1"), pi / 2), 3, 0),
    "controlled evolution": (lambda: evolved("XZ", pi / 4).control(1, ctrl_state=0), 2, 0),
    "product rotation": (lambda: library.PauliProductRotationGate(Pauli("-XIY"), pi / 4), 1, 0),
    "any product rotation": (lambda: library.PauliProductRotationGate(Pauli("ZY"), 0.3), 0, 1),
    "pauli": (lambda: library.PauliGate("XYIZ"), 0, 0),
    "permutation": (lambda: library.PermutationGate([2, 0, 3, 1]), 0, 0),
    "linear": (lambda: library.LinearFunction([[1, 1, 0], [0, 1, 1], [0, 0, 1]]), 0, 0),
    "graph state": (lambda: library.GraphStateGate([[0, 1], [1, 0]]), 0, 0),
    "clifford": (lambda: random_clifford(3, seed=4), 0, 0),
    "diagonal": (lambda: library.DiagonalGate([1, 1, 1, 1j]), 3, 0),
    "multiplexed": (lambda: library.UCRYGate([0, pi / 2]), 2, 0),
    "molmer": (lambda: library.MSGate(3, pi / 4), 3, 0),
    "matrix": (lambda: library.UnitaryGate(library.TGate().to_matrix()), 1, 0),
    "controlled t": (lambda: library.TGate().control(1, annotated=True), 0, 3),
    "open cp": (lambda: library.CPhaseGate(0.3, ctrl_state=0), 0, 3),
    "open crx": (lambda: library.CRXGate(0.3, ctrl_state=0), 0, 2),
    "whole power": (lambda: AnnotatedOperation(library.CSGate(), PowerModifier(-3)), 9, 0),
    "root": (lambda: AnnotatedOperation(library.ZGate(), PowerModifier(0.25)), 1, 0),
    "root of an inverse": (lambda: AnnotatedOperation(library.SdgGate(), PowerModifier(0.5)), 1, 0),
    "many targets": (lambda: library.MCMTGate(library.SGate(), 1, 2, ctrl_state=0), 6, 0),
    "fourier": (lambda: library.QFTGate(3), 6, 3),
    "custom": (block, 1, 1),
    "definition over base": (miscontrolled, 3, 0),
}


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("name", COUNTED)
def test_the_library_is_read_and_counted(name):
    make, t_count, rotations = COUNTED[name]
    circuit = QuantumCircuit((gate := make()).num_qubits)
    circuit.append(gate, range(gate.num_qubits)[::-1])
    counts = phage.stats(circuit)
    assert (counts.t_count, counts.rotations) == (t_count, rotations)
    assert_read_exactly(circuit)


@pytest.mark.parametrize(
    "operator", [SparsePauliOp(["XI", "ZZ"]), SparseObservable("X+") + SparseObservable("ZZ")]
)
def test_an_evolution_is_not_replaced_by_trotters_formula(operator):
    with pytest.raises(phage.InputError, match="cannot express 'PauliEvolution'"):
        from_qiskit(of_gate(library.PauliEvolutionGate(operator, pi / 8)))


@pytest.mark.parametrize("gate", [g for g in GATES if g.unitary], ids=lambda gate: gate.name)
def test_each_of_our_gates_is_written_exactly(gate):
    builder = CircuitBuilder()
    wires = range(4 if gate.wires is None else gate.wires)
    builder.append(gate.name, wires[::-1], [Angle.of(0.3 + k) for k in range(gate.angles)])
    circuit = builder.build(4)
    assert Operator(to_qiskit(circuit)) == Operator(to_qiskit(lower(circuit, 0)))


def test_registers_names_and_the_global_phase_are_kept():
    registers = QuantumRegister(3, "data"), QuantumRegister(1, "flag")
    circuit = with_gain(
        QuantumCircuit(*registers, name="mine", global_phase=0.3, metadata={"k": 1})
    )
    circuit.rz(pi / 4, 0)
    circuit.sx(1)
    before = circuit.copy()
    result = phage.optimize(circuit, "nests", ancillas=0)
    output = result.circuit
    assert (output.name, output.metadata, output.qregs) == ("mine", {"k": 1}, circuit.qregs)
    assert Operator(output) == Operator(circuit) and circuit == before
    assert result.verdict.phase == Angle() and result.t_count < result.t_count_before


def test_loose_bits_are_kept():
    circuit = with_gain(QuantumCircuit([Qubit() for _ in range(4)], [Clbit()]))
    circuit.measure(3, 0)
    output = phage.optimize(circuit, "nests").circuit
    assert (output.qubits, output.clbits, output.qregs) == (circuit.qubits, circuit.clbits, [])
    assert output.count_ops()["measure"] == 1


def test_with_no_gain_the_circuit_is_the_given_one():
    circuit = of_gate(library.CCXGate())
    assert phage.optimize(circuit, "nests").circuit is circuit


def test_what_cannot_be_read_is_kept_in_its_place():
    theta, circuit = Parameter("theta"), QuantumCircuit(4, global_phase=Parameter("phi"))
    unitary = library.UnitaryGate(random_unitary(4, seed=1))
    evolution = library.QFTGate(2).power(0.5)
    for operation in (library.RXXGate(theta), unitary, evolution, library.RZGate(2 * theta)):
        with_gain(circuit).append(operation, [2, 0][: operation.num_qubits])
    circuit.barrier(0, 1, label="here")
    result = phage.optimize(with_gain(circuit), "nests", ancillas=0)
    kept = [i for i in circuit.data if i.name != "ccz"]
    assert [i for i in result.circuit.data if i.name in {k.name for k in kept}] == kept
    assert [i.label for i in result.circuit.data if i.name == "barrier"] == ["here"]
    values = {"theta": 0.7, "phi": 0.2}
    a, b = (Operator(c.assign_parameters(values)) for c in (circuit, result.circuit))
    assert a.equiv(b) and result.t_count <= 35
    assert result.circuit.parameters == circuit.parameters
    verdict = phage.verify(circuit, result.circuit)
    assert (verdict.answer, verdict.phase) == ("equal", None)


def test_a_custom_gate_is_not_mistaken_for_a_standard_one():
    circuit = QuantumCircuit(1)
    circuit.append(Gate("t", 1, []), [0])
    circuit.t(0)
    assert phage.stats(circuit).t_count == 1


def test_a_custom_gate_without_t_gates_stays_whole():
    inner = QuantumCircuit(2, name="mixer")
    inner.rxx(0.3, 0, 1)
    circuit = with_gain(QuantumCircuit(4))
    circuit.append(inner.to_gate(), [1, 2])
    assert phage.optimize(circuit, "nests").circuit.count_ops()["mixer"] == 1


def test_different_obstacles_leave_the_answer_open():
    a, b = (of_gate(library.UnitaryGate(random_unitary(2, seed=seed))) for seed in (1, 2))
    assert phage.verify(a, a.copy()).answer == "equal"
    assert phage.verify(a, b).answer == "undecided"


def test_a_branch_cannot_pass_the_measurement_that_it_reads():
    first = QuantumCircuit(2, 1)
    first.measure(0, 0)
    with first.if_test(expr.logic_not(first.clbits[0])):
        first.x(1)
    second = first.copy_empty_like()
    for instruction in reversed(first.data):
        second.append(instruction)
    assert phage.verify(first, second).answer != "equal"


def test_a_bit_that_a_loop_writes_is_not_taken_for_zero():
    circuits = QuantumCircuit(2, 1), QuantumCircuit(2, 1)
    for circuit, gate in zip(circuits, (library.XGate(), library.ZGate()), strict=True):
        with circuit.for_loop(range(2)):
            circuit.measure(0, 0)
        with circuit.if_test((circuit.clbits[0], 1)):
            circuit.append(gate, [1])
    assert phage.verify(*circuits).answer == "undecided"


def test_conditions_and_control_flow_are_kept():
    result_bits = ClassicalRegister(2, "result")
    circuit = with_gain(QuantumCircuit(QuantumRegister(4, "q"), result_bits))
    circuit.measure([0, 1], [1, 0])
    with circuit.if_test((result_bits, 2)):
        circuit.h(2)
        circuit.cx(2, 3)
    with circuit.if_test((result_bits[1], False)):
        circuit.x(3)
    with circuit.if_test((result_bits, 1)) as otherwise:
        circuit.t(2)
    with otherwise:
        circuit.reset(2)
    circuit.add_var("seen", expr.lift(result_bits[0]))
    with circuit.while_loop((result_bits[0], True)):
        circuit.h(1)
        circuit.measure(1, 0)
    output = phage.optimize(with_gain(circuit), "nests", ancillas=0).circuit
    classical = [[i for i in c.data if i.clbits or not i.qubits] for c in (circuit, output)]
    assert classical[0] == classical[1] and len(classical[0]) == 7
    assert output.count_ops().get("ccz", 0) == 0 and output.has_var("seen")
    assert phage.verify(circuit, output).answer == "equal"


def test_ancillas_come_in_new_registers_and_can_be_exported():
    circuit = to_qiskit(phage.generate_circuit("toffoli", 5))
    circuit.add_bits([Qubit()])
    circuit.add_register(QuantumRegister(1, "anc"), ClassicalRegister(1, "m0"))
    result = phage.optimize(circuit, "nests")
    output = result.circuit
    assert output.num_ancillas == result.ancillas > 0
    assert output.qubits[: circuit.num_qubits] == circuit.qubits
    assert output.cregs[0] == circuit.cregs[0] and output.num_clbits == 1 + result.ancillas
    assert phage.verify(circuit, output).answer == "equal"
    assert phage.stats(phage.parse(qasm2.dumps(output))).t_count == result.t_count
    output.data.remove(next(i for i in output.data if i.name == "if_else"))
    assert phage.verify(circuit, output).answer == "different"


def test_a_condition_on_scattered_bits_becomes_nested_tests():
    builder = CircuitBuilder()
    builder.append("x", [0], condition=Condition((2, 0), 1))
    (outer,) = to_qiskit(builder.build(Layout.plain(1, 3))).data
    (inner,) = outer.operation.blocks[0].data
    tests = outer.operation.condition, inner.operation.condition
    assert tests == ((ClassicalRegister(3, "c")[2], 1), (ClassicalRegister(3, "c")[0], 0))


def test_nothing_is_lost_silently_on_the_way_to_a_file():
    with pytest.raises(phage.InputError, match="cannot express 'rz'; bind"):
        phage.dumps(of_gate(library.RZGate(Parameter("a"))))
    assert qasm2.loads(phage.dumps(of_gate(library.CCXGate()))) == of_gate(library.CCXGate())
