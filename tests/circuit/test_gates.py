import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library

from phage.circuit import GATES, Angle, lower
from phage.circuit.definitions import Step
from phage.circuit.lower import restrict
from phage.circuit.modifiers import controlled, inverted
from qiskit_operators import circuit_of, matrix, same

STANDARD = library.get_standard_gate_name_mapping()
ROOT = np.sqrt(0.5)
OTHERS = {
    "gphase": library.GlobalPhaseGate,
    "mcx": lambda: library.XGate().control(3, annotated=False),
    "mcz": lambda: library.ZGate().control(3, annotated=False),
    "mcp": lambda angle: library.MCPhaseGate(angle, 3),
    "csxdg": lambda: library.SXdgGate().control(1, annotated=False),
    "rc3x": library.RC3XGate,
    "c3sqrtx": library.C3SXGate,
    "w": lambda: library.UnitaryGate(
        [[1, 0, 0, 0], [0, -ROOT, ROOT, 0], [0, ROOT, ROOT, 0], [0, 0, 0, 1]]
    ),
    "peres": lambda: library.UnitaryGate(np.eye(8)[:, [0, 3, 2, 5, 4, 7, 6, 1]]),
}
ANGLES = [
    [Angle.of(0.3), Angle.of(-1.1), Angle.of(2.5), Angle.of(0.7)],
    *([Angle.pi(k, 2), Angle.pi(1, 4), Angle.of(0.2), Angle.pi(1, 8)] for k in (-2, 0, 1, 2, 4, 6)),
]
UNITARY = pytest.mark.parametrize("gate", [g for g in GATES if g.unitary], ids=lambda g: g.name)


def step_of(gate, angles):
    wires = 4 if gate.wires is None else gate.wires
    return Step(gate.name, tuple(range(wires)), tuple(angles[: gate.angles]))


def reference(step, wires):
    make = OTHERS.get(step.gate) or STANDARD[step.gate].base_class
    theirs = QuantumCircuit(wires)
    theirs.append(make(*map(float, step.angles)), step.wires)
    return theirs


@UNITARY
def test_definitions_match_qiskit_with_their_phase(gate):
    for angles in ANGLES[: None if gate.angles else 1]:
        step = step_of(gate, angles)
        wires = max(len(step.wires), 1)
        assert same(restrict(circuit_of(wires, step), ()), reference(step, wires))
        assert all(GATES[code].core for code in lower(circuit_of(wires, step)).rows[:, 0])


@UNITARY
def test_inverses(gate):
    step = step_of(gate, ANGLES[0])
    assert same(circuit_of(4, step, *inverted(step)), circuit_of(4))


@UNITARY
@pytest.mark.parametrize("controls", [1, 2])
def test_controls(gate, controls):
    step = step_of(gate, ANGLES[0])
    wires = max(len(step.wires), 1)
    expected = np.eye(2 ** (wires + controls), dtype=complex)
    expected[-(2**wires) :, -(2**wires) :] = matrix(reference(step, wires))
    steps = controlled(step, range(wires, wires + controls))
    assert np.allclose(matrix(circuit_of(wires + controls, *steps)), expected)
