""".qc, .tfc and .real."""

from math import pi

import pytest
from qiskit import QuantumCircuit

from phage.circuit import Angle
from phage.formats import dumps, parse
from qiskit_operators import same


def qc(body, header=".v a b c d", format=None):
    return parse(f"{header}\nBEGIN\n{body}\nEND", format)


def real(body, header=""):
    return parse(f".version 1.0\n.numvars 4\n.variables a b c d\n{header}\n.begin\n{body}\n.end")


def qiskit(calls):
    theirs = QuantumCircuit(4)
    for name, *arguments in calls:
        getattr(theirs, name)(*arguments)
    return theirs


@pytest.mark.parametrize(
    ("body", "calls"),
    [
        ("tof a", [("x", 0)]),
        ("Tof a b c d", [("mcx", [0, 1, 2], 3)]),
        ("X a b; CNOT b c", [("cx", 0, 1), ("cx", 1, 2)]),
        ("Z a b\nZd a b c", [("cz", 0, 1), ("ccz", 0, 1, 2)]),
        ("Z a b a\nZ b c b\nZ a b c", [("cz", 0, 1), ("cz", 1, 2), ("ccz", 0, 1, 2)]),
        ("Z a b c\nZ a b a", [("ccz", 0, 1, 2), ("cz", 0, 1)]),
        ("P a\nP* b\nT* c # T d\nY d", [("s", 0), ("sdg", 1), ("tdg", 2), ("y", 3)]),
        ("H a b\nS* c d", [("ch", 0, 1), ("csdg", 2, 3)]),
        ("tof a' b c\ntof b' a d", [("ccx", 0, 1, 2, "10"), ("ccx", 1, 0, 3, "10")]),
        ("t1 a\nt3 a,b',c", [("x", 0), ("ccx", 0, 1, 2, "01")]),
        ("f2 a,b\nF3 a, b, c", [("swap", 0, 1), ("cswap", 0, 1, 2)]),
        ("V a,b\nV+ c,d\nV' a,b", [("csx", 2, 3)] * 3),
        (
            "T^3 a\nRz(0.3) b\nRx(pi/2) c",
            [("t", 0), ("s", 0), ("p", 0.3, 1), ("rx", 1.5707963267948966, 2)],
        ),
    ],
)
def test_qc_gates(body, calls):
    assert same(qc(body), qiskit(calls))


@pytest.mark.parametrize(
    ("body", "calls"),
    [
        ("t1 a\nT3 -a b c", [("x", 0), ("ccx", 0, 1, 2, "10")]),
        ("t4 a b c d\nt4 d c b a", [("mcx", [0, 1, 2], 3), ("mcx", [3, 2, 1], 0)]),
        ("f3 a b c", [("cswap", 0, 1, 2)]),
        ("p a b c", [("ccx", 0, 1, 2), ("cx", 0, 1)]),
        ("pi3 a b c", [("cx", 0, 1), ("ccx", 0, 1, 2)]),
        ("h1 a\nh2 a b\nc c d\nn1 a", [("h", 0), ("ch", 0, 1), ("cx", 2, 3), ("x", 0)]),
        ("y1 a\nz3 -a b c\n01 a\nid1 b", [("y", 0), ("ccz", 0, 1, 2, None, "10")]),
        ("s1 a\nsi1 b\ns+2 c d", [("s", 0), ("sdg", 1), ("csdg", 2, 3)]),
        ("q1:4 a\nq1:-4 b\nq2:2.0 c d", [("t", 0), ("tdg", 1), ("cs", 2, 3)]),
        ("rz2:3 a b\nrx1:0.5 c", [("crz", pi / 3, 0, 1), ("rx", 2 * pi, 2)]),
        ("v a b\nv+ c d", [("csx", 0, 1), *[("csx", 2, 3)] * 3]),
    ],
)
def test_real_gates(body, calls):
    assert same(real(body), qiskit(calls))


def test_angles_are_exact():
    angles = [o.angles[0] for o in qc("Rz(3pi/2^2) a\nRz(pi/4) a\nRz(-2*pi/3) a")]
    assert angles == [Angle.pi(3, 4), Angle.pi(1, 4), Angle.pi(-2, 3)]


def test_subcircuits():
    header = """.v a b c d
        BEGIN inner(x y)\nT x\ntof x y\nEND inner
        BEGIN outer(a, b)\ninner b a\nH d\nEND"""
    once = "T b\ntof b a\nH d\n"
    assert qc("outer^3 a b", header) == qc(once * 3)
    assert qc("outer^100 a b\nouter c a", header) == qc(once * 100 + "T a\ntof a c\nH d")
    assert qc("outer*^40 a b", header) == qc("H d\ntof b a\nT* b\n" * 40)


def test_a_wire_may_share_a_gates_name():
    circuit = qc("H H\nH T\nT H\nT a\nH a", ".v H T a")
    assert [(o.gate, *o.wires) for o in circuit] == [
        ("h", 0),
        ("h", 1),
        ("t", 0),
        ("t", 2),
        ("h", 2),
    ]


@pytest.mark.parametrize(
    ("lines", "zeros"),
    [
        ("", ()),
        (".c 0", ()),
        (".i", (0, 1, 2, 3)),
        (".i c a", (1, 3)),
        (".i a b\n.c 1 0", (3,)),
        (".i a,b\n.c 0,1", (2,)),
        (".i a\n.c 101", (2,)),
        (".i a\n.c 1", (2, 3)),
        (".i a b\n.c 0 0 1 0", ()),
        (".i a b\n.c x y", ()),
    ],
)
def test_marked_zeros_change_nothing_and_survive_writing(lines, zeros):
    circuit = qc("T c", f".v a b c d\n{lines}")
    assert circuit == qc("T c")
    assert circuit.layout.zeros == parse(dumps(circuit, "qc")).layout.zeros == zeros
    assert bool(circuit.layout.notices) == lines.endswith(("0 1 0", "y"))


def test_real_header_becomes_a_qc_header():
    header = '.inputs a b 0 1\n.outputs g "the sum" g x\n.constants --01\n.garbage 1-1-'
    circuit = real("t1 a", header + "\n.define p a b c\nt3 a b c\nt2 a b\n.enddefine")
    assert circuit.layout.zeros == (2,)
    assert dumps(circuit, "qc").splitlines()[:5] == [
        "# constant 1: d",
        "# .ol the sum x",
        ".v a b c d",
        ".i a b d",
        ".o b d",
    ]


def test_a_subcircuit_may_share_a_wires_name():
    header = ".v a b\nBEGIN a\nH a\nEND\nBEGIN b\nT b\nEND"
    assert qc("a\nb", header) == qc("H a\nT b", ".v a b")
