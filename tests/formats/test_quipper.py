import pytest
from qiskit import QuantumCircuit

from phage.circuit import Angle, Condition
from phage.errors import InputError
from phage.formats import parse
from qiskit_operators import same

THREE = "0:Qbit, 1:Qbit, 2:Qbit"


def quipper(body, rest="", inputs=THREE, outputs=None):
    return parse(f"Inputs: {inputs}\n{body}\nOutputs: {outputs or inputs}\n\n{rest}")


def subroutine(name, body, inputs="0:Qbit, 1:Qbit", outputs=None):
    head = f'Subroutine: "{name}"\nShape: "()"\nControllable: yes\n'
    return f"{head}Inputs: {inputs}\n{body}\nOutputs: {outputs or inputs}\n\n"


def gates(circuit):
    return [(operation.gate, *operation.wires) for operation in circuit]


@pytest.mark.parametrize(
    ("body", "calls"),
    [
        ('QGate["T"]*(1) with nocontrol', [("tdg", 1)]),
        ('QGate["not"](2) with controls=[+0, -1,] with nocontrol', [("ccx", 0, 1, 2, "01")]),
        ('QGate["V"](0)\nQGate["V"]*(1)', [("sxdg", 0), ("sx", 1)]),
        ('QGate["swap"](1,2) with controls=[+0]', [("cswap", 0, 1, 2)]),
        (
            "QNot(1) with controls=[+0]\nQHad(2)\nQSwap(0,2)",
            [("cx", 0, 1), ("h", 2), ("swap", 0, 2)],
        ),
        ("QMultinot(0, 1) with nocontrol", [("x", 0), ("x", 1)]),
        ('QGate["multinot"](0,2)', [("x", 0), ("x", 2)]),
        ('QGate["E"](0)\n' * 3, []),
        ('QGate["iX"](1) with controls=[+0]', [("cx", 0, 1), ("s", 0)]),
        ('QGate["omega"]*(1) with controls=[+0]', [("tdg", 0)]),
        ('QRot["exp(-i%Z)",0.15]*(1) with controls=[+0]', [("crz", -0.3, 0, 1)]),
        ('QRot["R(2pi/%)",4.0](1) with controls=[+2]', [("cs", 2, 1)]),
        ('QRot["R(2pi/%)",2](2)\nQRot["R(2pi/%)",1](1)', [("z", 2)]),
        ("Gphase() with t=0.5 with controls=[+1] with anchors=[0]", [("s", 1)]),
        ('Comment["a ] # "b" \ufffd"](0:"q[0]", 1:"q[1]")', []),
    ],
)
def test_gates(body, calls):
    theirs = QuantumCircuit(3)
    for name, *arguments in calls:
        getattr(theirs, name)(*arguments)
    assert same(quipper(body), theirs)


def test_two_spellings_of_one_angle():
    circuit = quipper(
        'QRot["exp(-i%Z)",3.926990816987241e-1](0)\nQRot["exp(-i%Z)",3.9269908169872414e-1](0)'
    )
    assert [operation.angles for operation in circuit] == [(Angle.pi(1, 4),)] * 2


def test_labels_are_sparse_and_reused():
    use = 'QGate["not"](90) with controls=[+7]\n'
    body = f"QInit1(90)\n{use * 2}QTerm1(90)\nQInit0(90)\n{use}"
    circuit = quipper(body, inputs="7:Qbit,", outputs="7:Qbit, 90:Qbit")
    assert gates(circuit) == [("x", 1), ("cx", 0, 1), ("cx", 0, 1), ("x", 1), ("cx", 0, 1)]
    assert (circuit.layout.wire_names, circuit.layout.initialised) == (("7", "90"), (1,))
    assert dict(circuit.layout.header) == {".i": ("7",), ".o": ("7", "90")}


def test_no_inputs():
    assert gates(quipper('QInit0(3)\nQGate["H"](3)', inputs="none", outputs="3:Qbit")) == [("h", 0)]


def test_measured_wires_become_conditions():
    round_ = 'QInit0(5)\nQMeas(5)\nQGate["Z"](0) with controls=[-5c]\nCDiscard(5)\n'
    circuit = quipper(round_ * 2)
    assert gates(circuit) == [("measure", 3), ("z", 0), ("measure", 4), ("z", 0)]
    assert [circuit[k].condition for k in (1, 3)] == [Condition((0,), 0), Condition((1,), 0)]


def test_subroutines_repeat_invert_and_share_their_ancillas():
    cnot = 'QGate["not"](2) with controls=[+0]\n'
    rest = subroutine("f", f'QInit0(2)\n{cnot}QGate["T"](2)\n{cnot}QTerm0(2)\nQGate["H"](1)')
    calls = 'Subroutine(x30)["f"] (2,1) -> (2,1)\nSubroutine["f", shape "()"]* (0,1) -> (0,1)'
    forward = [("cx", 2, 3), ("t", 3), ("cx", 2, 3), ("h", 1)]
    assert gates(quipper(calls, rest)) == forward * 30 + [
        ("h", 1),
        ("cx", 0, 3),
        ("tdg", 3),
        ("cx", 0, 3),
    ]


def test_a_calls_controls_skip_nocontrol_gates():
    rest = subroutine("f", 'QGate["H"](0) with nocontrol\nQGate["Z"](0)\nQGate["Z"](1)')
    circuit = quipper('Subroutine["f"] (1,2) -> (1,2) with controls=[-0]', rest)
    assert gates(circuit) == [("x", 0), ("h", 1), ("cz", 0, 1), ("cz", 0, 2), ("x", 0)]


@pytest.mark.parametrize("times", [1, 2, 3])
def test_a_subroutine_may_permute_its_wires(times):
    rest = subroutine("f", 'QGate["T"](0)', THREE, "1:Qbit, 2:Qbit, 0:Qbit")
    theirs = QuantumCircuit(3)
    for _ in range(times):
        theirs.t(0), theirs.swap(0, 1), theirs.swap(1, 2)
    theirs.h(0)
    assert same(
        quipper(f'Subroutine(x{times})["f"] (0,1,2) -> (0,1,2)\nQGate["H"](0)', rest), theirs
    )


def test_early_versions_wrote_headings_without_quotes():
    rest = subroutine("my f", 'QGate["T"](0)').replace('"my f"', "my f").replace('"()"', "(Q,Q)")
    assert gates(quipper('Subroutine["my f", shape "(Q,Q)"] (1,2) -> (1,2)', rest)) == [("t", 1)]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('QGate["X"](0) with controls=[+1c]', "no classical wire 1"),
        ('QGate["f"](0); [1]', "generalised controls"),
        ('CGate["xor"](3,1,2)', "'CGate' is classical logic"),
    ],
)
def test_what_is_not_read_is_named(body, cause):
    with pytest.raises(InputError, match=cause):
        quipper(body)
