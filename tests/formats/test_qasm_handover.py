"""Qiskit's readers take the very file that `phage optimize` writes by default."""

import pytest
from qiskit import qasm2, qasm3

from phage.formats import load

WORDS = """anc m0 if A π measure gate creg pi U CX OPENQASM in for input bit angle def let box end
ctrl sin ln sqrt asin log arccos mod popcount rotl floor real sizeof tau euler im dt h x cx t u1 u3
cu1 id swap sx p phase cphase cu gphase rzz c3x delay ccz cnot a Q q Reset IF PI H T Qreg True _ _a
__b a_ A_ α β τ ℇ é ß Ω 量子 a٣ µs μs ⅷ ª anc_ anc0 anc1 m1 m2 m m0_ c unused r0 r2a
OpenQASM"""
OTHERS = "0 1 2a 007 x² a·b a.b a-b a[0] a[1] $0 a_b a//b r0 anc m0 γ"
RESERVED = (
    "if measure gate creg OPENQASM OpenQASM in for input bit angle def let box end ctrl delay"
)


def toffolis(form, names):
    """Enough of them, with Hadamards between, that the output has ancillas and outcomes."""
    a, b, c, d, e = names[:5]
    triples = [(a, b, c), (c, d, e), (a, b, c), (e, d, a)]
    return "".join(form.format(*triple) for triple in triples)


def as_qc(names):
    body = toffolis("tof {} {} {}\n", names)
    return f".v {' '.join(names)}\nBEGIN\n{body}END\n", len(names)


def as_tfc(names):
    body = toffolis("t3 {},{},{}\n", names)
    return f".v {','.join(names)}\nBEGIN\n{body}END\n", len(names)


def as_real(names):
    head = f".version 1.0\n.numvars {len(names)}\n.variables {' '.join(names)}\n"
    body = toffolis("t3 {} {} {}\n", names)
    return f"{head}.begin\n{body}.end\n", len(names)


def as_kmx(names):
    lines = (f'APPEND_TO_REGISTER q{k} r{k}\nREGISTER r{k} "{n}"\n' for k, n in enumerate(names))
    return "".join(lines) + toffolis("CCX q{} q{} q{}\n", range(5)), len(names)


def as_qasm(names, version=2):
    """Half of the names go to qubits, and half to bits."""
    names = [name for name in names if name not in RESERVED.split()]
    qubits, bits = names[::2], names[1::2]
    text = f"OPENQASM {version}.0;\n" + "".join(f"qreg {name}[2];\n" for name in qubits)
    text += "".join(f"creg {name}[2];\n" for name in bits)
    text += toffolis("ccx {}[0],{}[1],{}[0];\n", qubits)
    text += f"measure {qubits[0]} -> {bits[0]};\nif ({bits[0]} == 1) x {qubits[1]}[0];\n"
    return text + f"if ({bits[0]}[1]) z {qubits[2]}[0];\n", 2 * len(qubits)


def as_qasm3(names):
    return as_qasm(["first", *names], 3)


INPUTS = {"qc": as_qc, "tfc": as_tfc, "real": as_real, "kmx": as_kmx}
INPUTS |= {"qasm": as_qasm, "qasm3": as_qasm3}
READERS = {".qasm": lambda path: qasm2.load(path, strict=True), ".qasm3": qasm3.load}


def handed_over(cli, source, suffix):
    output = source.with_name("out" + suffix)
    outcome = cli("optimize", source, "-o", output)
    assert outcome.status == 0, outcome.err
    ours, theirs = load(output), READERS[suffix](output)
    assert (theirs.num_qubits, theirs.num_clbits) == (ours.wires, ours.layout.bits)
    wires = [{theirs.find_bit(qubit).index for qubit in each.qubits} for each in theirs.data]
    assert wires == [set(operation.wires) for operation in ours if operation.wires]
    return ours


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize(
    ("format", "names"),
    [pytest.param(format, WORDS, id=f"{format}-words") for format in INPUTS]
    + [pytest.param(format, OTHERS, id=f"{format}-others") for format in ("qc", "real", "kmx")],
)
def test_awkward_names(cli, tmp_path, format, names, suffix):
    text, wires = INPUTS[format](names.split())
    (source := tmp_path / f"in.{format}").write_text(text, encoding="utf-8")
    assert handed_over(cli, source, suffix).wires > wires


@pytest.mark.parametrize("suffix", READERS)
@pytest.mark.parametrize(
    "text",
    [
        'Inputs: 3:Qbit, 7:Qbit\nQInit0(9)\nQGate["not"](9) with controls=[+3, -7]\nQMeas(9)\n'
        'QGate["Z"](3) with controls=[+9]\nOutputs: 3:Qbit, 7:Qbit, 9:Cbit\n',
        "OPENQASM 3.0; bit b; h $2; t $2; b = measure $2; measure $0; if (!b) x $1;",
        "OPENQASM 3.0; qubit a; for int i in [0:1] { bit m0 = measure a; if (m0) t a; h a; }",
        "OPENQASM 3.0; qubit[0] none; bit[0] nor; qubit a; t a;",
        "OPENQASM 2.0; qreg q[2]; rz(1e-7) q[0]; h q; rz(1e22) q[1]; cp(pi/3 + 2) q[0],q[1];",
        "OPENQASM 2.0;",
    ],
    ids=["quipper", "physical", "local", "empty registers", "angles", "empty"],
)
def test_other_corners(cli, tmp_path, text, suffix):
    (source := tmp_path / "in.txt").write_text(text)
    handed_over(cli, source, suffix)
