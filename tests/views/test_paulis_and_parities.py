"""Lifting and lowering keep the operator, and the three forms of a Pauli agree."""

import subprocess
import sys

import pytest

import phage
from dense import CLIFFORD_T, random_circuit
from phage.circuit import Angle, Layout, expand
from phage.plugin import InputError, InternalError, PhasePolynomial, bits, parities, paulis
from phage.views.paulis.packed import PackedFrame, PackedRotations
from phage.views.paulis.steps import steps_of

HEADER = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[1];'
CLIFFORDS = ["h", "x", "y", "z", "s", "sdg", "cx", "cz", "swap"]


@pytest.mark.parametrize("view", [paulis, parities])
@pytest.mark.parametrize("seed", range(8))
def test_lowering_undoes_lifting(view, seed):
    circuit = random_circuit(seed, 4, 25, [*CLIFFORD_T, "ccx", "ccz"])
    lowered = view.lower(view.lift(circuit))
    assert phage.verify(circuit, lowered).answer == "equal"
    assert phage.stats(lowered).t_count <= phage.stats(circuit).t_count


def test_rotations_by_any_angle():
    circuit = phage.parse(HEADER + "ry(0.3) q[0]; cx q[0],q[1]; x q[1]; rx(0.5) q[0]; rz(1) q[1];")
    lifted = paulis.lift(circuit)
    (first, _), (second, _), (third, _) = lifted.rotations
    assert [*map(str, (first, second, third))] == ["1 Y0", "1 X0 X1", "-1 Z0 Z1"]
    assert second.commutes_with(third) and not first.commutes_with(second)
    assert phage.verify(circuit, paulis.lower(lifted)).answer == "equal"


@pytest.mark.parametrize("wires", [3, 70])
def test_the_compiled_lift_is_the_plain_one(wires):
    circuit = expand(random_circuit(wires, wires, 20 * wires, [*CLIFFORDS, "t"]), "ccx", "ccz")
    lifted, packed = paulis.lift(circuit), PackedRotations.of(steps_of(circuit), wires)
    ends = [lifted.clifford[letter, wire] for wire in range(wires) for letter in "XZ"]
    half = packed.paulis.shape[1] // 2
    x, z = bits.to_ints(packed.paulis[:, :half]), bits.to_ints(packed.paulis[:, half:])
    assert [axis for axis, _ in lifted.rotations] + ends == [*zip(x, z, packed.turns, strict=True)]


@pytest.mark.parametrize("seed", range(5))
def test_a_frame_carries_forward_what_a_tableau_pulled_back(seed):
    circuit = random_circuit(seed, 4, 60, CLIFFORDS)
    tableau = paulis.lift(circuit).clifford
    images = [tableau[letter, wire] for wire in range(4) for letter in "XZ"]
    for frame in (paulis.Frame(images), PackedFrame.of(images, 4)):
        for gate, wires, *_ in circuit:
            frame.conjugate(gate, wires)
        supports = [(frame.support(frame.x, k), frame.support(frame.z, k)) for k in range(8)]
        assert supports == [pair for w in range(4) for pair in (([w], []), ([], [w]))]
        assert not frame.odd and not frame.negative


@pytest.mark.parametrize("view", [paulis, parities])
@pytest.mark.parametrize("gate", ["measure q[0] -> c[0];", "if(c==1) x q[0];", "reset q[1];"])
def test_what_is_not_unitary_is_refused(view, gate):
    with pytest.raises(InputError, match=r"conditioned|cannot hold"):
        view.lift(phage.parse(HEADER + gate))


def test_what_would_be_wrong_is_not_lowered():
    with pytest.raises(InternalError, match="not equal"):
        parities.lower(parities.lift(phage.parse(HEADER + "t q[0];")), PhasePolynomial.of(3, [2]))
    for axis, reason in [(paulis.Pauli(1, 1), "not Hermitian"), (paulis.Pauli(2, 0), "wire 1")]:
        with pytest.raises(InputError, match=reason):
            paulis.lower(paulis.Rotations(Layout.plain(1), [(axis, Angle.pi())], paulis.Tableau()))


def test_the_writers_need_no_compiler():
    code = "import sys, phage.formats.kickmix.cliffords; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
