"""Both versions of OpenQASM, against Qiskit's readers and writers."""

import math
import random
from fractions import Fraction

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.random import random_circuit

from phage.circuit import Angle, Condition, Operation
from phage.errors import InputError
from phage.formats import dumps, load, parse
from phage.formats.qasm.gates import STANDARD
from qiskit_operators import same, same_up_to_phase

V2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
V3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
LEGACY = [i for i in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if i.name != "delay"]


def two(body):
    return parse(f"{V2}qreg q[3]; creg c[2];\n{body}")


def three(body):
    return parse(f"{V3}qubit[3] q; bit[2] c;\n{body}")


def by_qiskit(text):
    return qasm2.loads(text, custom_instructions=LEGACY)


@pytest.mark.parametrize("gate", LEGACY, ids=lambda gate: gate.name)
def test_each_of_the_42_gates(gate):
    angles = ",".join(["1", "0.3", "-pi/3", "2"][: gate.num_params])
    wires = ",".join(f"q[{k}]" for k in reversed(range(gate.num_qubits)))
    text = f"{V2}qreg q[{gate.num_qubits}];\n{gate.name}({angles}) {wires};"
    assert gate.name in STANDARD
    assert same(parse(text), by_qiskit(text))
    assert same_up_to_phase(parse(text), qasm2.loads(dumps(parse(text)), strict=True))
    assert same(parse(text), qasm3.loads(dumps(parse(text), "qasm3")))


@pytest.mark.parametrize("seed", range(6))
def test_what_qiskit_writes(seed):
    theirs = random_circuit(5, 5, max_operands=4, seed=seed)
    assert same_up_to_phase(parse(qasm2.dumps(theirs)), theirs)
    assert same_up_to_phase(parse(qasm3.dumps(theirs)), theirs)


@pytest.mark.parametrize(
    "body",
    [
        "qreg r[3]; h q; cx q, r; cx q[0], r;",
        "gate f(a, b) x, y { rz(a*b) x; cx x, y; U(a, -b, 0) y; }\nf(pi/3, 25e-2) q[2], q[0];",
        "gate f(a) x { rx(a^2) x; } gate g(a) x { f(sin(a)) x; f(-a/2) x; } g(.3) q; g(2) q[1];",
        "rz(-2^2) q[0]; ry(2^-1^2*pi) q[1]; rx(ln(exp(1))-sqrt(2)/cos(pi*pi)) q[2];",
        "cx\n q[0] // a comment; with } in it\n ,q [ 1 ] ; ; h() q[0];",
        "rz(0.5) q[0]; rz(-0.25) q[1]; u3(0.1, 0.2,3.0e-1) q[2]; u3(1.5, 2.,0.0) q[0]; rz(0.5) q;",
    ],
)
def test_language(body):
    assert same(two(body), by_qiskit(f"{V2}qreg q[3];\n{body}"))


@pytest.mark.parametrize(
    "body",
    [
        "ctrl @ h q[0], q[1]; negctrl @ ctrl @ rz(0.4) q[2], q[1], q[0]; inv @ sx q[1];",
        "gate f(θ) a { gphase(θ); t a; h a; } ctrl(2) @ inv @ f(π/5) q[0], q[1], q[2];",
        "pow(3) @ t q[0]; pow(-2) @ sx q[1]; /* h q[0]; */ gphase(0.2);",
        "let r = q[{2, 0}]; cx r[0], r[1]; let w = q[1:2] ++ q[0:0]; t w[2]; h q[-1];",
    ],
)
def test_version_3(body):
    assert same(three(body), qasm3.loads(f"{V3}qubit[3] q;\n{body}"))


def test_loops_and_constants():
    looped = three("const int n = 2; for int i in [0:n-1] { cx q[i], q[i+1]; rz(pi/2**i) q[i]; }")
    assert looped == three("cx q[0], q[1]; rz(pi) q[0]; cx q[1], q[2]; rz(pi/2) q[1];")


def test_physical_and_lone_qubits():
    physical = parse(f"{V3}bit b; cx $2, $0; cx $0, $2; b = measure $2;")
    assert physical == parse("qubit x; qubit y; qubit z; bit b; cx z,x; cx x,z; measure z -> b;")


def test_a_files_own_definition_wins_from_there_on():
    circuit = two(
        "rz(0.5) q[0]; t q[0]; gate t a { x a; } gate rz(w) a { y a; } t q[0]; rz(0.5) q[0];"
    )
    assert [operation.gate for operation in circuit] == ["rz", "t", "x", "y"]


def test_wide_broadcasts():
    head = f"{V2}qreg a[70]; qreg b[70]; qreg z[1]; creg c[1]; gate f x,y,w {{ t x; ccx x,w,y; }}"
    spelled = "".join(f"if(c==1) f a[{k}],b[{k}],z[0];" for k in range(70))
    assert parse(f"{head} if(c==1) f a,b,z[0];") == parse(head + spelled)


def test_long_definitions_unroll_with_conditions_and_wide_gates():
    head = f"{V2}qreg q[5]; creg c[1]; gate f a,b,c,d {{ {'c3x a,b,c,d; t a;' * 40} }}"
    calls = [("", "1230"), ("", "4321"), ("if(c==1)", "0124"), ("if(c==1)", "4210")]
    rows = [(test, [f"q[{k}]" for k in wires]) for test, wires in calls]
    called = "".join(f"{test} f {','.join(w)};" for test, w in rows)
    spelled = "".join(f"{test} c3x {','.join(w)}; {test} t {w[0]};" * 40 for test, w in rows)
    assert parse(head + called) == parse(head + spelled)


def test_operations_that_are_not_gates():
    circuit = two(
        "opaque box(a) x,y; measure q[2]->c[1]; if(c==2) box(0.5) q[1],q[0]; reset q[2]; barrier q;"
    )
    assert list(circuit) == [
        Operation("measure", (2,), bit=1),
        Operation("opaque", (1, 0), (Angle.of(0.5),), Condition((0, 1), 2), label="box"),
        Operation("reset", (2,)),
        Operation("barrier", (0, 1, 2)),
    ]
    assert parse(dumps(circuit)) == circuit
    assert len(qasm2.loads(dumps(circuit), strict=True)) == 4


@pytest.mark.parametrize(
    ("test", "true_for"),
    [
        ("c == 2", {2}),
        ("c != 2", {0, 1, 3}),
        ("c == 4", set()),
        ("c[0]", {1, 3}),
        ("!c[1]", {0, 1}),
        ("c[1] == true", {2, 3}),
        ("c", {1, 2, 3}),
        ("c[0] && !c[1]", {1}),
        ("c[0] ^ c[1]", {1, 2}),
        ("c == 0 || c[0] & c[1]", {0, 3}),
        ("!(c[0] | ~c[1])", {2}),
    ],
)
def test_conditions(test, true_for):
    def applied(circuit, value):
        return [
            gate
            for gate, _, _, condition, *_ in circuit
            if not condition
            or condition.value == sum((value >> b & 1) << k for k, b in enumerate(condition.bits))
        ]

    circuit = three(f"if ({test}) {{ x q[0]; if (c[0]) z q[0]; }}\nelse\n{{ y q[0]; }} h q[1];")
    for read in (circuit, parse(dumps(circuit)), parse(dumps(circuit, "qasm3"))):
        for value in range(4):
            expected = ["x", "z"][: 1 + value % 2] if value in true_for else ["y"]
            assert applied(read, value) == [*expected, "h"]
    qasm2.loads(dumps(circuit), strict=True)
    assert len(qasm3.loads(dumps(circuit, "qasm3"))) == len(circuit)


def test_qiskits_dynamic_circuits():
    theirs = QuantumCircuit(2, 2)
    theirs.measure(0, 1)
    with theirs.if_test((theirs.clbits[1], 0)) as otherwise:
        theirs.x(1)
    with otherwise:
        theirs.reset(1)
    with theirs.for_loop(range(2)):
        theirs.t(0)
    assert [(o.gate, o.condition) for o in parse(qasm3.dumps(theirs))] == [
        ("measure", None),
        ("x", Condition((1,), 0)),
        ("reset", Condition((1,), 1)),
        *[("t", None)] * 2,
    ]


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("-pi", Angle.pi(-1)),
        ("3*pi/4", Angle.pi(3, 4)),
        ("1/4*pi", Angle.pi(1, 4)),
        ("25e-2", Angle(radians=Fraction(1, 4))),
        (repr(math.pi / 4), Angle.pi(1, 4)),
        ("0.24999999999999997*pi", Angle.pi(1, 4)),
        ("0.785398", Angle(radians=Fraction("0.785398"))),
        ("pi/2^60", Angle.pi(1, 2**60)),
        ("pi/3+1/3", Angle(Fraction(1, 3), Fraction(1, 3))),
    ],
)
def test_angles(text, angle):
    circuit = two(f"rz({text}) q[0];")
    assert circuit[0].angles == (angle,)
    assert parse(dumps(circuit)) == parse(dumps(circuit, "qasm3")) == circuit
    assert parse(dumps(circuit, "qc")).wires == 3


def test_remembered_shapes_agree_with_the_grammar():
    rng = random.Random(0)
    forms = ["h {};", "cx {},{};", "if(c==1) ccx {}, {}, {};", "measure {} -> c[1];", "f(1) {},{};"]
    forms += ["c4x {},{},{},{},{};", "rz(ANGLE) {};", "cu(ANGLE,ANGLE,ANGLE,ANGLE) {},{};"]
    forms += ["measure {} -> mK[0];", "if(mK==0) cz {},{};", "if(mK==1) measure {} -> mJ;"]
    head = f"{V2}qreg q[6]; creg c[2]; gate f(a) x,y {{ rz(a) y; cx y,x; }}\n"
    head += "creg m0[1]; creg m1[1]; creg m2[1];"
    angles = ["pi*-0.25", "0.3*pi", "-3*pi/8", "0.3333333333333333*pi", "2", "1.5e-7", "-0.0"]
    lines = [
        rng.choice(forms)
        .format(*(f"q[{k}]" for k in rng.sample(range(6), 5)))
        .replace("ANGLE", str(rng.choice([rng.uniform(-4, 4), math.pi / 4, *angles])))
        .replace("K", rng.choice("012"))
        .replace("J", rng.choice("012"))
        for _ in range(200)
    ]
    alone = [o for line in lines for o in parse(head + line.replace("(", "(+", "if" not in line))]
    assert list(parse(head + "\n".join(lines))) == alone


def test_includes_come_from_beside_the_input_alone(tmp_path):
    (folder := tmp_path / "inner").mkdir()
    (tmp_path / "outer.inc").write_text("gate f a { x a; }")
    (folder / "mine.inc").write_text("gate f a { t a; }")
    (folder / "loop.inc").write_text('include "main.qasm";')
    (folder / "faulty.inc").write_text("\ngate f a { nope a; }")
    (folder / "link.inc").symlink_to(tmp_path / "outer.inc")

    def including(name):
        (folder / "main.qasm").write_text(f'{V2}include "{name}";\nqreg q[1]; f q;')
        return load(folder / "main.qasm")

    assert including("mine.inc")[0].gate == "t"
    for name, cause in [
        ("../outer.inc", "beside the input"),
        (tmp_path / "outer.inc", "beside the input"),
        ("link.inc", "beside the input"),
        ("absent.inc", "no such file"),
        ("loop.inc", "includes itself"),
        ("faulty.inc", r"faulty.inc:2:12: unknown gate"),
    ]:
        with pytest.raises(InputError, match=cause):
            including(name)
    with pytest.raises(InputError, match="beside the input"):
        parse(f'{V2}include "mine.inc";')
