"""Merging with constants, against dense simulation; and the work that it takes."""

import random

import numpy as np
import pytest

import phage
from dense import branches
from phage.circuit import CircuitBuilder, Condition, Layout, expand, t_count
from phage.translate.merging import scan
from phage.translate.merging.fold import fold
from phage.views.paulis.packed import PackedRotations
from phage.views.paulis.sparse import SparseTableau
from phage.views.paulis.steps import steps_of

ARITIES = {"h": 1, "x": 1, "s": 1, "t": 1, "tdg": 1, "cx": 2, "cz": 2, "ccx": 3, "reset": 1}


def mixed(seed, wires, length, gates):
    rng, builder = random.Random(seed), CircuitBuilder()
    for gate in rng.choices(gates, k=length):
        if gate == "measure":
            builder.append(gate, [rng.randrange(wires)], bit=0)
        else:
            condition = Condition((0,), 1) if gate != "reset" and rng.random() < 0.08 else None
            builder.append(gate, rng.sample(range(wires), ARITIES[gate]), condition=condition)
    return builder.build(Layout.plain(wires, 1))


@pytest.mark.parametrize("seed", range(40))
def test_constants_and_obstacles_keep_the_operator(seed):
    gates = [*ARITIES, "measure", *["t", "tdg", "cx"] * 4]
    circuit, zeros = mixed(seed, 3, 30, gates), range(seed % 3)
    merged = fold(circuit, zeros=zeros)
    assert t_count(merged) <= t_count(fold(circuit))
    probes = np.random.default_rng(0).normal(size=(2, 2, 2, 2)).astype(complex)
    for wire in zeros:
        probes[(slice(None),) * wire + (1,)] = 0
    old, new = (
        np.array([state for _, state in branches(one, 3, 1, probes.reshape(8, 2))])
        for one in (circuit, merged)
    )
    assert abs(np.vdot(old, new)) == pytest.approx(np.vdot(old, old).real)


@pytest.mark.parametrize(
    ("gates", "left"),
    [
        ("reset q[0]; t q[0];", 0),
        ("reset q[0]; x q[0]; ccx q[0],q[1],q[2];", 0),
        ("reset q[0]; t q[1]; cx q[1],q[0]; t q[0];", 0),
        ("reset q[0]; h q[0]; t q[0]; h q[0]; t q[0];", 2),
        ("reset q[0]; barrier q[0]; t q[0];", 1),
    ],
)
def test_what_a_reset_shows(gates, left):
    circuit = phage.parse(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; {gates}')
    result = phage.optimize(circuit, passes="merge")
    assert (result.t_count, result.verdict.answer) == (left, "equal")


def test_the_signs_hold_across_runs_of_words():
    builder, rng = CircuitBuilder(), random.Random(0)
    chain = [("cx", (wire, wire + 1)) for wire in range(399)]
    turns = [(rng.choice(["h", "s"]), (wire,)) for wire in range(400)] + [
        ("h", (w,)) for w in range(0, 400, 2)
    ]
    for gate in [*chain, *turns[400:], *chain, *turns[:400], *chain[::-1]]:
        builder.append(*gate)
    steps = steps_of(builder.build(400))
    sweep = scan.Sweep(400, len(builder), 0, ())
    sweep.follow(steps)
    assert sweep._tableau.rows[:, -1].tolist() == PackedRotations.of(steps, 400).turns.tolist()


def test_rebasing_changes_nothing(monkeypatch):
    gates = ["reset", "x", "h", "s", "ccx", *["cx", "t"] * 3]
    circuit = expand(mixed(0, 5, 1500, gates), "ccx", "ccz")
    rebasings, rebased = [], SparseTableau.rebased
    monkeypatch.setattr(SparseTableau, "rebased", lambda self: rebasings.append(0) or rebased(self))
    whole = fold(circuit, zeros=())
    assert not rebasings
    monkeypatch.setattr(scan, "SPARE_WORDS", -1)
    assert fold(circuit, zeros=()) == whole
    assert rebasings
