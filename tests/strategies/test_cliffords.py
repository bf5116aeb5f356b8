"""The pass `cliffords` keeps the operator and its rotations, in fewer two-qubit gates."""

import random

import pytest

import phage

HEADER = 'include "qelib1.inc";'


def random_circuit(seed):
    rng, gates = random.Random(seed), []
    for _ in range(60):
        a, b = rng.sample(range(4), 2)
        one = rng.choice(["h", "s", "x", "y", "t", "tdg", "rz(0.3)"])
        two = rng.choice(["cx", "cz", "swap"])
        gates.append(f"{one} q[{a}];" if rng.random() < 0.4 else f"{two} q[{a}],q[{b}];")
    return phage.parse(f"{HEADER} qreg q[4]; {''.join(gates)}", "qasm")


@pytest.mark.parametrize("seed", range(12))
def test_only_the_cliffords_change(seed):
    before = phage.stats(circuit := random_circuit(seed))
    result = phage.optimize(circuit, passes="cliffords")
    assert result.verified == "proved"
    assert (result.t_count, result.rotations) == (before.t_count, before.rotations)
    assert result.two_qubit_gates < before.two_qubit_gates


def test_a_ladder_on_borrowed_wires_takes_under_three_for_each_toffoli():
    rungs = [f"ccx c[{k + 2}],w[{k}],w[{k + 1}];" for k in range(5)]
    ladder = [*reversed(rungs[:-1]), "ccx c[0],c[1],w[0];", *rungs[:-1]]
    text = f"{HEADER} qreg c[7]; qreg w[6]; {''.join([rungs[-1], *ladder] * 2)}"
    result = phage.optimize(phage.parse(text, "qasm"), ancillas=0)
    assert (result.verified, result.t_count) == ("proved", 8 * 7 - 8)
    assert result.two_qubit_gates < 3 * text.count("ccx")


def test_it_gives_up_without_work_and_on_measurements():
    assert not phage.optimize(random_circuit(0), passes="cliffords(work=0)").changed
    measured = f"{HEADER} qreg q[2]; creg c[1]; {'cx q[0],q[1];' * 2} measure q[0] -> c[0];"
    assert not phage.optimize(phage.parse(measured, "qasm"), passes="cliffords").changed
