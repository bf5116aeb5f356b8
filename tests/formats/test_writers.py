import random
import re
from dataclasses import replace

import pytest
import pyzx
from qiskit import qasm2, qasm3

from phage.circuit import GATES, Angle, Condition, Layout, stats
from phage.errors import InputError
from phage.formats import as_written, dumps, output_format, parse, save
from qiskit_operators import circuit_of, same, same_up_to_phase

WRITTEN = ["qasm", "qasm3", "qc"]


def random_circuit(seed):
    rng = random.Random(seed)
    angles = [Angle.pi(1, 4), Angle.pi(-1, 2), Angle.pi(1, 8), Angle.pi(2, 3), Angle.of(-0.3)]
    gates = rng.choices([gate for gate in GATES if gate.unitary], k=10)
    widths = [rng.randint(1, 4) if gate.wires is None else gate.wires for gate in gates]
    pairs = zip(gates, widths, strict=True)
    return circuit_of(
        4, *((g.name, rng.sample(range(4), n), rng.choices(angles, k=g.angles)) for g, n in pairs)
    )


@pytest.mark.parametrize("format", WRITTEN)
@pytest.mark.parametrize("seed", range(12))
def test_round_trips(format, seed):
    circuit = random_circuit(seed)
    text = dumps(circuit, format)
    assert (same if format == "qasm3" else same_up_to_phase)(parse(text), circuit)
    assert parse(text) == as_written(circuit, output_format("-", format))
    assert dumps(parse(text), format) == text == dumps(random_circuit(seed), format)
    if format == "qasm":
        assert same_up_to_phase(qasm2.loads(text, strict=True), circuit)


@pytest.mark.parametrize("format", WRITTEN)
@pytest.mark.parametrize(
    ("body", "t_count", "rotations"),
    [
        ("", 0, 0),
        ("t q[0]; s q[0];", 1, 0),
        ("h q[0]; tdg q[0];", 1, 0),
        ("cx q[0],q[1]; t q[1];", 1, 0),
        ("t q[0]; cx q[0],q[1]; rz(pi/8) q[1];", 1, 1),
        ("rz(0.3) q[0];", 0, 1),
        ("tdg q[0]; rx(pi/4) q[1];", 2, 0),
        ("cp(pi/2) q[0],q[1];", 3, 0),
        ("rzz(pi/4) q[0],q[1];", 1, 0),
        ("t q[0]; swap q[0],q[1]; t q[1];", 2, 0),
        ("u3(pi/2,pi/4,0.7853981633974483) q[0]; u3(0,0.3,pi/4-0.3) q[1];", 3, 0),
    ],
)
def test_what_other_tools_got_wrong(format, body, t_count, rotations):
    text = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; {body}'
    theirs = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    for circuit in (parse(text), parse(dumps(parse(text), format))):
        assert same_up_to_phase(circuit, theirs)
        assert (stats(circuit).t_count, stats(circuit).rotations) == (t_count, rotations)


@pytest.mark.parametrize("format", ["qasm", "qasm3"])
def test_both_outcomes_are_kept(format):
    circuit = parse(
        "qreg q[1]; creg c[2]; h q[0]; measure q[0]->c[0]; reset q[0]; h q[0]; measure q[0]->c[1];"
    )
    again = parse(dumps(circuit, format))
    assert again == circuit
    assert [operation.bit for operation in again] == [None, 0, None, None, 1]


@pytest.mark.parametrize(
    ("body", "registers", "gates"),
    [
        ("bit[8] c; if (c[0]) t q;", [1, 7], 1),
        ("bit[2] c; if (!c[1]) rz(0.3) q;", [1, 1], 1),
        ("bit[20] c; if (c[3]) x q; if (c[5] && !c[6]) x q;", [3, 1, 1, 2, 13], 2),
        ("bit[2] c; if (c[0]) x q;", [2], 2),
        ("bit[4] c; if (c[0]) x q; if (c == 3) t q;", [4], 9),
        ("bit[2] c; if (c[0]) c[1] = measure q;", [1, 1], 1),
    ],
)
def test_version_2_never_writes_a_costly_gate_twice(body, registers, gates):
    circuit = parse(f"qubit q; {body}")
    written = as_written(circuit, output_format("a.qasm"))
    assert [size for _, size in written.layout.bit_registers] == registers
    assert len(written) == len(qasm2.loads(dumps(circuit), strict=True)) == gates
    assert parse(dumps(circuit)) == written and dumps(written) == dumps(circuit)
    assert stats(written).t_count == stats(circuit).t_count
    assert bool(written.layout.notices) == (len(registers) > 1)


@pytest.mark.parametrize("format", [*WRITTEN, "kmx"])
def test_comments_come_first_and_change_nothing(format):
    circuit = parse(".v a b\nBEGIN\ntof a b\nEND")
    layout = replace(circuit.layout, comments=("assumes a\nand more",), initialised=(1,))
    text = dumps(replace(circuit, layout=layout), format)
    assert re.search(r"(#|//) assumes a\n\1 and more\n\1 .*start in \|0>: b\n", text)
    assert parse(text) == circuit


FEYNMAN = re.compile(
    r"(#.*\n)*\.v( [A-Za-z0-9]+)*\n\.i( [A-Za-z0-9]+)*\n(\.o( [A-Za-z0-9]+)*\n)?\nBEGIN\n"
    r"([A-Za-z]+\*?(\(-?[0-9]*pi/2\^[0-9]+\))?( [A-Za-z0-9]+)+\n)*END\n"
)


def test_pyzx_and_feynman_read_our_qc():
    header = ".v a_1 a1 SEND é x[0] _\n.i a_1 a1\n.o SEND nope\n.c 0 1 0 0\n.ol sum\n.ov x"
    circuit = parse(f"{header}\nBEGIN\ntof a_1 a1 SEND\nT é\nZ x[0] _\nEND")
    circuit = replace(circuit, layout=replace(circuit.layout, comments=("BEGIN and END",)))
    theirs = pyzx.Circuit.from_qc(text := dumps(circuit, "qc"))
    assert (theirs.qubits, theirs.tcount()) == (6, 8) and FEYNMAN.fullmatch(text)
    turns = parse("qreg q[1]; p(pi/8) q; p(-3*pi/1024) q;")
    assert FEYNMAN.fullmatch(dumps(turns, "qc")) and parse(dumps(turns, "qc")) == turns


def test_corrections_have_one_bit_registers():
    gates = [("measure", [1], (), None, 0), ("z", [0], (), Condition((0,), 1))]
    circuit = circuit_of(Layout.plain(1).extended(1, 1), *gates)
    assert dumps(circuit).splitlines()[2:] == [
        "qreg q[1];",
        "qreg anc[1];",
        "creg m0[1];",
        "measure anc[0] -> m0[0];",
        "if(m0==1) z q[0];",
    ]
    assert dumps(circuit, "qasm3").endswith("m0[0] = measure anc[0];\nif (m0 == 1) { z q[0]; }\n")


def test_names_are_kept():
    named = parse(".v carry a_1\nBEGIN\ntof carry a_1\nEND")
    assert dumps(named).endswith("qreg carry[1];\nqreg a_1[1];\ncx carry[0],a_1[0];\n")
    assert dumps(parse(dumps(named)), "qc").startswith(".v carry a1\n")
    assert "// wires: 7 3\nqreg q[2];" in dumps(parse(".v 7 3\nBEGIN\nEND"))
    assert dumps(parse("qreg a[2]; qreg b1[2];"), "qc").startswith(".v a0 a1 b1x0 b1x1\n")


def test_names_that_a_format_forbids_are_changed():
    circuit = parse(".v x A a t if é _b anc in\nBEGIN\ntof x A\ntof a t\nT é\nH anc\nEND")
    circuit = replace(circuit, layout=circuit.layout.extended(1))
    assert qasm2.loads(dumps(circuit), strict=True).num_qubits == 10
    assert qasm3.loads(dumps(circuit, "qasm3")).num_qubits == 10
    assert all(parse(dumps(circuit, format)) == circuit for format in WRITTEN)


def test_ancillas_are_no_inputs_or_outputs_in_qc():
    circuit = parse(".v a b\n.i a\n.c 1\nBEGIN\nEND")
    text = dumps(replace(circuit, layout=circuit.layout.extended(2)), "qc")
    assert text.splitlines()[:4] == ["# constant 1: b", ".v a b anc0 anc1", ".i a b", ".o a b"]


def test_qc_is_written_in_a_plain_dialect():
    text = dumps(
        parse("qreg q[5]; y q[0]; cz q[0],q[1]; swap q[1],q[2]; c3x q[0],q[1],q[2],q[3];"), "qc"
    )
    forms = {(line.split()[0], len(line.split()) - 1) for line in text.splitlines()[4:-1]}
    assert forms == {("Z", 1), ("X", 1), ("H", 1), ("cnot", 2), ("tof", 3)}


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("qreg q[1]; creg c[1]; if(c==1) x q;", "out.qc", r"\.qasm.*--postselect"),
        ("qreg q[1]; reset q;", "out.qc", "resets"),
        ("qreg q[1]; opaque f a; f q;", "out.qc", "opaque"),
        ("qreg q[1]; opaque f a; f q;", "out.qasm3", "opaque gate 'f'"),
        ("qubit q; bit a; bit b; if (a && b) x q;", "out.qasm", "qasm3"),
        ("qubit q; bit[2] c; if (c[0]) t q; if (c == 1) x q;", "out.qasm", r"on c\[0\].*qasm3"),
        ("qreg q[1];", "out.real", "only read"),
        ("qreg q[1];", "out.docx", "'.docx' is unknown"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, text, name, cause):
    (path := tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=cause):
        save(parse(text), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
