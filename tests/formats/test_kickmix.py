"""Kickmix, against its own simulator."""

import json
import random
import re
import tempfile
from dataclasses import replace
from pathlib import Path

import kickmix
import numpy as np
import pytest

from dense import same_operator
from phage.circuit import Condition, Layout, stats
from phage.errors import InputError
from phage.formats import as_written, dumps, output_format, parse
from phage.formats.kickmix.instructions import INSTRUCTIONS
from phage.generate import generate
from qiskit_operators import circuit_of, matrix

SHOTS = 256
INCREMENT = (Path(__file__).parents[2] / "examples" / "circuits" / "increment.kmx").read_text()


def loaded(text):
    """As a file, for which kickmix has a stricter parser than for a string."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "circuit.kmx").write_text(text, encoding="utf-8")
        return kickmix.Circuit.from_file(path)


def simulated(text, wires):
    """The outputs and the phases, in half turns, of each basis state in turn."""
    simulator, inputs = kickmix.Simulator(SHOTS, seed=5), np.arange(SHOTS) % 2**wires
    for wire in range(wires):
        simulator.write_across_shots(kickmix.q(wire), (inputs >> wire & 1).astype(bool))
    simulator.do(circuit := loaded(text))
    columns = [simulator.read_across_shots(kickmix.q(k)) for k in range(circuit.num_qubits)]
    outputs = sum(column.astype(int) << wire for wire, column in enumerate(columns))
    return outputs.tolist(), [simulator.read_shot_phase(shot) for shot in range(SHOTS)]


def expected(circuit):
    """The same from the matrix of a unitary circuit."""
    columns = matrix(circuit).T[np.arange(SHOTS) % 2**circuit.wires]
    outputs = np.abs(columns).argmax(axis=1)
    turns = np.angle(columns[np.arange(SHOTS), outputs]) / np.pi
    return outputs.tolist(), (turns.round(9) % 2).tolist()


def qasm(body, wires=3):
    return parse(f"qreg q[{wires}]; {body}")


def test_an_erasure_is_a_hadamard_a_measurement_and_a_reset():
    circuit = parse(INCREMENT)
    assert [o.gate for o in circuit][4:8] == ["h", "measure", "reset", "cz"]
    assert (circuit.layout.zeros, circuit.layout.wires_named("r0,q4")) == ((4,), (0, 1, 2, 3, 4))
    plain = qasm("c3x q[0],q[1],q[2],q[3]; ccx q[0],q[1],q[2]; cx q[0],q[1]; x q[0];", 4)
    assert same_operator(plain, circuit)
    assert dumps(circuit, "kmx") == INCREMENT.partition("\n")[2]
    assert simulated(dumps(parse(dumps(circuit)), "kmx"), 4) == expected(plain)


def random_program(rng):
    """Every instruction, on few bits so that they are overwritten and computed from each other."""
    lines = ["APPEND_TO_REGISTER q3 r1"]
    for _ in range(40):
        a, b, c = (f"q{wire}" for wire in rng.sample(range(4), 3))
        bit, test = f"b{rng.randrange(3)}", f" if b{rng.randrange(3)}"
        gates = [f"X {a}", f"CX {a} {b}", f"CCX {a} {b} {c}", f"Z {a}", f"CZ {a} {b}", "NEG"]
        gates += [f"CCZ {a} {b} {c}", f"SWAP {a} {b}"]
        logic = [f"BIT_{what} {bit}" for what in ("INVERT", "INVERT", "STORE0", "STORE1")]
        line = rng.choice([*gates, *logic, *[f"HMR {a} {bit}"] * 3]) + test * rng.randint(0, 1)
        lines.append(rng.choice([line] * 12 + [f"PUSH_CONDITION{test}", *["POP_CONDITION"] * 3]))
    return lines


@pytest.mark.parametrize("seeds", [range(start, start + 40) for start in (0, 40)], ids=str)
def test_logic_on_bits_is_followed_faithfully(seeds):
    read = 0
    for lines in (random_program(random.Random(seed)) for seed in seeds):
        try:
            circuit = parse("\n".join(lines))
        except InputError as error:
            assert "under a sum of outcomes" in str(error)
            continue
        if stats(circuit).measurements == sum("HMR" in line for line in lines):  # same random bits
            read += 1
            assert simulated(dumps(circuit, "kmx"), 4) == simulated("\n".join(lines), 4)
    assert read >= 5


@pytest.mark.parametrize(
    "body",
    [
        "h q[2]; ccz q[0],q[1],q[2]; h q[2];",
        "h q[2]; ccx q[0],q[1],q[2]; z q[2]; cz q[2],q[0]; x q[2]; h q[2];",
        "h q; cx q[0],q[1]; swap q[1],q[2]; h q;",
        "h q[0]; swap q[0],q[1]; cx q[2],q[1]; h q[1];",
        "y q[0]; y q[1]; cswap q[0],q[1],q[2]; barrier q; rz(2*pi) q[0];",
    ],
)
def test_hadamards_are_moved_until_they_cancel(body):
    assert simulated(dumps(qasm(body), "kmx"), 3) == expected(qasm(body))


@pytest.mark.parametrize("seed", range(10))
def test_cczs_on_mixed_wires_become_as_many_toffolis(seed):
    rng, gates = random.Random(seed), [("h", [3]), ("h", [4])]
    for _ in range(3):
        mixing = [("cx", rng.sample(range(3), 2)), ("x", [rng.randrange(5)]), ("cx", [4, 3])]
        mixing += [("cx", [rng.randrange(3), 3]), ("swap", [0, 2])]
        sharing = ("cx", [3, 0])  # two factors then hold the same wire in the X basis
        signs = [("cz", rng.sample(range(4), 2)), ("z", [rng.randrange(5)])]
        gates += [*mixing, *signs, sharing, ("ccz", [0, 1, 3]), sharing, *reversed(mixing)]
    circuit = circuit_of(5, *gates, ("h", [3]), ("h", [4]), ("cx", [3, 0]), ("swap", [1, 4]))
    (outputs, phases), text = expected(circuit), dumps(circuit, "kmx")
    assert simulated(text, 5) == (outputs, [(phase - phases[0]) % 2 for phase in phases])
    assert text.count("\nCC") == 3


def test_an_optimised_multiplier_keeps_its_fewer_toffolis(cli, tmp_path):
    (source := tmp_path / "in.qc").write_text(dumps(circuit := generate("gf", 2), "qc"))
    assert cli("optimize", source, "--objective", "ccz", "-o", tmp_path / "out.kmx").status == 0
    text = (tmp_path / "out.kmx").read_text()
    assert simulated(text, 6) == expected(circuit) and text.count("\nCC") == 3


def erased_or():
    """q2 ^= q0 OR q1, with a correction that leaves out the constant term of its product."""
    flips, if_one = [("x", [0]), ("x", [1])], Condition((0,), 1)
    compute = [*flips, ("ccx", [0, 1, 3]), *flips, ("cx", [3, 2]), ("x", [2])]
    fixes = [(gate, wires, (), if_one) for gate, wires in (("cz", [0, 1]), ("z", [0]), ("z", [1]))]
    erase = [("h", [3]), ("measure", [3], (), None, 0), *fixes, ("reset", [3])]
    return circuit_of(
        Layout.plain(3).extended(1, 1), *compute, *erase, *compute, *erase, *compute, *erase[:-1]
    )


def test_the_sign_of_each_branch_is_worked_out():
    plain = qasm("cx q[0],q[2]; cx q[1],q[2]; ccx q[0],q[1],q[2];")
    assert dumps(erased_or(), "kmx").count("NEG if b0") == 3
    assert simulated(dumps(erased_or(), "kmx"), 3) == expected(plain)


def test_the_global_sign_follows_the_original():
    original = qasm("cx q[0],q[2]; cx q[1],q[2]; ccx q[0],q[1],q[2]; rz(2*pi) q[0];")
    written = as_written(erased_or(), output_format("a.kmx"), like=original)
    assert simulated(dumps(written, "kmx"), 3) == expected(original)
    assert parse(dumps(written, "kmx")) == written


def test_a_wrong_sign_in_a_file_is_kept():
    assert dumps(parse("X q0\nHMR q0 b0\n"), "kmx").endswith("X q0\nHMR q0 b0\n")


def test_a_measured_wire_keeps_its_outcome_and_any_condition_is_written():
    text = "qubit[2] q; bit[2] c; h q; c = measure q; if (c == 2) x q[0]; if (!c[0]) x q[1];"
    outputs, _ = simulated(dumps(parse(text), "kmx"), 2)
    assert set(outputs) == {1, 2, 3} and outputs.count(1) > SHOTS / 3


def test_version_2_is_written_only_when_asked_for_or_read():
    circuit = qasm("t q[0]; sdg q[1]; cp(pi/512) q[1],q[2];")
    text = dumps(circuit, "kmx2")
    assert simulated(text, 3) == expected(circuit)
    assert 'REGISTER r0 "q"' in text and dumps(parse(text), "kmx") == text
    named = parse('APPEND_TO_REGISTER q1 r0\nREGISTER r0 "a\\Pb"\nINFO_TAG "x"\nZ_POW q0 -0.5')
    assert named.layout.wires_named("a#b") == (1,) and '"a\\Pb"' in dumps(named, "kmx")


def test_ancillas_are_in_no_register():
    circuit = replace(qasm(""), layout=Layout.plain(3).extended(2))
    assert dumps(circuit, "kmx").count("APPEND") == 3


@pytest.mark.parametrize(
    ("body", "format", "cause"),
    [
        ("t q[0];", "kmx", "the gate 't'"),
        ("rz(0.3) q[0];", "kmx2", "not 0.3"),
        ("h q[1];", "kmx", r"Hadamard \('h'\) on q\[1\] at the end"),
        ("h q[0]; cx q[0],q[1]; h q[0];", "kmx", "before 'cx'"),
        ("creg c[1]; measure q[0] -> c[0];", "kmx", "only in the X basis"),
        ("creg c[1]; if(c==1) h q[0]; x q[0]; if(c==1) h q[0];", "kmx", "under a condition"),
        ("opaque f a; f q[0];", "kmx", "opaque gate 'f'"),
    ],
)
def test_what_cannot_be_written(body, format, cause):
    with pytest.raises(InputError, match=cause):
        dumps(qasm(body), format)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("APPEND_TO_REGISTER b0 r0\nBIT_INVERT b0", "classical outputs"),
        ("APPEND_TO_REGISTER b0 r0\nBIT_STORE1 b0", "classical outputs"),
        ("APPEND_TO_REGISTER b0 r0\nAPPEND_TO_REGISTER q0 r0", "both qubits and bits"),
        ("X q0\nH q0", "2:1: unknown gate 'H'$"),
        ("CX q0 q1\nCX q1 q1", "2:7: .*same wire twice"),
        ("CX q0", "takes 2 qubits"),
        ("HMR q0 q1", "a qubit and a bit"),
        ("PUSH_CONDITION", "takes a condition"),
        ("X q99999999", "too many qubits"),
    ],
)
def test_what_is_not_read(text, cause):
    with pytest.raises(InputError, match=f"(?m){cause}"):
        parse(text, "kmx")


@pytest.mark.parametrize(
    "text",
    [
        dumps(generate("adder", 3), "qc"),
        ".v a b c d e\nBEGIN\ntof a' b' c d e\nX a\nZ a\nX a\nZ a b' e\nY d\nY c\nf a d e\nEND",
    ],
    ids=["an adder", "negative controls and signs"],
)
def test_measured_erasures_pass_the_simulator_with_their_phases(cli, tmp_path, text):
    (source := tmp_path / "in.qc").write_text(text)
    status, out, _ = cli(
        "optimize", source, "--objective", "ccz", "-o", tmp_path / "o.kmx", "--json"
    )
    written, original = (tmp_path / "o.kmx").read_text(), parse(text)
    assert status == 0 and "HMR" in written
    assert simulated(written, original.wires) == expected(original)
    assert json.loads(out)["cczs"] == written.count("\nCC") < stats(original).cczs


def looked_up(builder, x, y, c):
    table = [1, 2, 3, 1]
    work = builder.alloc_qubits(2)
    builder.init_lookup(table=table, address=x, target=work)
    builder.cx(work, y)
    builder.del_lookup(table=table, address=x, target=work)


def inverted(builder, x, y, c):
    work = builder.init_gf2_inverse(x, field=kickmix.GF2Field(2))
    builder.cx(work, y)
    builder.del_gf2_inverse(x, target=work, field=kickmix.GF2Field(2))


def by_hand(builder, x, y, c):
    bit = builder.alloc_bits(1)[0]
    with builder.mark('a "name" with #'):
        builder.bit_store(bit, True)
    builder.debug_print([c, bit])
    builder.push_condition(bit)
    builder.ccz(x[0], x[1], c)
    builder.pop_condition()
    builder.cswap(bit, x, y)
    builder.push_condition(bit)
    builder.cswap(c, x, y)
    builder.pop_condition()
    builder.z_pow(x, 0.375)
    builder.neg()


BUILT = {
    "cswap": lambda builder, x, y, c: builder.cswap(c, x, y),
    "rotate": lambda builder, x, y, c: builder.left_rotate(x, control=c),
    "add": lambda builder, x, y, c: builder.iadd(x, target=y, control=c),
    "subtract": lambda builder, x, y, c: builder.isub(3, target=y),
    "compare": lambda builder, x, y, c: builder.flip_if_less_than(x, y, target=c),
    "many controls": lambda builder, x, y, c: builder.multi_controlled_x([*x, *y], c),
    "lookup": looked_up,
    "inverse": inverted,
    "by hand": by_hand,
}


def built(name):
    builder = kickmix.CircuitBuilder()
    x, y, c = (
        builder.create_quantum_register(n, label) for n, label in zip((2, 2, 1), "xyc", strict=True)
    )
    BUILT[name](builder, x, y, c[0])
    return str(builder.finish_circuit())


@pytest.mark.parametrize("name", BUILT)
def test_what_the_builder_writes_is_read(name):
    text = built(name)
    assert simulated(dumps(parse(text), "kmx"), 5) == simulated(text, 5)


def test_the_builder_is_made_to_write_every_instruction():
    written = {line.split()[0] for name in BUILT for line in built(name).splitlines()}
    assert written == set(INSTRUCTIONS)


def test_a_controlled_swap_alone_tells_the_format():
    assert same_operator(parse("CSWAP q0 q1 q2"), qasm("cswap q[0],q[1],q[2];"))


def test_a_binary_file_is_refused_with_a_way_that_works(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    loaded(INCREMENT).to_file("in.kmb", format="kmb")
    status, _, error = cli("stats", "in.kmb")
    assert status == 2 and "binary format (.kmb)" in error
    exec(re.search(r"kickmix\.Circuit.*", error)[0], {"kickmix": kickmix})
    assert parse(Path("out.kmx").read_text()) == parse(INCREMENT)
