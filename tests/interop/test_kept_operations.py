"""`equal` is never said of two operations that were kept whole and differ in anything."""

import copy
from fractions import Fraction

import numpy as np
import pytest

from phage import interop

pytest.importorskip("qiskit")
zx = pytest.importorskip("pyzx")

from pyzx.circuit import gates  # noqa: E402
from pyzx.symbolic import new_var  # noqa: E402
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister  # noqa: E402
from qiskit import circuit as qc  # noqa: E402
from qiskit.circuit import library  # noqa: E402
from qiskit.circuit.classical import expr, types  # noqa: E402
from qiskit.quantum_info import Pauli, SparsePauliOp, random_unitary  # noqa: E402
from qiskit.synthesis import LieTrotter, SuzukiTrotter  # noqa: E402

BITS = ClassicalRegister(2, "c")
A, B = qc.Parameter("a"), qc.Parameter("b")
FLAG, OTHER = (expr.Var.new(name, types.Bool()) for name in ("flag", "other"))
U, V = (random_unitary(2, seed=seed).data for seed in (1, 2))
NEAR_U = U @ np.diag([1, np.exp(1e-9j)])


def answer(a, b, **options):
    return interop.compare(*interop.read_pair(a, b), **options).answer


def body(gate="x", wire=0, bit=None, test=None):
    circuit = QuantumCircuit(QuantumRegister(2, "q"), BITS)
    getattr(circuit, gate)(wire)
    if bit is not None:
        circuit.measure(0, bit)
    if test is not None:
        circuit.if_else(test, body(), body("z"), [0, 1], [0, 1])
    return circuit


def around(operation):
    circuit = QuantumCircuit(QuantumRegister(2, "q"), BITS, inputs=[FLAG, OTHER])
    circuit.measure([0, 1], [0, 1])
    circuit.h([0, 1])
    circuit.append(operation, range(operation.num_qubits), range(operation.num_clbits))
    return circuit


def defined(name, angle, bit=None):
    circuit = QuantumCircuit(1, 0 if bit is None else 2, name=name)
    circuit.rz(angle, 0)
    if bit is not None:
        circuit.measure(0, bit)
    return circuit.to_instruction()


class Noise(qc.Instruction):
    def __init__(self, strength):
        super().__init__("noise", 1, 0, [])
        self.strength = strength


def evolution(terms, time, synthesis):
    return library.PauliEvolutionGate(SparsePauliOp(terms), time, synthesis=synthesis())


TESTS = [
    (BITS[0], 0),
    (BITS[0], 1),
    (BITS[1], 0),
    (BITS, 0),
    (BITS, 2),
    expr.lift(BITS[0]),
    expr.logic_not(BITS[0]),
    expr.logic_and(BITS[0], BITS[1]),
    expr.logic_or(BITS[0], BITS[1]),
    expr.less(BITS, 2),
    expr.less(BITS, 3),
    expr.index(BITS, 1),
    FLAG,
    OTHER,
]
BODIES = [body(), body("z"), body(wire=1), body(bit=0), body(bit=1)]
BODIES += [body(test=(BITS[0], 0)), body(test=(BITS[0], 1)), body(test=(BITS[1], 1))]
QISKIT = {
    "if_else": (qc.IfElseOp, TESTS, BODIES, [body("y"), body("h"), None]),
    "if": (qc.IfElseOp, TESTS[5:], BODIES),
    "while": (qc.WhileLoopOp, TESTS, BODIES),
    "for": (qc.ForLoopOp, [range(2), range(3), (0, 2)], [None], BODIES),
    "switch": (
        lambda target, case, inner: qc.SwitchCaseOp(target, [(case, inner)]),
        [BITS, BITS[0], BITS[1], expr.bit_not(BITS)],
        [0, 1, (0, 1), qc.CASE_DEFAULT],
        BODIES,
    ),
    "box": (qc.BoxOp, BODIES, [1, 2], ["dt", "ns"]),
    "store": (qc.Store, [FLAG, OTHER, expr.lift(BITS[0]), expr.lift(BITS[1])], TESTS[5:]),
    "delay": (qc.Delay, [1, 2, A], ["dt", "ns"]),
    "unbound": (lambda kind, angle: kind(angle), [library.RZGate, library.RXGate], [A, B, 2 * A]),
    "unbound control": (lambda a, on: library.CRZGate(a, ctrl_state=on), [A, B], [0, 1]),
    "opaque": (qc.Gate, ["g", "h"], [1, 2], [[], [1.0], [1.0 + 1e-11]]),
    "annotated": (
        qc.AnnotatedOperation,
        [qc.Gate("g", 1, []), qc.Gate("h", 1, [])],
        [
            qc.InverseModifier(),
            *map(qc.PowerModifier, (2, 3)),
            *(qc.ControlModifier(1, state) for state in (0, 1)),
        ],
    ),
    "unitary": (library.UnitaryGate, [U, V, NEAR_U]),
    "hamiltonian": (library.HamiltonianGate, [U + U.conj().T, V + V.conj().T], [1.0, 2.0]),
    "multiplexer": (library.UCGate, [[U, V], [V, U]], [False, True]),
    "state": (
        lambda state, inverse: library.StatePreparation(state, inverse=inverse),
        ["+", "r", [0.6, 0.8], [0.8, 0.6]],
        [False, True],
    ),
    "initialize": (library.Initialize, ["0", "1", [0.6, 0.8]]),
    "evolution": (
        evolution,
        [["XI", "ZZ"], ["YI", "ZZ"]],
        [0.3, 0.4, A],
        [LieTrotter, SuzukiTrotter],
    ),
    "rotation": (library.PauliProductRotationGate, [Pauli("XX"), Pauli("XZ")], [A, B]),
    "pauli measurement": (library.PauliProductMeasurement, [*map(Pauli, ["XX", "XZ", "-XX"])]),
    "custom": (defined, ["mine"], [0.1, 0.2], [0, 1]),
    "unknown attribute": (Noise, [0.1, 0.2, {"p": np.zeros(2)}, {"p": np.ones(2)}, len, abs]),
}


def variants(make, *choices):
    """The first choice of every argument, and then each change of one argument."""
    first = [values[0] for values in choices]
    yield lambda: make(*first)
    for place, values in enumerate(choices):
        for value in values[1:]:
            yield lambda p=place, v=value: make(*first[:p], v, *first[p + 1 :])


def assert_told_apart(wrap, makers):
    for place, make in enumerate(makers):
        assert answer(wrap(make()), wrap(make())) == "equal", place
        for other in range(place):
            first, second = interop.read_pair(wrap(make()), wrap(makers[other]()))
            assert first.circuit != second.circuit, (place, other)
        assert not place or answer(wrap(makers[0]()), wrap(make())) != "equal", place


@pytest.mark.parametrize("kind", QISKIT)
def test_each_argument_of_a_qiskit_operation_counts(kind):
    assert_told_apart(around, list(variants(*QISKIT[kind])))


@pytest.mark.parametrize("kind", QISKIT)
def test_even_an_attribute_that_qiskit_may_yet_add_counts(kind):
    make = next(variants(*QISKIT[kind]))
    changed = around(make())
    operation = copy.copy(changed.data[-1].operation)
    operation.novelty = 1
    changed.data[-1] = changed.data[-1].replace(operation=operation)
    if hasattr(changed.data[-1].operation, "novelty"):  # unless the circuit itself forgets it
        assert answer(around(make()), changed) == "undecided"
    else:
        assert answer(around(make()), changed) == "equal"


def test_a_definition_counts_but_not_whether_it_has_been_made():
    made, replaced = library.UnitaryGate(U), library.UnitaryGate(U)
    assert made.definition is not None
    replaced.definition = library.UnitaryGate(V).definition
    answers = [answer(around(library.UnitaryGate(U)), around(gate)) for gate in (made, replaced)]
    assert answers == ["equal", "undecided"]


def test_the_names_of_bits_do_not_count():
    def branching(name):
        circuit = QuantumCircuit(QuantumRegister(1), bits := ClassicalRegister(1, name))
        circuit.measure(0, 0)
        with circuit.while_loop((bits, 1)):
            circuit.measure(0, 0)
        return circuit

    assert answer(branching("one"), branching("another")) == "equal"


@pytest.mark.parametrize("reader", [qc.WhileLoopOp((BITS[0], 1), body()), qc.Store(FLAG, TESTS[5])])
def test_a_bit_that_is_read_counts_though_it_is_overwritten(reader):
    def measuring(bits):
        circuit = around(reader)
        for place, bit in enumerate(bits):
            circuit.data[place] = circuit.data[place].replace(clbits=[BITS[bit]])
        circuit.measure([0, 1], [0, 1])
        return circuit

    assert answer(measuring([0, 1]), measuring([0, 1])) == "equal"
    assert answer(measuring([0, 1]), measuring([1, 0])) == "undecided"


def test_a_bit_that_was_written_is_not_the_one_that_was_measured():
    plain = QuantumCircuit(QuantumRegister(2, "q"), BITS)
    plain.for_loop(range(2), None, body(bit=0), [0, 1], [0, 1])
    plain.reset(0)
    cleared = plain.copy()
    cleared.measure(0, 0)
    assert answer(plain, cleared) == "undecided"


class Stranger(gates.ZPhase):
    """Its parent's attributes do not say what it does."""


X, Y = new_var("x", False), new_var("y", False)
HALF, THIRD = Fraction(1, 2), Fraction(1, 3)
PYZX = {
    "symbolic": (
        lambda kind, wire, phase: kind(wire, phase),
        [gates.ZPhase, gates.XPhase, gates.YPhase],
        [0, 1],
        [X, Y, X + X, X * X, new_var("x", True)],
    ),
    "symbolic control": (gates.CRZ, [0, 2], [1], [X, Y]),
    "symbolic parity": (gates.ParityPhase, [X, Y], [0, 2], [1]),
    "symbolic u3": (gates.U3, [0], [X, Y], [0, HALF], [0, HALF]),
    "fsim": (gates.FSim, [0, 2], [1], [HALF], [THIRD, HALF]),
    "ancilla": (gates.InitAncilla, [3, 4], ["+", "-", "0", "1"]),
    "postselect": (gates.PostSelect, [0, 1], ["+", "-", "0", "1"]),
    "discard": (gates.DiscardBit, [0, 1]),
    "measurement": (gates.Measurement, [0, 1], [None], ["u", "v", None]),
    "free condition": (
        gates.ConditionalGate,
        ["free", "other"],
        [1, 0],
        [gates.NOT(0), gates.NOT(1), gates.Z(0), gates.ZPhase(0, X)],
        [1, 2],
    ),
    "subclass": (Stranger, [0, 1], [HALF, THIRD]),
}


def in_pyzx(*listed, wires=3):
    circuit = zx.Circuit(wires)
    circuit.gates = list(listed)
    return circuit


@pytest.mark.parametrize("kind", PYZX)
def test_each_argument_of_a_pyzx_gate_counts(kind):
    makers = list(variants(*PYZX[kind]))
    assert_told_apart(in_pyzx, makers)
    assert answer(in_pyzx(makers[0]()), in_pyzx()) != "equal"


@pytest.mark.parametrize("kind", PYZX)
def test_each_attribute_of_a_pyzx_gate_counts(kind):
    gate = next(variants(*PYZX[kind]))()
    for name, value in vars(gate).items():
        changed = gate.copy()
        setattr(changed, name, value + 2 if isinstance(value, int) else (2, 1))
        assert name.startswith("result") or answer(in_pyzx(gate), in_pyzx(changed)) != "equal"


@pytest.mark.parametrize("gate", [gates.Z(0), gates.NOT(0), gates.T(0), gates.Y(0)])
def test_a_phase_that_was_changed_in_place_counts(gate):
    changed = gate.copy()
    changed.phase = HALF
    assert answer(in_pyzx(gate), in_pyzx(changed)) == "different"


def prepared(flags, *listed):
    circuit = in_pyzx(*listed, wires=2)
    circuit.initialize_qubits(flags)
    return circuit


def test_prepared_wires_count():
    cnot = gates.CNOT(0, 1)
    assert answer(prepared([True, False], cnot), prepared([True, False])) == "equal"
    assert answer(prepared([False, True], cnot), prepared([False, True])) == "different"
    assert answer(prepared([True, False]), prepared([False, True])) == "undecided"
    assert answer(prepared([True, False]), in_pyzx(wires=2)) == "undecided"
    assert answer(prepared([True, False]), in_pyzx(wires=2), zero=[0]) == "equal"


def test_postselected_outcomes_count():
    def selecting(outcomes):
        circuit = in_pyzx(gates.Measurement(0, 0), gates.Measurement(1, 1))
        if outcomes:
            circuit.postselect_qubits(outcomes)
        return circuit

    assert_told_apart(selecting, [lambda o=o: o for o in (None, [0, 0], [0, 1], [1, 0])])


def test_pyzx_bits_are_matched_by_name():
    def measuring(*names):
        return in_pyzx(*(gates.Measurement(w, None, f"{n}[0]") for w, n in enumerate(names)))

    assert answer(measuring("a", "b"), measuring("b", "a")) != "equal"
    assert answer(measuring("a"), measuring("b")) != "equal"
