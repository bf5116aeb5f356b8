"""Kinds of circuit whose results must end proved, and not just be right."""

from pathlib import Path
from random import Random

import pytest

import phage
import phage.verification
from measured import measured
from phage.generate import generate

FAULTS = Path(__file__).parent / "faults"


@pytest.mark.parametrize("epsilon", [None, 0.01])
@pytest.mark.parametrize("seed", range(20))
def test_random_circuits_with_measurements(seed, epsilon):
    result = phage.optimize(measured(seed, rotations=bool(epsilon)), epsilon=epsilon)
    assert result.changed
    assert result.verified == "proved", result.verdict


@pytest.mark.parametrize("ancillas", [0, 1, 3])
@pytest.mark.parametrize("seed", range(20, 24))
def test_the_same_under_a_cap(seed, ancillas):
    assert phage.optimize(measured(seed), ancillas=ancillas).verified == "proved"


@pytest.mark.parametrize("name", ["six-wires", "measured-toffolis"])
def test_small_circuits_with_many_outcomes(name):
    result = phage.optimize(phage.load(FAULTS / f"{name}.qasm"))
    assert result.changed
    assert result.verified == "proved"


def test_more_outcomes_than_could_be_followed_one_by_one():
    result = phage.optimize(measured(0, wires=8, length=1500))
    assert result.measurements > 200
    assert result.verified == "proved"


def test_hadamard_gadgets_beside_ands():
    passes = "sequence(ands, gadgets)"
    parts = measured(1, wires=6, length=40), generate("random", 6, gates=400)
    gates = [phage.dumps(part, "qasm").split("qreg q[6];")[1] for part in parts]
    result = phage.optimize(phage.parse("qreg q[6];" + "".join(gates), "qasm"), passes=passes)
    assert {"ands", "gadgets"} <= {entry.name for entry in result.ledger}
    assert result.verified == "proved"


@pytest.mark.parametrize("negated", [0, 0.5])
def test_a_product_that_no_random_input_sets(negated):
    random, names = Random(0), [f"a{k}" for k in range(101)]
    flips = "".join(f"X {name}\n" for name in names if random.random() < negated)
    wires = " ".join(names)
    result = phage.optimize(phage.parse(f".v {wires}\nBEGIN\n{flips}tof {wires}\n{flips}END", "qc"))
    assert (result.t_count, result.verified) == (4 * 100 - 6, "proved")


def test_an_adder_of_toffolis_with_relative_phases():
    bits, forward, back = 16, [], []
    for k in range(bits - 1):
        a, b, carry, old = f"a[{k}]", f"b[{k}]", f"c[{k}]", f"c[{k - 1}]"
        mix = [f"cx {old},{a};", f"cx {old},{b};"] * bool(k)
        step = [*mix, f"rccx {a},{b},{carry};", *[f"cx {old},{carry};"] * bool(k)]
        forward += step
        back = [*reversed(step[len(mix) :]), *mix[:1], f"cx {a},{b};", *back]
    top = [f"cx c[{bits - 2}],b[{bits - 1}];", f"cx a[{bits - 1}],b[{bits - 1}];"]
    head = f"qreg a[{bits}]; qreg b[{bits}]; qreg c[{bits - 1}];"
    circuit = phage.parse("\n".join([head, *forward, *top, *back]), "qasm")
    for zero in (None, "c"):
        result = phage.optimize(circuit, zero=zero)
        assert result.verified == "proved"
    assert result.t_count <= 4 * (bits - 1)


def test_a_conditioned_toffoli_whose_target_changes():
    head = "qreg q[4]; creg c[1]; h q[3]; measure q[3] -> c[0]; reset q[3];"
    a, b, other = (
        phage.parse(head + gates, "qasm")
        for gates in (
            "h q[2]; if(c==1) ccx q[0],q[1],q[2]; h q[2];",
            "h q[0]; if(c==1) ccx q[2],q[1],q[0]; h q[0];",
            "h q[0]; if(c==0) ccx q[2],q[1],q[0]; h q[0];",
        )
    )
    verdict = phage.verification.verify(a, b, through=[a])
    assert (verdict.evidence, verdict.method) == ("proved", "Pauli rotations")
    assert phage.verification.verify(a, other, through=[a]).answer == "different"
