"""With a loose ε, Cliffords and short words take the place of rotations and of whole runs."""

import numpy as np
import pytest

import phage
from phage_strategies.rotations import normal_forms
from phage_strategies.rotations.unitaries import distance
from qiskit_operators import matrix


@pytest.mark.parametrize(
    ("gates", "epsilon", "passes", "t_count"),
    [
        ("rz(0.6) a;", 0.45, None, 0),
        ("rz(0.6) a;", 0.45, "approximate", 0),
        ("rz(0.6) a;", 0.15, None, 1),
        ("rx(2.15) a;", 0.45, None, 0),
        ("rz(0.6) a; cx a,b; rx(0.01) b;", 0.47, None, 0),  # one takes nearly all the budget
        ("rz(0.6) a; cx a,b; ry(0.6) b;", 0.7, None, 1),
        ("rz(0.7) a; rx(0.3) a; rz(-0.7) a;", 0.2, None, 0),  # no rotation is near, but the run is
        ("t a; rx(0.3) a; tdg a; cx a,b;", 0.2, None, 0),
        ("rz(0.7) a; rx(0.001) a; rz(0.08) a; h a; t a;", 0.004, None, 2),
    ],
)
def test_what_is_near_a_cheap_word_becomes_that_word(gates, epsilon, passes, t_count):
    circuit = phage.parse(f"qreg a[1]; qreg b[1]; {gates}")
    result = phage.optimize(circuit, epsilon=epsilon, passes=passes, ancillas=0)
    assert (result.t_count, result.rotations, result.verdict.evidence) == (t_count, 0, "proved")
    assert distance(matrix(circuit), matrix(result.circuit)) <= result.error_bound <= epsilon


def test_a_conditioned_rotation_is_dropped_too():
    text = "qreg q[2]; creg c[1]; h q[0]; measure q[0] -> c[0]; if(c==1) rz(0.6) q[1];"
    result = phage.optimize(phage.parse(text), epsilon=0.45)
    assert (result.t_count, result.rotations, result.verdict.evidence) == (0, 0, "proved")


def test_the_table_has_each_operator_once():
    layers = normal_forms._by_t_count()
    assert [len(layer.gates) for layer in layers[:4]] == [24, 72, 144, 288]
    flat = np.concatenate([layer.matrices for layer in layers[:4]]).reshape(-1, 4)
    assert (abs(flat @ flat.conj().T) > 2 - 1e-9).sum() == len(flat)
