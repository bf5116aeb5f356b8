from dataclasses import replace

import numpy as np
import pytest

from phage import parse
from phage.circuit import Angle, Condition, Counts, Layout, Stats, stats, t_count
from qiskit_operators import circuit_of


def test_counts():
    circuit = circuit_of(
        Layout.plain(3, 1),
        ("h", [0]),
        ("t", [0]),
        ("ccx", [0, 1, 2]),
        ("swap", [0, 1]),
        ("rz", [1], [Angle.of(0.3)]),
        ("rx", [2], [Angle.pi(1, 4)]),
        ("measure", [0], (), None, 0),
    )
    assert stats(circuit) == Stats(3, 7, 9, 5, 1, 1, 5, 9, 1)
    assert t_count(circuit) == 9


def test_empty():
    assert stats(circuit_of(0)) == Stats(0, 0, 0, 0, 0, 0, 0, 0, 0)


def test_depth_follows_wires():
    assert stats(circuit_of(2, ("t", [0]), ("t", [1]))).t_depth == 1
    assert stats(circuit_of(2, ("t", [0]), ("cx", [0, 1]), ("t", [1]))).t_depth == 2
    assert stats(circuit_of(2, ("t", [0]), ("cx", [1, 0]), ("t", [1]))).t_depth == 2


def test_depth_follows_outcomes():
    gates = [("t", [0]), ("measure", [0], (), None, 0), ("t", [1], (), Condition((0,), 1))]
    assert stats(circuit_of(Layout.plain(2, 1), *gates)).t_depth == 2


@pytest.mark.parametrize("repeats", [1, 4000])
def test_toffolis_and_rotations_side_by_side_share_a_layer(repeats):
    body = "ccx q[0],q[1],q[2]; ccx q[3],q[4],q[5]; cx q[2],q[3]; ccx q[3],q[4],q[5];"
    body += "rz(0.1) q[3]; rz(0.1) q[4]; t q[5]; rz(0.1) q[5]; cx q[5],q[0]; cx q[5],q[3];"
    once = parse(f'include "qelib1.inc"; qreg q[6]; {body}', "qasm")
    counts = Counts.of(replace(once, rows=np.tile(once.rows, (repeats, 1))))
    assert (counts.toffoli_depth, counts.rotation_layers) == (2 * repeats, 2 * repeats)
    assert counts.wires == 6
