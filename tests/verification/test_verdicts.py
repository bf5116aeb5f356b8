"""What equal means, case by case, and at sizes that no matrix reaches."""

import ast
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import phage
from phage import verification
from phage.circuit import Angle, CircuitBuilder
from phage.errors import InputError
from phage.generate import generate
from phage.verification import decide, verify


def circuit(wires, gates, bits=0):
    head = f'OPENQASM 2.0; include "qelib1.inc"; opaque box a; qreg q[{wires}];'
    return phage.parse(head + "".join(f"creg m{k}[1];" for k in range(bits)) + gates, "qasm")


def said(a, b, **options):
    verdict = verify(a, b, **options)
    return verdict.answer, verdict.evidence


def followed_by(original, gate, *wires):
    builder = CircuitBuilder()
    builder.extend(original.rows, original.details)
    builder.append(gate, wires)
    return builder.build(original.layout)


GADGET = "h q[1]; cz q[0],q[1]; swap q[0],q[1]; h q[1];"
MEASURED = GADGET + "measure q[1] -> m0[0];"


@pytest.mark.parametrize("wires", [1, 40])
@pytest.mark.parametrize("postselect", [False, True])
def test_a_stray_s_on_a_data_wire_is_caught(wires, postselect):
    verdict = verify(circuit(wires, ""), circuit(wires + 1, "s q[0];"), postselect=postselect)
    assert verdict.answer == "different"
    assert verdict.witness.state[0] in "+-rl" or verdict.witness.other_state


@pytest.mark.parametrize("wires", [1, 40])
def test_postselection_must_not_change_the_size_of_an_amplitude(wires):
    """The stray S multiplies |1⟩ by (1 + i)/2, and the T-dagger takes the phase of that away."""
    a = f"q[{wires}]"
    spoilt = circuit(wires + 1, f"h {a}; cu1(pi/2) q[0],{a}; h {a}; tdg q[0];")
    assert verify(circuit(wires, ""), spoilt, postselect=True).answer == "different"


def test_every_outcome_counts_unless_postselected():
    hadamard, bare = circuit(1, "h q[0];"), circuit(2, MEASURED, 1)
    assert said(hadamard, circuit(2, MEASURED + "if(m0==1) x q[0];", 1)) == ("equal", "proved")
    assert verify(hadamard, bare).witness.outcomes == (1,)
    assert said(hadamard, bare, postselect=True) == ("equal", "proved")
    assert "probability 2^-1" in verify(hadamard, circuit(2, GADGET), postselect=True).reason


def test_an_ancilla_must_end_measured_or_clean():
    verdict = verify(circuit(1, ""), circuit(2, "x q[1];"))
    assert verdict.answer == "different"
    assert "ancilla" in verdict.reason
    assert said(circuit(1, ""), circuit(2, "x q[1]; measure q[1] -> m0[0];", 1))[0] == "equal"


def test_a_postselection_that_never_succeeds_equals_nothing():
    never = circuit(2, "x q[1];")
    assert verify(circuit(1, ""), never, postselect=True).answer == "different"
    other = circuit(2, "x q[1]; h q[0];")
    assert verify(never, other, postselect=True, data_wires=1).answer == "undecided"


def test_results_are_compared_bit_by_bit():
    first, second = (circuit(1, f"measure q[0] -> m{k}[0];", 2) for k in (0, 1))
    assert verify(first, second).answer == "different"
    assert said(first, circuit(1, "t q[0]; measure q[0] -> m0[0];", 2))[0] == "equal"


def test_an_impossible_outcome_of_the_reference_is_no_difference(monkeypatch):
    monkeypatch.setattr(decide._Decision, "_proofs", lambda _: [])
    monkeypatch.setattr(decide, "dense_cost", lambda *_, **__: float("inf"))
    monkeypatch.setattr(decide, "_MORE_SAMPLES", 0)
    a = circuit(2, "h q[1]; s q[1]; s q[1]; h q[1]; reset q[1];")
    assert verify(a, circuit(2, ""), data_wires=1).answer == "undecided"


def test_the_phase_is_that_of_the_second_against_the_first():
    a, b = circuit(1, ""), circuit(2, "t q[0]; x q[0]; t q[0]; x q[0];")
    assert (verify(a, b).phase, verify(b, a).phase) == (Angle.pi(1, 4), Angle.pi(-1, 4))


@pytest.mark.parametrize(
    ("gates", "expected"),
    [
        ("u1(0.1) q[0]; u1(0.2) q[0];", ("equal", "proved")),
        ("u1(0.30000000000001) q[0];", ("equal", "numerical")),
        ("u1(0.300001) q[0];", ("different", "numerical")),
    ],
)
@pytest.mark.parametrize("wires", [1, 40])
def test_decimal_angles(gates, expected, wires):
    assert said(circuit(wires, "u1(0.3) q[0];"), circuit(wires, gates)) == expected


def test_an_opaque_gate_may_be_anything():
    a = circuit(2, "t q[0]; t q[1]; box q[0];")
    assert said(a, circuit(2, "t q[0]; box q[0]; t q[1];")) == ("equal", "proved")
    assert verify(a, circuit(2, "box q[0]; t q[0]; t q[1];")).answer == "different"


@pytest.mark.parametrize(
    ("family", "options"),
    [
        (("gf", 24), {"strategy": "convolution"}),
        (("gf", 8), {"strategy": "convolution", "objective": "ccz"}),
        (("toffoli", 24), {"strategy": "tohpe"}),
        (("toffoli", 24), {"strategy": "tohpe", "ancillas": 4}),
        (("toffoli", 24), {"strategy": "tohpe", "ancillas": 0}),
        (("toffoli", 24), {"strategy": "tohpe", "postselect": True}),
        (("adder", 16), {"strategy": "tohpe", "translation": "moveh"}),
    ],
)
def test_wide_outputs_are_proved_and_a_stray_gate_in_them_is_found(family, options):
    original = generate(*family)
    result = phage.optimize(original, **options)
    assert result.changed
    assert result.verified == "proved"
    for gate in ("s", "x"):
        spoilt = followed_by(result.circuit, gate, 1)
        assert said(original, spoilt, postselect=result.postselected) == ("different", "proved")


def test_samples_are_never_called_a_proof(monkeypatch):
    def give_up(*_):
        raise decide.OutOfTimeError("of this test")

    for method in ("by_parities", "by_axes"):
        monkeypatch.setattr(decide.exact, method, give_up)
    monkeypatch.setattr(decide.comparison, "prove", give_up)
    monkeypatch.setattr(decide.mirror, "prove", give_up)
    monkeypatch.setattr(decide, "_MORE_SAMPLES", 0)
    adder = generate("adder", 16)
    verdict = verify(adder, adder)
    assert (verdict.answer, verdict.evidence) == ("equal", "sampled")
    assert "not proved, because of this test" in verdict.reason


@pytest.mark.parametrize("controls", [15, 30])
def test_a_difference_on_one_input_in_many_does_not_pass(controls, monkeypatch):
    monkeypatch.setattr(decide, "_FIRST_SAMPLES", 3)
    monkeypatch.setattr(decide, "_MORE_SAMPLES", 0)
    builder = CircuitBuilder()
    nothing = builder.build(controls + 2)
    for wire in range(0, controls, 2):
        builder.append("x", (wire,))
    builder.append("mcx", range(controls + 1))
    for wire in range(0, controls, 2):
        builder.append("x", (wire,))
    assert verify(nothing, builder.build(controls + 2)).answer == "different"


def test_a_circuit_too_deep_to_sample_can_still_be_refuted(monkeypatch):
    monkeypatch.setattr(decide, "_FOR_A_WITNESS", 0.1)
    deep = generate("random", 30, gates=2000)
    assert said(deep, followed_by(deep, "s", 1)) == ("different", "proved")


def test_an_interrupt_leaves_it_undecided():
    (interrupt := threading.Event()).set()
    verdict = verify(circuit(1, "h q[0];"), circuit(1, "h q[0];"), interrupt=interrupt)
    assert (verdict.answer, verdict.evidence) == ("undecided", "none")
    assert "interrupted" in verdict.reason


def test_a_verdict_is_no_boolean():
    with pytest.raises(TypeError, match="three answers"):
        bool(verify(circuit(1, ""), circuit(1, "")))


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"time_limit": float("nan")}, {"data_wires": 2}]
)
def test_bad_options(options):
    with pytest.raises(InputError):
        verify(circuit(1, ""), circuit(3, ""), **options)


ALLOWED = {"verification", "circuit", "errors", "kernels", "support"}


def test_the_source_imports_nothing_of_the_optimiser():
    names = set()
    for path in Path(verification.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    ours = {name.split(".")[1] for name in names if name.startswith("phage")}
    assert {"circuit"} < ours <= ALLOWED


def test_a_check_loads_nothing_of_the_optimiser():
    code = """
import sys
from phage.generate import generate
from phage.verification import verify
assert verify(generate("gf", 4), generate("gf", 4)).evidence == "proved"
print(*(name for name in sys.modules if name.startswith(("phage", "numba"))))
"""
    names = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {name.split(".")[0] for name in names} == {"phage"}
    assert {name.split(".")[1] for name in names if "." in name} <= {*ALLOWED, "generate"}


def test_idle_wires_cost_nothing_and_keep_their_place_in_a_witness():
    def wide(gate):
        return phage.parse(f"qreg q[200000]; {gate} q[150000],q[199999]; h q[199999];", "qasm")

    same = phage.parse("qreg q[200000]; h q[199999]; cz q[150000],q[199999];", "qasm")
    assert phage.verify(wide("cx"), same).evidence == "proved"
    witness = phage.verify(wide("cx"), wide("cz")).witness
    assert len(witness.state) == 200000
    assert {witness.state[150000], (witness.other_state or witness.state)[150000]} != {"0"}
