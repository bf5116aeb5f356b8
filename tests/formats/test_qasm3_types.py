"""OpenQASM 3's classical types and scopes, case by case."""

import pytest

from phage.errors import InputError
from phage.formats import parse

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[8] q; bit[3] c;\n'
ANGLES = (
    "angle[4] a = 7 * (pi / 8); angle[4] b = pi / 8; angle[4] d = 5 * (pi / 4); uint[4] two = 2;"
)


def three(body):
    return parse(HEAD + body)


@pytest.mark.parametrize(
    ("body", "flat"),
    [
        ("for uint[2] i in [1:1] { if (~i == 2) x q[0]; }", "x q[0];"),
        ("uint[2] a = 3; uint i = a; x q[i << 1];", "x q[6];"),
        (
            "def whole(float v) -> int { return v; } float k = whole(1.5); p(k * pi / 2) q[0];",
            "p(pi/2) q[0];",
        ),
        (f"{ANGLES} p(a / two) q[0];", "p(3*pi/8) q[0];"),
        ("angle[8] a = pi; crz(a + a) q[0], q[1];", "crz(0) q[0], q[1];"),
        ("angle a = 3 * pi / 2; crz(2 * a) q[0], q[1];", "crz(pi) q[0], q[1];"),
        ("angle a = pi / 2; p(-a / 2) q[0];", "p(3*pi/4) q[0];"),
        ('bit[4] b = "0010"; angle[4] a = angle[4](b); p(a) q[0];', "p(pi/4) q[0];"),
        ("angle[4] a = pi; a += 0.4; p(a + pi) q[0];", "p(pi/8) q[0];"),
        ("float[32] f = pi; p(f / 4) q[0]; p(3 * f / 4) q[0];", "p(pi/4) q[0]; p(3*pi/4) q[0];"),
        ("gate g a { for uint[2] i in [1:1] p(~i) a; } g q[0];", "p(2) q[0];"),
        ("const int i = 1; gate g a { for int i in {2} p(i[0] + 2 i) a; } g q[0];", "p(4) q[0];"),
        ("gate g a { for angle[2] t in {2.0} p(t) a; } g q[0];", "p(pi/2) q[0];"),
        ("gate g(t) a { rz(t / 2) a; } g(-pi) q[0];", "rz(-pi/2) q[0];"),
        ("for uint i in [0:1] p((-1) ** i * pi * 2 ** -2) q[0];", "p(pi/4) q[0]; p(-pi/4) q[0];"),
        ("const uint n = 8; for uint i in [0:1] x q[(i - 1 + n) % n];", "x q[7]; x q[0];"),
        ("int i = 1; def f() { x q[i]; } for int i in {5} { f(); x q[i]; }", "x q[1]; x q[5];"),
        ("def f() { x q[0]; } def g(qubit[2] q) { f(); y q[0]; } g(q[4:5]);", "x q[0]; y q[4];"),
        (
            "def f(uint[2] n) -> uint[3] { return n + 7; } x q[f(6)]; x q[f(f(3)) * 2];",
            "x q[1]; x q[2];",
        ),
        ("def sin(float t) -> float { return t; } p(1 + sin(2)) q[0];", "p(3) q[0];"),
        ("def f(int n) -> bit { return n > 1; } bit b = f(2); if (b) x q[0];", "x q[0];"),
        ("int i = 1; { if (true) int i = 3; x q[i]; }", "x q[1];"),
        ("switch (1) { default { x q[0]; } case 1 { y q[0]; } }", "y q[0];"),
        ("if (uint(c) << 1 == 8) x q[0];", "if (c == 4) x q[0];"),
        ("if (angle[3](c) == pi) x q[0];", "if (c == 4) x q[0];"),
        ("uint[3] u = 0; u[1] = c[2]; if (u == 2) x q[0];", "if (c[2]) x q[0];"),
    ],
)
def test_it_comes_to_the_flat_circuit(body, flat):
    assert three(body) == three(flat)


@pytest.mark.parametrize(
    ("declarations", "facts"),
    [
        (
            ANGLES,
            'a + b == pi; bit[4](b - a) == "1010"; two * d == pi / 2; d / b == 10; 2 * d < d;'
            'bit[4](-b) == "1111"; (a << 2) == 3 * pi / 2; (d >> 2) == pi / 4; a[0:1] == "11";'
            "angle[2](angle[3](pi / 4)) == 0; angle[2](angle[3](3 * pi / 4)) == pi; a < 3.0",
        ),
        (f"{ANGLES} d /= b; a *= two; b ^= a;", "d == 5 * pi / 4; a == -angle[4](pi / 4); b[3]"),
        (
            "float[64] f = 6.283185307179586 * (127. / 512.);",
            'bit[8](angle[8](f)) == "01000000"; float[32](0.1) != 0.1; float[16](2049) == 2048',
        ),
        (
            "float s = 0; int n = 0; while (s < 1.0) { s += 0.1; n += 1; }",
            "n == 11; 0.1 + 0.2 != 0.3; int(0.3 / 0.1) == 2; floor(-0.5) == -1; mod(7.5, 2) == 1.5",
        ),
        (
            'bit[8] a = "1000_1111"; uint[6] b = 37;',
            'a << 1 == "00011110"; rotl(a, 2) == "00111110"; popcount(b) == 3; rotl(b, 3) == 44;'
            "rotr(b, -3) == 44; ~(b & 1) == 62; b + b == 74; uint[6](b + b) == 10",
        ),
        (
            'int[32] n = 15; n[4:7] = "1010"; uint[32] u = 1; uint[32] v = 2; uint w = 1;',
            "n == 0xAF; n[0:2:31] == 3; !n[-1]; u - v == 0xffffffff; u - 2 == -1; int(w - 2) == -1;"
            "n != true; int[4](uint[4](-3)) == -3; (uint[2](3) | w) << 1 == 6; -7 / 2 == -3",
        ),
    ],
)
def test_facts_of_the_specification(declarations, facts):
    for fact in facts.split(";"):
        assert len(three(f"{declarations} if ({fact}) x q[0];")) == 1, fact


@pytest.mark.parametrize(
    ("body", "named", "at"),
    [
        (f"{ANGLES} p(a * 0.5) q[0];", "no '\\*' for 'angle.4.' and 'float'", "* 0.5"),
        (f"{ANGLES} p(2 / a) q[0];", "no '/' for 'int' and 'angle", "/ a"),
        (f"{ANGLES} p(a + 0.3) q[0];", "first made an 'angle", "+ 0.3"),
        (f"{ANGLES} if (a < 2 * pi) x q[0];", "first made an 'angle", "< 2"),
        (f"{ANGLES} int n = a;", "no cast from 'angle.4.' to 'int'", "n = a"),
        (f"{ANGLES} a = two;", "no cast from 'uint.4.' to 'angle.4.'", "a = two"),
        (f"{ANGLES} x q[a];", "whole number", "a];"),
        (f"{ANGLES} p(sqrt(a)) q[0];", "takes no 'angle'", "sqrt"),
        ('angle[4] a = angle[4]("01");', "no cast from 'bit.2.'", "angle[4]("),
        ("bit[2] b = bit[2](1.0);", "no cast from 'float'", "bit[2]("),
        ("bit[2] b = 5;", "no cast from 'int' to 'bit.2.'", "b = 5"),
        ("int[4] n = 9.5;", "9.5 does not fit", "n = 9"),
        ("uint n = 0; x q[n - 1];", "'uint' goes below 0", "n - 1"),
        ("uint n = 1; if (n > -1) x q[0];", "'uint' goes below 0", "> -1"),
        ("uint n = 1; p(-n * pi) q[0];", "'uint' goes below 0", "* pi"),
        ("int[32] n = 65536; n = n * n;", "overflows 'int.32.'", "* n"),
        ("int n = 1; if (n[-1]) x q[0];", "has no width", "n[-1]"),
        ("uint n = 1; n = rotl(n, 1);", "needs a width", "rotl"),
        ("angle a = pi; a <<= 1;", "without a width has no bits", "<<="),
        ("int n = 1; n /= 0;", "division by zero", "/= 0"),
        ("int n = 3 ** 99999999;", "too large", "** 9"),
        ("if (true << 1) x q[0];", "lone bit", "<< 1"),
        ("if (c == true) x q[0];", "compared with a 'bool'", "== true"),
        ("float[20] f = 1;", "'float.20.'", "float"),
        ("x q[-10:1];", "index -10 is out of range", "-10"),
        ("uint[4] n = 1; if (n[2:1] == 0) x q[0];", "picks no bits", "n[2:1]"),
        ("switch (1) { case 1 { } case 2, 1 { } }", "same case twice", "1 { } }"),
        ("switch (0.5) { case 1 { } }", "needs an integer", "0.5"),
        ("def f() { x q[i]; } for int i in {0} f();", "unknown name 'i'", "f();"),
        ("def f() { break; } for int i in {0} f();", "outside a loop", "f();"),
        ("int n = 0; def f() { n = 1; } f();", "global variable 'n'", "f();"),
        ("def f(qubit a) -> int { x a; return 1; } x q[f(q[0])];", "leaves qubits alone", "f(q["),
        ("for bit b in {c[0], c[1]} { c[1] = measure q[0]; }", "measured again", "c[0], "),
        ("if (1 in {1, 2}) x q[0];", "tests with 'in'", "if"),
        ("bit[6] b = c ++ c;", "'\\+\\+' only in a 'let'", "bit[6]"),
    ],
)
def test_what_has_no_one_meaning_is_refused_in_its_place(body, named, at):
    with pytest.raises(InputError, match=named) as error:
        three(body)
    assert [(p.line, p.column) for p in error.value.problems] == [(4, body.rindex(at) + 1)]
