"""Input bits may hold any value. kickmix's simulator is the judge."""

from dataclasses import dataclass, replace
from random import Random

import kickmix
import numpy as np
import pytest

import phage
from phage.circuit.rows import is_conditioned, part
from phage.errors import InputError, InternalError
from phage.plugin import Pass
from phage.qiskit import to_qiskit

HEAD = 'OPENQASM 3; include "stdgates.inc"; qubit[3] q; input bit[2] c;'
WIRES, INPUTS = 5, 3


def qasm(body):
    return phage.parse(HEAD + body)


def simulated(text):
    """The wires and the sign for every value of the qubits and of the input bits."""
    shots = np.arange(1 << WIRES + INPUTS)
    simulator = kickmix.Simulator(len(shots), seed=3)
    for place, member in enumerate([*map(kickmix.q, range(WIRES)), *map(kickmix.b, range(INPUTS))]):
        simulator.write_across_shots(member, (shots >> place & 1).astype(bool))
    simulator.do(kickmix.Circuit(text))
    wires = [simulator.read_across_shots(kickmix.q(k)).tolist() for k in range(WIRES)]
    return wires, [simulator.read_shot_phase(shot) for shot in shots.tolist()]


def program(seed):
    """With logic on the inputs, erased ANDs, and pairs of Toffolis that cancel."""
    rng, lines = Random(seed), []
    for step in range(24):
        a, b, c, d = (f"q{wire}" for wire in rng.sample(range(WIRES), 4))
        test, work, m = f"if b{rng.randrange(6)}", f"b{rng.randrange(3, 6)}", f"b{10 + step}"
        pushed = f"PUSH_CONDITION if b{rng.randrange(6)}"
        erased = f"CCX {a} {b} q5; CX q5 {c} {test}; HMR q5 {m}; CZ {a} {b} if {m}"
        choices = [f"X {a} {test}", f"CX {a} {b}", f"CCX {a} {b} {c}", f"CZ {a} {b} {test}", erased]
        choices += [f"NEG {test}", f"CCX {a} {b} {c}; X {d} {test}; CCX {a} {b} {c}"]
        choices += [f"{pushed}; CCX {a} {b} {c}; Z {d} {test}; POP_CONDITION"]
        choices += [
            f"BIT_INVERT {work} {test}",
            f"{pushed}; BIT_STORE1 {work} {test}; POP_CONDITION",
        ] * 2
        lines += rng.choice(choices).split("; ")
    lines += [f"APPEND_TO_REGISTER q{wire} r0" for wire in range(WIRES)]
    return "\n".join(
        [
            "R q5",
            "CCX q0 q1 q2",
            "Z q0 if b0",
            "CCX q0 q1 q2",
            *lines,
            *(f"APPEND_TO_REGISTER b{bit} r1" for bit in range(INPUTS)),
        ]
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_file_is_written_as_it_was_read(seed):
    circuit = phage.parse(text := program(seed), "kmx")
    again = phage.parse(written := phage.dumps(circuit, "kmx"), "kmx")
    assert simulated(written) == simulated(text)
    assert again == circuit and {*again.layout.derived} <= {*circuit.layout.derived}


@pytest.mark.parametrize("seed", range(6))
def test_an_optimised_file_is_proved_and_simulates_alike(seed, cli, tmp_path):
    (tmp_path / "in.kmx").write_text(text := program(seed))
    done = cli("optimize", tmp_path / "in.kmx", "-o", tmp_path / "out.kmx")
    assert done.status == 0 and "proved" in done.out + done.err, done
    written = (tmp_path / "out.kmx").read_text()
    assert simulated(written) == simulated(text)
    assert written.count("CC") < text.count("CC")


def with_long_sums(*lines):
    """The product of two sums of 70 inputs has too many terms for the signs to be worked out."""
    sums = [f"X q{bit % 2} if b{bit}" for bit in range(140)]
    members = [f"q{wire} r0" for wire in range(5)] + [f"b{bit} r1" for bit in range(140)]
    registers = [f"APPEND_TO_REGISTER {member}" for member in members]
    return "\n".join([*sums, "CCX q0 q1 q2", *lines, *registers])


def sampled(text):
    simulator, random = kickmix.Simulator(512, seed=3), np.random.default_rng(0)
    for member in [*map(kickmix.q, range(5)), *map(kickmix.b, range(140))]:
        simulator.write_across_shots(member, random.random(512) < 0.5)
    simulator.do(kickmix.Circuit(text))
    wires = [simulator.read_across_shots(kickmix.q(k)).tolist() for k in range(5)]
    return wires, [simulator.read_shot_phase(shot) for shot in range(512)]


@pytest.mark.parametrize(
    ("middle", "toffolis", "notice"),
    [("X q1", 1, "were not worked out"), ("NEG if b0", 3, "set aside")],
)
def test_signs_that_are_too_long_to_work_out(middle, toffolis, notice, cli, tmp_path):
    text = with_long_sums("CCX q0 q3 q4", middle, "CCX q0 q3 q4")
    (tmp_path / "in.kmx").write_text(text)
    done = cli("optimize", tmp_path / "in.kmx", "-o", tmp_path / "out.kmx")
    assert done.status == 0 and notice in done.out + done.err, done
    written = (tmp_path / "out.kmx").read_text()
    assert sampled(written) == sampled(text)
    assert written.count("CC") == toffolis


def test_a_long_classical_carry_chain_stays_short():
    lines = [f"APPEND_TO_REGISTER b{bit} r0" for bit in range(128)]
    for k in range(64):
        a, b, carry, out = (f"b{bit}" for bit in (k, 64 + k, 200 + k, 201 + k))
        for x, y in ((a, b), (a, carry), (b, carry)):
            lines += [f"PUSH_CONDITION if {x}", f"BIT_INVERT {out} if {y}", "POP_CONDITION"]
    circuit = phage.parse("\n".join([*lines, "CCX q0 q1 q2 if b264"]), "kmx")
    assert (len(circuit), len(circuit.layout.derived), len(circuit.layout.inputs)) == (1, 64, 128)
    with pytest.raises(InputError, match=r"only to a \.kmx"):
        phage.dumps(circuit, "qasm3")


@pytest.mark.parametrize(
    "gate", ["x q[0];", "z q[0];", "t q[0];", "h q[0];", "ccx q[0], q[1], q[2];", "reset q[0];"]
)
@pytest.mark.parametrize("around", ["{}", "t q[0]; {} t q[0]; c[0] = measure q[1];"])
@pytest.mark.parametrize("results", ["all", "none"])
def test_the_verifier_takes_no_input_for_0(gate, around, results):
    with_gate, without = (qasm(around.format(text)) for text in (f"if (c[0]) {gate}", ""))
    assert phage.verify(with_gate, with_gate, results=results).answer == "equal"
    for pair in ((with_gate, without), (without, with_gate)):
        assert phage.verify(*pair, results=results).answer == "different"


def test_inputs_are_not_confused_even_if_they_are_overwritten():
    end = "reset q[1]; c[0] = measure q[1]; c[1] = measure q[1];"
    first, second = (qasm(f"if (c[{bit}]) x q[0]; {end}") for bit in (0, 1))
    assert phage.verify(first, second).answer == "different"


def test_an_input_of_only_one_circuit_is_an_error():
    circuit = qasm("if (c[1]) x q[0];")
    with pytest.raises(InputError, match="only one of the circuits"):
        phage.verify(circuit, replace(circuit, layout=replace(circuit.layout, inputs=())))


def test_other_logic_on_the_inputs_is_never_called_equal():
    head = "APPEND_TO_REGISTER b0 r0\nAPPEND_TO_REGISTER b1 r0\nBIT_INVERT b2 if b0\n"
    xor, either = (
        phage.parse(f"{head}BIT_{op} b2 if b1\nX q0 if b2") for op in ("INVERT", "STORE1")
    )
    with pytest.raises(InputError, match="the same logic"):
        phage.verify(xor, either)
    spelt = phage.parse(f"{head}X q0 if b0\nX q0 if b1")
    assert phage.verify(xor, spelt).answer == "undecided"


def test_rotations_do_not_merge_across_a_flip_by_an_input(cli, tmp_path):
    body = "t q[0]; if (c[0]) x q[0]; t q[0]; t q[1]; if (c == 2) z q[1]; t q[1];"
    (tmp_path / "in.qasm").write_text(HEAD + body)
    done = cli("optimize", tmp_path / "in.qasm", "-o", tmp_path / "out.qasm3")
    assert done.status == 0 and "proved" in done.out + done.err, done
    written = phage.load(tmp_path / "out.qasm3")
    assert (phage.stats(written).t_count, written.layout.inputs) == (2, (0, 1))


def test_a_pass_that_takes_inputs_for_0_is_caught():
    @dataclass(frozen=True)
    class Forgetful(Pass):
        name = "forgetful"

        def run(self, circuit, context):
            return part(circuit, ~is_conditioned(circuit))

    with pytest.raises(InternalError, match="differs"):
        phage.optimize(qasm("if (c[0]) t q[0];"), passes=Forgetful())


def test_openqasm_inputs_become_a_register_of_kickmix():
    again = phage.parse(phage.dumps(circuit := qasm("if (c == 1) cx q[0], q[1];"), "kmx"))
    assert again.layout.inputs == (0, 1) and phage.verify(circuit, again).answer == "equal"


@pytest.mark.parametrize("format", ["qasm", "qir", "pbc-if", "qc", None])
def test_what_cannot_hold_inputs_refuses_them(format):
    circuit = qasm("if (c[0]) x q[0];")
    with pytest.raises(InputError, match="cannot hold classical input bits"):
        phage.dumps(circuit, format) if format else to_qiskit(circuit)
