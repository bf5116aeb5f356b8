"""The classical side of OpenQASM 3: what is worked out while reading, and what is refused."""

import operator

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3
from qiskit.circuit.classical import expr

from phage.circuit import Angle
from phage.circuit.notices import notices
from phage.errors import InputError
from phage.formats import parse

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[3] c;\n'


def three(body):
    return parse(HEAD + body)


def applied(circuit, value):
    """The gates that act when the bits spell this value."""
    return [
        gate
        for gate, _, _, test, *_ in circuit
        if not test or test.value == sum((value >> b & 1) << k for k, b in enumerate(test.bits))
    ]


@pytest.mark.parametrize(
    ("body", "flat"),
    [
        ("const int n = 2; ctrl(n) @ x q[0], q[1], q[n];", "ccx q[0], q[1], q[2];"),
        (
            "const uint[8] n = 2; gate f a,b,d { ctrl(n) @ x a,b,d; } f q[0],q[1],q[2];",
            "ccx q[0],q[1],q[2];",
        ),
        ("h q[2:]; x q[:1]; y q[:-2:];", "h q[2]; h q[3]; x q[0]; x q[1]; y q[3]; y q[1];"),
        ("x q[7 % 4]; x q[5 / 2]; x q[-7 / 4]; x q[-7 % 4];", "x q[3]; x q[2]; x q[3]; x q[1];"),
        (
            "x q[0b1_0]; x q[0x3]; x q[0o1]; x q[1 << 1]; x q[6 & 3 | 1];",
            "x q[2]; x q[3]; x q[1]; x q[2]; x q[3];",
        ),
        ("uint[4] a = 5; for uint i in [0:3] if (bool(a[i])) x q[i];", "x q[0]; x q[2];"),
        ('bit[4] s = "0011"; for int i in [0:3] { if (s[i] == 1) x q[i]; }', "x q[0]; x q[1];"),
        (
            "uint[2] a = 3; a += 2; x q[a]; a <<= 1; x q[a]; a = ~a; x q[a];",
            "x q[1]; x q[2]; x q[1];",
        ),
        ("int[2] a = 3; x q[a]; bool b = !false; if (b) h q[0];", "x q[3]; h q[0];"),
        ("int i = 0; while (i < 2) { x q[i]; i += 1; } x q[i];", "x q[0]; x q[1]; x q[2];"),
        ("for int i in [2:3] if (i < 3 && true) cx q[i], q[i + 1];", "cx q[2], q[3];"),
        (
            "for int i in [0:3] { if (i == 1) continue; if (i == 3) break; x q[i]; }",
            "x q[0]; x q[2];",
        ),
        ("int i = 0; while (true) { x q[i]; if (i > 0) break; i += 1; }", "x q[0]; x q[1];"),
        (
            "gate f(a) b { for int p in {-1, 2} for int j in [2:p] p(a * p / j) b; } f(pi) q[0];",
            "p(pi) q[0];",
        ),
        (
            "gate f b { for int i in {-1, 2} rz(i ** 2 * pi / 8) b; } f q[0];",
            "rz(pi/8) q[0]; rz(pi/2) q[0];",
        ),
        ("for float a in {0.5, pi} rz(a) q[0];", "rz(0.5) q[0]; rz(pi) q[0];"),
        (
            "int i = 3; for int i in {0} { int j = i; { int i = 1; } x q[j]; } x q[i];",
            "x q[0]; x q[3];",
        ),
        (
            "for int i in [0:1] { let a = q[i:i+1]; cx a[0], a[1]; }",
            "cx q[0], q[1]; cx q[1], q[2];",
        ),
        (
            "angle[3] a = -0.8; rz(a) q[0]; angle b = 3 * pi; rz(b / 2) q[0];",
            "rz(7*pi/4) q[0]; rz(pi/2) q[0];",
        ),
        ("rz(float(1) / 4 + floor(1.5) + mod(7, 4) + pow(2, 3)) q[0];", "rz(12.25) q[0];"),
        ("switch (2) { case 1 { x q[0]; } case 2, 3 { y q[0]; } default { z q[0]; } }", "y q[0];"),
        ("box [2ns] { x q[0]; delay[10dt] q; }\n@tool.note a; b\nh q[0];", "x q[0]; h q[0];"),
        ("#pragma braket verbatim\npragma other\ncx q[0], q[1],;", "cx q[0], q[1];"),
        (
            "def f(qubit[2] a, int n) { for int i in [1:n] cx a[0], a[1]; } f(q[2:3], 2);",
            "cx q[2], q[3]; cx q[2], q[3];",
        ),
        (
            "const int n = 1; def f(qubit[4] a) { x a[n]; } for int n in {3} { f(q); x q[n]; }",
            "x q[1]; x q[3];",
        ),
        (
            "def f(qubit[2] a) -> bit[2] { bit[2] b; h a; b = measure a; return b; }"
            "c[1:2] = f(q[0:1]);",
            "h q[0:1]; c[1:2] = measure q[0:1];",
        ),
        ("def f(qubit a) -> bit { return measure a; } c[2] = f(q[1]);", "c[2] = measure q[1];"),
        ("def f(int n) -> int { return n + 1; } int k = f(1); x q[k];", "x q[2];"),
        ("bool b = c[0] && !c[1]; if (b) x q[0];", "if (c[0:1] == 1) x q[0];"),
    ],
)
def test_it_comes_to_the_flat_circuit(body, flat):
    assert three(body) == three(flat)


def test_a_statement_that_comes_again_sees_the_new_value():
    again = "x q[i]; if (true) i += 1;" * 3
    assert three(f"int i = 0; {again}") == three("x q[0]; x q[1]; x q[2];")
    assert three("rz(tau) q[0]; float tau = 0.5; rz(tau) q[0];")[1].angles == (Angle.of(0.5),)


def test_outcomes_without_a_name_get_bits_of_their_own():
    circuit = three(
        "measure q[0];measure q[0]; for int i in [0:1] { bit c = measure q[1]; }"
        "c[0] = measure q[0];"
    )
    assert [operation.bit for operation in circuit] == [3, 4, 5, 6, 0]
    assert len({name for name, _ in circuit.layout.bit_registers}) == 5


ORDERS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
TESTS = {
    'c == "011"': lambda c: c == 3,
    "0b110 == c": lambda c: c == 6,
    "uint[2](c[1:2]) == 2": lambda c: c >> 1 == 2,
    "(c & 5) == 4": lambda c: c & 5 == 4,
    "c >> 1 == 1 || bool(c << 2)": lambda c: c >> 1 == 1 or c & 1,
    "c[0] == c[2]": lambda c: c & 1 == c >> 2,
    "c[0] != c[1] && ~c != 1": lambda c: c & 1 != c >> 1 & 1 and c != 6,
    "c[0:1] < c[1:2]": lambda c: c & 3 < c >> 1,
    "c[{2, 0}] == 1": lambda c: c & 5 == 4,
}


def test_tests_on_measured_bits():
    tests = dict(TESTS)
    for sign, name in ORDERS.items():
        for n in (-5, -2, 0, 3, 4, 9):
            order = getattr(operator, name)
            tests[f"c {sign} {n}"] = lambda c, order=order, n=n: order(c, n)
            tests[f"int[3](c) {sign} {n}"] = lambda c, order=order, n=n: order(c - 8 * (c > 3), n)
    for text, holds in tests.items():
        circuit = three(f"if ({text}) x q[0]; else y q[0];")
        assert [applied(circuit, c) for c in range(8)] == [
            ["x" if holds(c) else "y"] for c in range(8)
        ], text


def test_a_test_that_cannot_hold_is_pointed_out():
    assert notices(three("if (int[3](c) == 5) x q[0];")) == [
        "a test in line 4 never holds, whatever is measured"
    ]


def test_qiskits_switches_and_expressions():
    bits = ClassicalRegister(3, "c")
    theirs = QuantumCircuit(QuantumRegister(1, "q"), bits)
    with theirs.switch(bits) as case:
        with case(1, 4):
            theirs.x(0)
        with case(case.DEFAULT):
            theirs.y(0)
    with theirs.if_test(expr.logic_and(expr.less(bits, 5), expr.equal(expr.bit_and(bits, 1), 0))):
        theirs.z(0)
    circuit = parse(qasm3.dumps(theirs))
    assert ["".join(applied(circuit, c)) for c in range(8)] == [
        "yz",
        "x",
        "yz",
        "y",
        "xz",
        "y",
        "y",
        "y",
    ]


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("array[int[8], 2] a = {1, 2};", "'array'"),
        ("complex[float] z = 1 + 2im;", "'complex'"),
        ("extern f(bit) -> bit;", "'extern'"),
        ("stretch a;", "'stretch'"),
        ("duration d = durationof({ x q[0]; });", "'duration'"),
        ("defcal x $0 { play(a); }", "'defcal'"),
        ("for int i in [0:1] { if (c[i]) break; }", "'break' that depends on measured bits"),
        ("end;", "'end'"),
        ("nop q[0];", "'nop'"),
        ("rz(2ns) q[0];", "durations"),
        ("for bit b in c { x q[0]; }", "loops over a register"),
        ("x q[0][0];", "more than one index"),
        ("c[0] = c[1];", "assignments to bits"),
        ("c <<= 1;", "assignments to bits"),
        ('bit[2] b = "01"; b[0] = measure q[0];', "measurements into 'b'"),
        ("if (c + 1 == 2) x q[0];", "arithmetic on measured bits"),
        ("rz(pi * c[0]) q[0];", "arithmetic on measured bits"),
        ("int i = 0; if (c[0]) i = 1;", "assignments that depend on measured bits"),
        ("bool b = c[0]; c[0] = measure q[0]; if (b) x q[0];", "measured again"),
        (
            "c[0] = measure q[0]; bool b = c[0]; c[0] = measure q[0]; if (b) x q[0];",
            "measured again",
        ),
        ("int i; x q[i];", "no value"),
        ("const int i = 0; i = 1;", "is a constant"),
        ("rz(pi / (2 ^ 3)) q[0];", "'\\^' is no power"),
        ("def f(qubit a) { f(a); } f(q[0]);", "levels of scopes|nested too deeply"),
        ("def f(qubit a) { if (c[0]) return; x a; } f(q[0]);", "'return' only as the last"),
        (
            "def f(qubit a) -> bit { bit b; if (c[1]) b = measure a; return b; } c[0] = f(q[0]);",
            "every case",
        ),
        ("while (true) { }", "steps to expand"),
        ("const int n = 1; gate f(n) a { for int i in [0:n] x a; }", "unknown name 'n'"),
        ("gate reset a { x a; }", "keyword"),
        ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]", "'unitary' pragma"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "'noise' pragma"),
    ],
)
def test_what_is_not_read_is_named(body, named):
    with pytest.raises(InputError, match=named) as error:
        three(body)
    assert [problem.line for problem in error.value.problems] == [4]


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("qubit[2] r;", "'qubit' belongs to OpenQASM 3"),
        ("ctrl @ x q[0], q[1];", "'ctrl' belongs to OpenQASM 3"),
        ("c[0] = measure q[0];", "belongs to OpenQASM 3"),
        ("c[1] = c[0] ^ c[1];", "classical assignments"),
        ("if(c==2) c[0] = 1;", "classical assignments"),
    ],
)
def test_what_version_2_does_not_read_is_named(body, named):
    with pytest.raises(InputError, match=named):
        parse(f"OPENQASM 2.0; qreg q[2]; creg c[2]; {body}")
