"""Pauli-based files, run line by line as matrices and compared with the gates on every branch."""

import random
import re
from functools import reduce

import numpy as np
import pytest

import phage
from dense import CLIFFORD_T, TOFFOLIS, random_circuit
from phage.circuit import stats
from phage.errors import InputError
from phage.formats import as_written, dumps, output_format, parse
from phage.generate import generate
from phage.views.paulis import Tableau
from qiskit_operators import circuit_of, matrix

PAULIS = {"I": np.eye(2), "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": np.diag([1, -1])}
WIRES = 3
ONE = np.eye(2**WIRES)


def product(sign, *factors):
    letters = {int(factor[1:]): factor[0] for factor in factors}
    assert list(letters) == sorted(letters) and sign in ("1", "-1")
    return int(sign) * reduce(np.kron, [PAULIS[letters.get(k, "I")] for k in range(WIRES)[::-1]])


def clifford(lines):
    """The C with P·C = C·image for each X and Z, as the one solution of those linear equations."""
    images = {name: product(*image) for _, name, *image in map(str.split, lines)}
    plain = {f"{p}{k}": product("1", f"{p}{k}") for p in "XZ" for k in range(WIRES)}
    rows = [np.kron(p, ONE) - np.kron(ONE, images.get(name, p).T) for name, p in plain.items()]
    values, vectors = np.linalg.eigh(sum(row.conj().T @ row for row in rows))
    assert values[0] < 1e-9 < values[1]
    return vectors[:, 0].reshape(ONE.shape) * len(ONE) ** 0.5


def run_file(text):
    """(the bits, the operator) for each branch."""
    lines, live = text.splitlines()[2:], [({}, (), ONE)]
    for line in (line for line in lines if line[0] != "f"):
        body, arrow, tail = (*re.split(" (->|if) ", line), "", "")[:3]
        kind, *words = body.split()
        if kind == "m":
            live = [
                (bits | ({int(tail[1:]): one} if arrow else {}), (*seen, one), half @ operator)
                for bits, seen, operator in live
                for one, half in enumerate((ONE + s * product(*words)) / 2 for s in (1, -1))
            ]
            continue
        angle = int(words[0]) * np.pi / 8
        turn = np.cos(angle) * ONE - 1j * np.sin(angle) * product(*words[1:])
        tests = [(int(k), int(not no)) for no, k in re.findall(r"(!?)m(\d+)", tail)]
        live = [(b, s, turn @ o if all(s[k] == v for k, v in tests) else o) for b, s, o in live]
    last = clifford([line for line in lines if line[0] == "f"])
    return [(bits, last @ operator) for bits, _, operator in live]


def run_gates(circuit):
    live = [({}, ONE)]
    for gate, wires, angles, condition, bit, _ in circuit:
        if gate in ("measure", "reset"):
            z, x = (product("1", f"{p}{wires[0]}") for p in "ZX")
            halves = [(ONE + z) / 2, (x if bit is None else ONE) @ (ONE - z) / 2]
            notes = [{} if bit is None else {bit: one} for one in (0, 1)]
            live = [(b | notes[k], halves[k] @ o) for b, o in live for k in (0, 1)]
            continue
        turn = matrix(circuit_of(WIRES, (gate, wires, angles)))
        bits, value = condition or ((), 0)
        holds = [sum(b.get(bit, 0) << k for k, bit in enumerate(bits)) == value for b, _ in live]
        live = [(b, turn @ o if yes else o) for (b, o), yes in zip(live, holds, strict=True)]
    return live


def channel(branches):
    """For each final value of the bits, a matrix that ignores the phase of each branch."""
    total = {}
    for bits, operator in branches:
        key = frozenset(bit for bit in bits if bits[bit])
        total[key] = total.get(key, 0) + np.outer(operator.ravel(), operator.conj().ravel())
    return total


def assert_same(first, second):
    ours, theirs = channel(first), channel(second)
    assert all(np.allclose(ours.get(key, 0), theirs.get(key, 0)) for key in {*ours, *theirs})


def check(circuit, format):
    text, written = dumps(circuit, format), as_written(circuit, output_format("-", format))
    assert_same(run_file(text), run_gates(circuit))
    assert_same(run_file(text), run_gates(back := parse(text)))
    assert (stats(back).t_count, back.layout.bits) == (stats(written).t_count, circuit.layout.bits)
    assert len(re.findall(r"(?m)^r -?[13] ", text)) == stats(written).t_count
    assert text.startswith(f"qubits {WIRES}\nregisters {circuit.layout.bits}\n")
    return text


@pytest.mark.parametrize("seed", range(8))
def test_rotations_and_measurements(seed):
    text = check(random_circuit(seed, WIRES, 30, [*CLIFFORD_T, *TOFFOLIS, "measure"]), "pbc")
    factors = r"-?1( [XYZ]\d+)+"
    form = rf"r -?1 {factors}|m {factors} -> c\d+|f [XZ]\d+ {factors}"
    assert all(re.fullmatch(form, line) for line in text.splitlines()[2:])


@pytest.mark.parametrize("seed", range(8))
def test_resets_and_conditions(seed):
    check(random_circuit(seed, WIRES, 24, [*CLIFFORD_T, "measure", "reset", "if", "if"]), "pbc-if")


def test_each_conditioned_clifford():
    gates = "h q[2]; s q[1]; y q[2]; cz q[2],q[1]; swap q[0],q[2]; sdg q[0]; z q[1]; tdg q[2];"
    head = "qubit[3] q; bit[3] c; h q; cx q[0],q[2]; c[0:1] = measure q[0:1]; reset q[0];"
    text = check(parse(f"{head} if (c == 2) {{ {gates} }} if (c[2]) x q[0];"), "pbc-if")
    assert text.count("\nm ") == 2 and "if !m0 & m1\n" in text


def test_a_flip_by_an_outcome_is_no_reset_once_the_wire_has_changed():
    gates = "measure q[1] -> c[0]; cx q[2],q[1]; reset q[2]; if(c==1) x q[1];"
    check(parse(f"qreg q[3]; creg c[1]; {gates}"), "pbc-if")


def test_a_bell_pair():
    text = dumps(parse("qreg q[2]; creg c[1]; h q[0]; cx q[0],q[1]; measure q[1] -> c[0];"), "pbc")
    assert text.splitlines()[2:] == ["m 1 X0 Z1 -> c0", "f X0 1 Z0 X1", "f Z0 1 X0", "f Z1 1 X0 Z1"]


@pytest.mark.parametrize(
    ("body", "format", "cause"),
    [
        ("rz(0.3) q;", "pbc-if", "rotation by 0.3.*--epsilon"),
        ("reset q;", "pbc", "--to pbc-if"),
        ("measure q -> c; if(c==1) x q;", "pbc", "--to pbc-if"),
        ("if(c==1) reset q;", "pbc-if", "conditioned measurements or resets"),
        ("opaque f a; f q;", "pbc", "opaque"),
    ],
)
def test_what_cannot_be_written(body, format, cause):
    with pytest.raises(InputError, match=cause):
        dumps(parse(f"qreg q[1]; creg c[1]; {body}"), format)


def random_file(seed):
    """Lines that the writer never makes: any angle, and tests of outcomes that no bit holds."""
    rng, lines, outcomes = random.Random(seed), [f"qubits {WIRES}", "registers 2"], 0
    for _ in range(14):
        wires = sorted(rng.sample(range(WIRES), rng.choice([1, 1, 2, 3])))
        axis = " ".join([rng.choice(["1", "-1"]), *(f"{rng.choice('XYZZ')}{w}" for w in wires)])
        if outcomes < 4 and rng.random() < 0.35:
            lines.append(f"m {axis}{rng.choice(['', ' -> c0', ' -> c1'])}")
            outcomes += 1
            continue
        tested = [rng.randrange(outcomes) for _ in range(rng.choice([0, 1, 1, 2]) * bool(outcomes))]
        tests = " & ".join(f"{rng.choice(['', '', '!'])}m{k}" for k in tested)
        lines.append(
            f"r {rng.choice([4, 4, rng.randint(-9, 9)])} {axis}{' if ' * bool(tests)}{tests}"
        )
    last = dumps(random_circuit(seed, WIRES, 12, ["h", "s", "cx", "x"]), "pbc").splitlines()[2:]
    return "\n".join(lines + last)


@pytest.mark.parametrize("seed", range(30))
def test_any_file_is_read_as_its_lines_say(seed):
    text = random_file(seed)
    branches = run_gates(parse(text))
    assert_same(run_file(text), [({k: b[k] for k in b if k < 2}, o) for b, o in branches])


@pytest.mark.parametrize(
    ("family", "size", "passes"),
    [("adder", 8, None), ("toffoli", 5, None), ("gf", 4, None), ("adder", 3, "gadgets")],
)
def test_a_result_with_corrections_is_proved_from_its_file(family, size, passes):
    circuit = generate(family, size)
    text = dumps(phage.optimize(circuit, passes=passes, verify=False).circuit, "pbc-if")
    verdict = phage.verify(circuit, parse(text))
    assert " if m" in text and (verdict.answer, verdict.evidence) == ("equal", "proved")


def test_a_writer_without_its_hadamards_is_caught(monkeypatch):
    absorb, circuit = Tableau.absorb, parse("qreg q[3]; ccx q[0],q[1],q[2];")
    assert phage.verify(circuit, parse(dumps(circuit, "pbc"))).answer == "equal"
    monkeypatch.setattr(Tableau, "absorb", lambda i, gate, w: gate == "h" or absorb(i, gate, w))
    assert phage.verify(circuit, parse(dumps(circuit, "pbc"))).answer == "different"


def test_idle_wires_cost_nothing_and_the_version_line_is_read():
    circuit = parse("pbc 0.1\nqubits 1000000\nregisters 0\nr 1 1 Z999999\nr 3 -1\n")
    assert circuit == parse("qreg q[1000000]; t q[999999];")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("r 1 1 Z2", ":3:7: there is no Z2: the file has 'qubits 2'"),
        ("m 1 Z0 -> c1", ":3:11: there is no c1"),
        ("r 1 2 Z0", ":3:5: the sign"),
        ("r 1 Z0", ":3:5: unexpected 'Z0'"),
        ("r 0.5 1 Z0", ":3:4: unexpected"),
        ("r 1 1 Z0 X0", ":3:10: .* same qubit twice"),
        ("m 1 Z0|r 4 1 X0 if m1", ":4:13: there is no measurement m1"),
        ("m -1 -> c0", ":3:3: .* the identity"),
        ("f Y0 1 Z0", ":3:3: .* an X or a Z"),
        ("f Z0 -1 Z0|f Z0 1 Z0", ":4:3: .* twice"),
        ("f Z0 -1 Z0|r 1 1 Z0", ":4:1: .* must come after"),
        ("f X0 1 Z0", ":3:1: no Clifford .* anticommute"),
        ("f X0 1 X0 X1", ":3:1: no Clifford .* of qubit 1"),
        ("qubits 3", ":3:1: .* twice"),
        ("pbc 0.2", "version 0.1"),
    ],
)
def test_what_cannot_be_read(lines, cause):
    with pytest.raises(InputError, match=cause):
        parse("qubits 2\nregisters 1\n" + lines.replace("|", "\n"))


def test_the_sizes_must_come_first():
    with pytest.raises(InputError, match=r":1:1: .* number of qubits"):
        parse("r 1 1 Z0", "pbc")
